//! The variables and hypotheses at a point in a formula or proof.

use std::rc::Rc;

use crate::kernel::{Hypothesis, Name, Var};

#[derive(Clone, PartialEq)]
pub enum Local {
    Var(Var),
    Hypothesis(Hypothesis),
}

impl Local {
    pub fn name(&self) -> &Name {
        match self {
            Self::Var(var) => var.name(),
            Self::Hypothesis(hypothesis) => hypothesis.name(),
        }
    }

    /// Whether it is the variable, or mentions it.
    pub fn is_about(&self, var: &Var) -> bool {
        match self {
            Self::Var(own) => own == var || own.value().is_some_and(|value| value.mentions(var)),
            Self::Hypothesis(hypothesis) => hypothesis.formula().mentions(var),
        }
    }
}

/// A list that shares its older part with the contexts it grew from.
#[derive(Clone, Default)]
pub struct Context(Option<Rc<(Local, Context)>>);

impl Drop for Context {
    fn drop(&mut self) {
        while let Some((_, mut rest)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = rest.0.take();
        }
    }
}

impl Context {
    fn with(&self, local: Local) -> Self {
        Self(Some(Rc::new((local, self.clone()))))
    }

    pub fn with_var(&self, var: &Var) -> Self {
        self.with(Local::Var(var.clone()))
    }

    pub fn with_vars(&self, vars: &[Var]) -> Self {
        vars.iter().fold(self.clone(), |context, var| context.with_var(var))
    }

    pub fn with_hypothesis(&self, hypothesis: &Hypothesis) -> Self {
        self.with(Local::Hypothesis(hypothesis.clone()))
    }

    pub fn without(&self, local: &Local) -> Self {
        let (mut newer, mut rest) = (Vec::new(), self);
        while let Some((first, older)) = rest.0.as_deref() {
            rest = older;
            if first == local {
                break;
            }
            newer.push(first.clone());
        }
        newer.into_iter().rfold(rest.clone(), |context, local| context.with(local))
    }

    /// The newest first.
    pub fn iter(&self) -> impl Iterator<Item = &Local> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref()).map(|(local, _)| local)
    }

    pub fn find(&self, name: &str) -> Option<&Local> {
        self.iter().find(|local| **local.name() == *name)
    }

    pub fn names(&self) -> Vec<Name> {
        self.iter().map(|local| local.name().clone()).collect()
    }

    /// The newest first.
    pub fn hypotheses(&self) -> impl Iterator<Item = &Hypothesis> {
        self.iter().filter_map(|local| if let Local::Hypothesis(hypothesis) = local { Some(hypothesis) } else { None })
    }

    /// The oldest first.
    pub fn vars(&self) -> Vec<Var> {
        let vars = self.iter().filter_map(|local| if let Local::Var(var) = local { Some(var.clone()) } else { None });
        let mut vars: Vec<Var> = vars.collect();
        vars.reverse();
        vars
    }
}
