//! From a term to a tree. Redexes become `let`s, which gather at the nearest lambda or branch, and a projection or
//! `case` of a known constructor takes its part.

use super::{Local, LocalId, Node, NodeId, Tree};
use crate::{
    derived::build::ANONYMOUS,
    guard::deep,
    kernel::{Binder, Const, ConstantId, Error, Kind, Signature, Term, Type},
};

pub(super) fn read<'s>(signature: &'s Signature, term: &Term) -> Result<(Tree<'s>, NodeId), Error> {
    let tree = Tree { signature, nodes: Vec::new(), locals: Vec::new() };
    let mut reader = Reader { tree, bound: Vec::new(), block: Vec::new(), lambdas: 0 };
    let root = reader.in_block(term, Vec::new())?;
    Ok((reader.tree, root))
}

struct Reader<'s> {
    tree: Tree<'s>,
    /// What each bound variable stands for, the innermost last. These nodes cost nothing, so they may be shared.
    bound: Vec<NodeId>,
    block: Vec<LocalId>,
    lambdas: usize,
}

fn anonymous(ty: Type) -> Binder {
    Binder { name: ANONYMOUS.into(), ty }
}

impl Reader<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.tree.nodes.push(node);
        NodeId(self.tree.nodes.len() - 1)
    }

    fn local(&mut self, binder: Binder, value: Option<NodeId>) -> (LocalId, NodeId) {
        let id = LocalId(self.tree.locals.len());
        self.tree.locals.push(Local { binder, lambdas: self.lambdas, value });
        (id, self.add(Node::Local(id)))
    }

    fn apply(&mut self, head: NodeId, arguments: Vec<NodeId>) -> NodeId {
        if arguments.is_empty() { head } else { self.add(Node::Apply(head, arguments)) }
    }

    fn in_block(&mut self, term: &Term, arguments: Vec<NodeId>) -> Result<NodeId, Error> {
        let outer = std::mem::take(&mut self.block);
        let body = self.term(term, arguments)?;
        let block = std::mem::replace(&mut self.block, outer);
        Ok(if block.is_empty() { body } else { self.add(Node::Block(block, body)) })
    }

    /// `terms`, followed by `more`.
    fn operands(&mut self, terms: &[&Term], more: Vec<NodeId>) -> Result<Vec<NodeId>, Error> {
        terms.iter().map(|term| self.term(term, Vec::new())).chain(more.into_iter().map(Ok)).collect()
    }

    /// Reads `term` applied to `extra`.
    fn term(&mut self, term: &Term, extra: Vec<NodeId>) -> Result<NodeId, Error> {
        deep(|| {
            let (head, given) = term.spine();
            match head.kind() {
                Kind::Const(Const::Let, _) => {
                    let arguments = self.operands(&[&given[..1], &given[2..]].concat(), extra)?;
                    self.term(given[1], arguments)
                }
                Kind::Const(Const::Case, types) => self.case([types[0].clone(), types[1].clone()], &given, extra),
                _ => {
                    let arguments = self.operands(&given, extra)?;
                    self.application(head, arguments)
                }
            }
        })
    }

    fn application(&mut self, head: &Term, mut arguments: Vec<NodeId>) -> Result<NodeId, Error> {
        let function = match head.kind() {
            Kind::Bound(index) => self.bound[self.bound.len() - 1 - index],
            Kind::Lambda(binder, body) if arguments.is_empty() => {
                self.lambdas += 1;
                let (local, node) = self.local(binder.clone(), None);
                self.bound.push(node);
                let body = self.in_block(body, Vec::new())?;
                self.bound.pop();
                self.lambdas -= 1;
                self.add(Node::Lambda(local, body))
            }
            Kind::Lambda(binder, body) => {
                let shared = self.share(binder, arguments.remove(0))?;
                self.bound.push(shared);
                let result = self.term(body, arguments);
                self.bound.pop();
                return result;
            }
            Kind::Const(Const::Defined(id @ (ConstantId::LEFT | ConstantId::RIGHT)), _) if !arguments.is_empty() => {
                let pair = arguments.remove(0);
                match self.constructed(pair) {
                    Some((_, fields)) => fields[usize::from(*id == ConstantId::RIGHT)],
                    None => {
                        let projection = self.add(Node::Atom(head.clone()));
                        self.apply(projection, vec![pair])
                    }
                }
            }
            _ => self.add(Node::Atom(head.clone())),
        };
        Ok(self.apply(function, arguments))
    }

    fn case(&mut self, types: [Type; 2], given: &[&Term], extra: Vec<NodeId>) -> Result<NodeId, Error> {
        let constructors = self.tree.signature.constructors(&types[0]).unwrap_or_default();
        let (branches, rest) = given[1..].split_at(constructors.len());
        let (subject, arguments) = (self.term(given[0], Vec::new())?, self.operands(rest, extra)?);
        if let Some((index, fields)) = self.constructed(subject) {
            return self.term(branches[index], [fields, arguments].concat());
        }
        let mut read = Vec::new();
        for (branch, constructor) in branches.iter().zip(constructors) {
            let fields = constructor.fields.iter().map(|field| self.local(anonymous(field.ty.clone()), None));
            let (locals, nodes): (Vec<_>, _) = fields.unzip();
            let body = self.in_block(branch, nodes)?;
            // A field that the proof has not named keeps the name it was declared with.
            for (local, field) in locals.iter().zip(constructor.fields) {
                let binder = &mut self.tree.locals[local.0].binder;
                if [ANONYMOUS, "_"].contains(&&*binder.name) {
                    *binder = field;
                }
            }
            read.push((locals, body));
        }
        let case = self.add(Node::Case(types, subject, read));
        Ok(self.apply(case, arguments))
    }

    /// The constructor and the fields of a node, or of the value of a variable, if they are written out.
    fn constructed(&self, id: NodeId) -> Option<(usize, Vec<NodeId>)> {
        let (head, fields) = match self.tree.node(id) {
            Node::Local(local) => return self.constructed(self.tree.locals[local.0].value?),
            Node::Apply(head, fields) => (*head, &fields[..]),
            _ => (id, &[][..]),
        };
        let Const::Constructor(_, index) = self.tree.constant(head)? else { return None };
        Some((index, fields.to_vec()))
    }

    fn costs_nothing(&self, mut id: NodeId) -> bool {
        while let Node::Apply(head, arguments) = self.tree.node(id)
            && let Some(Const::Defined(ConstantId::LEFT | ConstantId::RIGHT)) = self.tree.constant(*head)
        {
            id = arguments[0];
        }
        matches!(self.tree.node(id), Node::Atom(_) | Node::Local(_))
    }

    /// A node for `value` that may be used many times.
    fn share(&mut self, binder: &Binder, mut value: NodeId) -> Result<NodeId, Error> {
        if let Node::Local(local) = *self.tree.node(value) {
            // A computed value is known by the name it is given last, as when `obtain` names the content of a fact.
            let Local { binder: own, value, .. } = &mut self.tree.locals[local.0];
            if *binder.name != *ANONYMOUS && (value.is_some() || *own.name == *ANONYMOUS) {
                own.name = binder.name.clone();
            }
        }
        if self.costs_nothing(value) {
            return Ok(value);
        }
        // With its fields shared too, a constructor can be taken apart wherever its variable is.
        if let (Some((_, fields)), &Node::Apply(head, _)) = (self.constructed(value), self.tree.node(value)) {
            let share = |field| deep(|| self.share(&anonymous(self.tree.type_of(field)?), field));
            let fields = fields.into_iter().map(share).collect::<Result<_, _>>()?;
            value = self.apply(head, fields);
        }
        let (local, node) = self.local(binder.clone(), Some(value));
        self.block.push(local);
        Ok(node)
    }
}
