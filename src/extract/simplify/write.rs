//! From a tree back to a term. An unused `let` is dropped, and one that runs at most once moves to its use.

use super::{LocalId, Node, NodeId, Tree};
use crate::{
    guard::deep,
    kernel::{Const, Error, Kind, Term, Type},
};

pub(super) fn write(tree: &Tree, root: NodeId) -> Result<Term, Error> {
    let count = tree.locals.len();
    let mut writer = Writer { tree, uses: vec![Uses::Never; count], levels: vec![0; count], depth: 0 };
    writer.count(root, 0);
    writer.term(root)
}

/// How often a variable may be read each time its scope is entered.
#[derive(Clone, Copy, PartialEq)]
enum Uses {
    Never,
    Once,
    Often,
}

struct Writer<'t> {
    tree: &'t Tree<'t>,
    uses: Vec<Uses>,
    /// How many binders are around that of each variable in scope.
    levels: Vec<usize>,
    depth: usize,
}

impl Writer<'_> {
    fn count(&mut self, id: NodeId, lambdas: usize) {
        let tree = self.tree;
        deep(|| match tree.node(id) {
            Node::Atom(_) => {}
            Node::Local(local) => {
                let is_first = self.uses[local.0] == Uses::Never && tree.locals[local.0].lambdas == lambdas;
                self.uses[local.0] = if is_first { Uses::Once } else { Uses::Often };
            }
            Node::Apply(head, arguments) => arguments.iter().chain([head]).for_each(|part| self.count(*part, lambdas)),
            Node::Lambda(_, body) => self.count(*body, lambdas + 1),
            Node::Block(locals, body) => {
                self.count(*body, lambdas);
                for local in locals.iter().rev() {
                    if let Some(value) = tree.locals[local.0].value.filter(|_| self.uses[local.0] != Uses::Never) {
                        self.count(value, lambdas);
                    }
                }
            }
            Node::Case(_, subject, branches) => {
                branches.iter().map(|(_, body)| body).chain([subject]).for_each(|part| self.count(*part, lambdas));
            }
        });
    }

    fn enter(&mut self, local: LocalId) {
        self.levels[local.0] = self.depth;
        self.depth += 1;
    }

    fn leave(&mut self, local: LocalId, body: Term) -> Term {
        self.depth -= 1;
        Term::new(Kind::Lambda(self.tree.locals[local.0].binder.clone(), body))
    }

    fn function(&mut self, locals: &[LocalId], body: NodeId) -> Result<Term, Error> {
        locals.iter().for_each(|local| self.enter(*local));
        let body = self.term(body)?;
        Ok(locals.iter().rfold(body, |body, local| self.leave(*local, body)))
    }

    fn term(&mut self, id: NodeId) -> Result<Term, Error> {
        let tree = self.tree;
        deep(|| match tree.node(id) {
            Node::Atom(atom) => Ok(atom.clone()),
            Node::Local(local) => match tree.locals[local.0].value {
                Some(value) if self.uses[local.0] == Uses::Once => self.term(value),
                _ => Ok(Term::new(Kind::Bound(self.depth - 1 - self.levels[local.0]))),
            },
            Node::Apply(head, arguments) => arguments.iter().try_fold(self.term(*head)?, |function, argument| {
                Ok(function.apply([self.term(self.contracted(*argument))?]))
            }),
            Node::Lambda(local, body) => self.function(&[*local], *body),
            Node::Block(locals, body) => self.block(locals, *body),
            Node::Case(types, subject, branches) => {
                let case = Term::constant(Const::Case, types.clone()).apply([self.term(*subject)?]);
                branches.iter().try_fold(case, |case, (fields, body)| Ok(case.apply([self.function(fields, *body)?])))
            }
        })
    }

    /// `f` for `[x] f x`, if `f` is a variable that takes just the type of `x`.
    fn contracted(&self, id: NodeId) -> NodeId {
        let tree = self.tree;
        if let Node::Lambda(x, body) = tree.node(id)
            && let Node::Apply(head, arguments) = tree.node(*body)
            && let (Node::Local(f), [argument]) = (tree.node(*head), &arguments[..])
            && matches!(tree.node(*argument), Node::Local(argument) if argument == x)
            && matches!(&tree.locals[f.0].binder.ty, Type::Arrow(from, _) if **from == tree.locals[x.0].binder.ty)
        {
            return *head;
        }
        id
    }

    fn block(&mut self, locals: &[LocalId], body: NodeId) -> Result<Term, Error> {
        let mut kept = Vec::new();
        for &local in locals {
            if let Some(value) = self.tree.locals[local.0].value.filter(|_| self.uses[local.0] == Uses::Often) {
                kept.push((local, self.term(value)?));
                self.enter(local);
            }
        }
        let (result, body) = (self.tree.type_of(body)?, self.term(body)?);
        Ok(kept.into_iter().rfold(body, |body, (local, value)| {
            let types = [self.tree.locals[local.0].binder.ty.clone(), result.clone()];
            Term::constant(Const::Let, types).apply([value, self.leave(local, body)])
        }))
    }
}
