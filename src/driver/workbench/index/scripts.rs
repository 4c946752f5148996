//! The names in proofs. Their goals are not known, so the contexts are followed as far as the text tells them.

use super::{
    Basis, Target, Typing,
    walk::{Walk, namesakes},
};
use crate::{
    elab::{Context, Local},
    guard::deep,
    kernel::Var,
    print::Names,
    syntax::{
        ast::{self, Expr, ExprKind, Justification, Operator, Reference, Tactic, TacticKind},
        canonical,
    },
};

/// A step that may have left goals for later, and what those start with.
struct Fork {
    context: Context,
    goal: Context,
    /// How many bindings there were.
    bindings: usize,
    is_split: bool,
}

/// Which comes first, for a name that is both in the context and quantified in the goal.
#[derive(Clone, Copy, PartialEq)]
enum Preference {
    Context,
    Goal,
}

impl Walk<'_> {
    /// Adds the variables that a proof of `claim` may find at the head of its goal.
    pub fn quantify(&mut self, claim: &Expr) {
        deep(|| match &claim.kind {
            ExprKind::Quantified(_, binders, body) | ExprKind::Lambda(binders, body) => {
                if !matches!(claim.kind, ExprKind::Quantified(ast::Quantifier::Ex | ast::Quantifier::ExNc, ..)) {
                    for binder in binders {
                        let Some(binding) = self.bindings.iter_mut().rfind(|it| it.span == binder.name.span) else {
                            continue;
                        };
                        binding.basis = Basis::Likelihood;
                        self.goal = self.goal.with_var(&binding.var);
                    }
                }
                self.quantify(body);
            }
            ExprKind::Binary(Operator::Implies, _, rest) | ExprKind::Let(_, _, rest) => self.quantify(rest),
            ExprKind::Binary(Operator::And | Operator::Or | Operator::Iff, left, right)
            | ExprKind::If(_, left, right) => [left, right].iter().for_each(|part| self.quantify(part)),
            _ => {}
        })
    }

    pub fn proof(&mut self, proof: &ast::Proof, start: u32) {
        self.has_gaps |= proof.error.is_some();
        self.look(start.saturating_add(1));
        self.sequence(&proof.tactics);
    }

    fn sequence(&mut self, tactics: &[Tactic]) {
        use TacticKind::*;
        let mut forks: Vec<Fork> = Vec::new();
        for tactic in tactics {
            self.tactic(tactic);
            match &tactic.kind {
                Assume(_) | Witness(_) | Left | Right | Set(..) | Revert(_) | Clear(_) => {}
                Contra(_) | Classical(None) => {}
                Have(have) if matches!(have.justification, Justification::Tactic(_)) => {}
                Block(..) | Ring | Arith(_) | Auto(_) | Induct(..) | Admit => {
                    forks.last().inspect(|it| (self.context, self.goal) = (it.context.clone(), it.goal.clone()));
                    forks.pop_if(|fork| fork.is_split);
                }
                kind => {
                    // If it has closed its goal, then what was bound since the last fork is gone.
                    let may_close =
                        !matches!(kind, Split | Ind | Coind | IndOn(_) | IndMeasure(_) | Cases(_) | Obtain(..));
                    forks.last().filter(|_| may_close).inspect(|fork| self.doubt(fork.bindings));
                    let (context, goal) = (self.context.clone(), self.goal.clone());
                    forks.push(Fork { context, goal, bindings: self.bindings.len(), is_split: matches!(kind, Split) });
                }
            }
            self.look(tactic.end());
        }
    }

    fn doubt(&mut self, from: usize) {
        self.bindings[from..].iter_mut().for_each(|binding| binding.basis = Basis::Likelihood);
    }

    fn tactic(&mut self, tactic: &Tactic) {
        use TacticKind::*;
        let bindings = self.bindings.len();
        self.look(tactic.span.start);
        deep(|| match &tactic.kind {
            Assume(names) => names.iter().for_each(|name| self.introduce(name)),
            Obtain(names, fact) => {
                self.argument(fact);
                names.iter().for_each(|name| self.introduce(name));
            }
            Have(have) => {
                have.statement.iter().for_each(|claim| self.argument(claim));
                match &have.justification {
                    Justification::Expr(fact) => self.argument(fact),
                    Justification::Tactic(proof) => self.scoped(|this| {
                        this.goal = Context::default();
                        have.statement.iter().for_each(|claim| this.quantify(claim));
                        this.tactic(proof);
                    }),
                }
                let ty = self.types.fresh();
                self.bind(&have.name, ty, Typing::Given);
            }
            Contra(name) => {
                let ty = self.types.fresh();
                self.bind(name, ty, Typing::Given);
            }
            Classical(fact) => fact.iter().for_each(|fact| self.argument(fact)),
            Set(name, value) => {
                let (count, ty) = (self.found.len(), self.infer(value));
                self.recover(count);
                self.bind(name, ty, Typing::Given);
            }
            IndOn(subject) => {
                self.subject(subject, Preference::Context);
                if let ExprKind::Name(Reference { name, module: None }) = &subject.kind {
                    self.remove(name);
                }
            }
            IndMeasure(size) => self.subject(size, Preference::Goal),
            Use(expr) | Cases(expr) | Elim(expr) => self.argument(expr),
            Witness(exprs) | Induct(exprs, _) | Arith(exprs) | Auto(exprs) => {
                exprs.iter().for_each(|expr| self.argument(expr));
            }
            Rewrite(exprs, target) | Simp(_, exprs, target) => {
                exprs.iter().for_each(|expr| self.argument(expr));
                self.target(target);
            }
            Unfold(names, target) => {
                names.iter().for_each(|reference| self.word(reference));
                self.target(target);
            }
            Ng(target) => self.target(target),
            Clear(names) => names.iter().for_each(|name| _ = self.take(name)),
            Revert(names) => {
                for name in names {
                    let Some(var) = self.take(name) else { continue };
                    self.goal = self.goal_without(name).with_var(&var);
                }
            }
            Try(inner) | Repeat(inner) => {
                self.tactic(inner);
                self.doubt(bindings);
            }
            First(choices) => {
                choices.iter().for_each(|choice| self.tactic(choice));
                self.doubt(bindings);
            }
            Then(first, rest) => [first, rest].iter().for_each(|part| self.tactic(part)),
            Calc(first, steps) => {
                self.argument(first);
                for step in steps {
                    self.argument(&step.right);
                    self.scoped(|this| this.tactic(&step.justification));
                }
            }
            Block(tactics, _) => self.scoped(|this| this.sequence(tactics)),
            Invalid(_) => self.has_gaps = true,
            Split | Left | Right | Ind | Coind | ElimTogether | Ring | Admit => {}
        })
    }

    fn goal_without(&self, name: &ast::Name) -> Context {
        let mut vars = namesakes(&self.goal, &name.text);
        match (vars.next(), vars.next()) {
            (Some(only), None) => self.goal.without(&Local::Var(only.clone())),
            _ => self.goal.clone(),
        }
    }

    fn introduce(&mut self, name: &ast::Name) {
        let ty = self.types.fresh();
        let quantified = namesakes(&self.goal, &name.text).next().map(|var| var.ty().clone());
        self.hints.extend(quantified.or_else(|| self.scope.default_type(&name.text)).map(|hint| (ty.clone(), hint)));
        self.goal = self.goal_without(name);
        self.bind(name, ty, Typing::Given);
    }

    /// Takes a variable or hypothesis out of the context.
    fn take(&mut self, name: &ast::Name) -> Option<Var> {
        self.word(&Reference { name: name.clone(), module: None });
        self.remove(name)
    }

    fn remove(&mut self, name: &ast::Name) -> Option<Var> {
        let var = namesakes(&self.context, &name.text).next()?.clone();
        self.context = self.context.without(&Local::Var(var.clone()));
        Some(var)
    }

    fn target(&mut self, target: &ast::Target) {
        if let ast::Target::Hypothesis(name) = target {
            self.word(&Reference { name: name.clone(), module: None });
        }
    }

    /// What an induction is on, which may name variables of the goal.
    fn subject(&mut self, expr: &Expr, preference: Preference) {
        let (mut vars, count) = (self.goal.vars(), self.found.len());
        vars.retain(|var| preference == Preference::Goal || self.context.find(var.name()).is_none());
        self.scoped(|this| {
            this.context = this.context.with_vars(&vars);
            this.argument(expr);
        });
        // The goal may have such a variable from a definition, a constructor or a lemma.
        let unknown = self.found[count..].iter_mut().filter(|it| it.target == Target::Unknown);
        unknown.for_each(|it| it.basis = Basis::Likelihood);
    }

    fn word(&mut self, reference: &Reference) {
        let count = self.found.len();
        self.name(reference);
        self.recover(count);
    }

    fn argument(&mut self, expr: &Expr) {
        let count = self.found.len();
        self.infer(expr);
        self.recover(count);
    }

    /// Gives the latest unknown names the meanings that they can have in a proof alone.
    fn recover(&mut self, from: usize) {
        for index in from..self.found.len() {
            let span = self.found[index].span;
            if self.found[index].target == Target::Unknown && self.found[index].basis == Basis::Scope {
                let text = canonical(&self.unit.source.text[span.range()]);
                let found = match self.earlier_binder(&ast::Name { text: text.as_str().into(), span }) {
                    _ if text == "sym" || text == "only" => (Target::BuiltIn, Basis::Scope),
                    Some((binder, basis)) => (Target::Local(binder), basis),
                    None => continue,
                };
                (self.found[index].target, self.found[index].basis) = found;
            }
        }
    }
}
