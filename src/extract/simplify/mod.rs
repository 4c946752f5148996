//! Tidying a program by steps that conversion validates, without changing what a call by value computes how often.
//!
//! A round reads the term into a tree, reducing as it goes, and writes it back without the `let`s that share nothing.
//! Nothing is ever copied but variables and their components, so a round takes linear time.

mod read;
mod write;

use crate::{
    guard::deep,
    kernel::{Binder, Const, Error, Primitive, Signature, Term, Type},
};

/// Writing back can expose new redexes, but few programs need a third round.
const MAX_ROUNDS: usize = 16;

pub fn simplify(signature: &Signature, term: &Term) -> Result<Term, Error> {
    let mut term = term.clone();
    for _ in 0..MAX_ROUNDS {
        let (tree, root) = read::read(signature, &term)?;
        let simpler = write::write(&tree, root)?;
        if simpler == term {
            break;
        }
        term = simpler;
    }
    Ok(term)
}

#[derive(Clone, Copy)]
struct NodeId(usize);

#[derive(Clone, Copy, PartialEq)]
struct LocalId(usize);

enum Node {
    /// A constant, a numeral or a free variable.
    Atom(Term),
    Local(LocalId),
    Apply(NodeId, Vec<NodeId>),
    Lambda(LocalId, NodeId),
    /// A chain of `let`s, and its body.
    Block(Vec<LocalId>, NodeId),
    /// The types of subject and result, the subject, and each branch with its fields.
    Case([Type; 2], NodeId, Vec<(Vec<LocalId>, NodeId)>),
}

/// A bound variable.
struct Local {
    binder: Binder,
    /// How many lambdas are around its scope. Branches do not count, since they run at most once.
    lambdas: usize,
    /// What a `let` gives it.
    value: Option<NodeId>,
}

/// A term whose variables have identities, so that its parts can move without being renumbered.
struct Tree<'s> {
    signature: &'s Signature,
    nodes: Vec<Node>,
    locals: Vec<Local>,
}

impl Tree<'_> {
    fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    fn constant(&self, id: NodeId) -> Option<Const> {
        if let Node::Atom(atom) = self.node(id) { atom.as_const() } else { None }
    }

    /// The type of a node, which its head tells.
    fn type_of(&self, id: NodeId) -> Result<Type, Error> {
        let type_of = |id| deep(|| self.type_of(id));
        let ty = match self.node(id) {
            Node::Atom(atom) => return self.signature.type_of(atom),
            Node::Local(local) => Some(self.locals[local.0].binder.ty.clone()),
            Node::Lambda(local, body) => Some(Type::arrow(self.locals[local.0].binder.ty.clone(), type_of(*body)?)),
            Node::Block(_, body) => return type_of(*body),
            Node::Case([_, result], ..) => Some(result.clone()),
            Node::Apply(head, operands) => match (self.constant(*head), &operands[..]) {
                (Some(Const::Primitive(Primitive::Equal)), _) => Some(Type::boole()),
                (Some(Const::Primitive(primitive)), [first, rest @ ..]) => {
                    let left = type_of(*first)?;
                    let right = rest.first().map_or_else(|| Ok(left.clone()), |second| type_of(*second))?;
                    left.numeric().zip(right.numeric()).and_then(|(left, right)| primitive.result(left, right))
                }
                _ => type_of(*head)?.after(operands.len()).cloned(),
            },
        };
        ty.ok_or(Error::Malformed("a program is ill typed"))
    }
}
