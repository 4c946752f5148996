//! The proof that a body reads its recursive function only at smaller arguments.

use super::Measured;
use crate::{
    derived::{
        branch::{Split, reduce},
        build::{Introduced, Steps, closing, hypothesis, terms},
        equality::Equality,
    },
    guard::deep,
    kernel::{Const, Error, Hypothesis, Kind, Proof, Rule, Signature, Term, Type, Var},
};

/// Why the recursive calls of a body cannot be listed.
pub enum Obstacle {
    /// This part passes the function on, or calls it under a lambda.
    Indirect(Term),
    Kernel(Error),
}

/// `all f g xs. (all ys. ys is below xs -> f ys = g ys) -> body f xs = body g xs`.
pub struct Congruence {
    pub formula: Term,
    pub proof: Proof,
    /// What the proof assumes: for each recursive call, that the measure decreases.
    pub obligations: Vec<Hypothesis>,
}

impl Congruence {
    pub fn new(signature: &Signature, measured: &Measured) -> Result<Self, Obstacle> {
        let recursion = &measured.recursion;
        let (this, other) = (&recursion.this, recursion.this.binder().fresh());
        let (ys, size) = measured.fresh_parameters();
        let [left, right] = [this, &other].map(|function| function.term().apply(terms(&ys)));
        let agree = Term::equation(&recursion.result, &left, &right);
        let agreement = hypothesis(Term::all(&ys, &measured.order.decreases(&size, &recursion.size).implies(&agree)));
        let context: Vec<Introduced> = recursion.parameters.iter().map(Introduced::var).collect();
        let functions = [this, &other].map(Introduced::var);
        let introduced = [&functions[..], &context, &[Introduced::Premise(agreement.clone())]].concat();
        let (replaced, obligations) = Default::default();
        let mut walk = Walk { signature, measured, other, agreement, context, replaced, obligations };
        let proof = walk.prove(&recursion.body, &recursion.result)?.under(&introduced);
        let formula = closing(&introduced, &walk.claim(&recursion.body, &recursion.result));
        Ok(Self { formula, proof, obligations: walk.obligations })
    }
}

struct Walk<'a> {
    signature: &'a Signature,
    measured: &'a Measured,
    other: Var,
    agreement: Hypothesis,
    /// The variables and conditions on the way to the current part.
    context: Vec<Introduced>,
    /// The variables among them whose constructor is known.
    replaced: Vec<(Var, Equality)>,
    obligations: Vec<Hypothesis>,
}

impl Walk<'_> {
    fn this(&self) -> &Var {
        &self.measured.recursion.this
    }

    fn image(&self, term: &Term) -> Term {
        term.substitute(std::slice::from_ref(self.this()), &[self.other.term()])
    }

    fn claim(&self, term: &Term, ty: &Type) -> Term {
        Term::equation(ty, term, &self.image(term))
    }

    /// Proves the claim about `term`: first for what its head does, then for one argument after another.
    fn prove(&mut self, term: &Term, ty: &Type) -> Result<Proof, Obstacle> {
        if !term.mentions(self.this()) {
            return Ok(Rule::Reflexivity(ty.clone(), term.clone()).into());
        }
        let (head, arguments) = term.spine();
        let shares_call = head.as_const() == Some(Const::Let) && arguments[0].mentions(self.this());
        if let Some(reduced) = reduce(self.signature, term).filter(|_| !shares_call) {
            return Ok(Rule::Convert(self.claim(term, ty), deep(|| self.prove(&reduced, ty))?).into());
        }
        let mut right: Vec<Term> = arguments.iter().copied().cloned().collect();
        let mut proof = if let Some(split) = Split::of(self.signature, term) {
            right[1..].iter_mut().for_each(|part| *part = self.image(part));
            deep(|| self.branches(&split, ty))?
        } else if shares_call {
            right[1..].iter_mut().for_each(|part| *part = self.image(part));
            deep(|| self.shared(&arguments, ty))?
        } else if head.as_var() == Some(self.this()) {
            self.call(term, &right, ty)?
        } else if head.mentions(self.this()) {
            return Err(Obstacle::Indirect(term.clone()));
        } else {
            Rule::Reflexivity(ty.clone(), term.clone()).into()
        };
        for (position, argument) in arguments.into_iter().enumerate() {
            if right[position].mentions(self.this()) {
                let z = Var::new("z", self.signature.type_of(argument).map_err(Obstacle::Kernel)?);
                right[position] = z.term();
                let motive = Term::lambda(&z, &Term::equation(ty, term, &self.image(head).apply(right.clone())));
                proof = Rule::Substitute { motive, equation: deep(|| self.prove(argument, z.ty()))?, proof }.into();
                right[position] = self.image(argument);
            }
        }
        Ok(Rule::Convert(self.claim(term, ty), proof).into())
    }

    fn within(&mut self, introduced: &[Introduced], term: &Term, ty: &Type) -> Result<Proof, Obstacle> {
        self.context.extend_from_slice(introduced);
        let proof = self.prove(term, ty)?;
        self.context.truncate(self.context.len() - introduced.len());
        Ok(proof)
    }

    /// The body of a `let` whose value has a recursive call, of which nothing is known.
    fn shared(&mut self, arguments: &[&Term], ty: &Type) -> Result<Proof, Obstacle> {
        let Kind::Lambda(binder, _) = arguments[1].kind() else { return Err(Obstacle::Indirect(arguments[1].clone())) };
        let x = binder.fresh();
        let body = arguments[1].beta([x.term()]).beta(arguments[2..].iter().copied().cloned());
        let introduced = [Introduced::var(&x)];
        Ok(self.within(&introduced, &body, ty)?.under(&introduced).at(arguments[0]))
    }

    fn branches(&mut self, split: &Split, ty: &Type) -> Result<Proof, Obstacle> {
        let z = Var::new("z", split.ty.clone());
        let motive = Term::lambda(&z, &self.claim(&split.with_subject(&z.term()), ty));
        let mut steps = Vec::new();
        for branch in &split.branches {
            let (equality, depth) = (split.equality(self.signature, branch), self.replaced.len());
            self.replaced.extend(split.variable().map(|var| (var.clone(), equality.clone())));
            let proof = self.within(&branch.introduced(), &branch.value, ty)?;
            self.replaced.truncate(depth);
            steps.push(equality.turned().transport(motive.clone(), proof).under(&branch.introduced()));
        }
        let (goal, subject) = (motive.beta([split.subject.clone()]), split.subject.clone());
        if split.ty == Type::boole() {
            let (if_true, if_false) = (steps[0].clone(), steps[1].clone());
            return Ok(Rule::Decide { goal, test: subject, if_true, if_false }.into());
        }
        let motive = Term::lambda(&z, &Term::equation(z.ty(), &subject, &z.term()).implies(&goal));
        let reflexivity = Rule::Reflexivity(split.ty.clone(), subject.clone()).into();
        Ok(Proof::from(Rule::Cases { motive, subject, steps }).given(reflexivity))
    }

    /// The two functions agree at the arguments of this call.
    fn call(&mut self, term: &Term, arguments: &[Term], ty: &Type) -> Result<Proof, Obstacle> {
        let recursion = &self.measured.recursion;
        let (own, extra) =
            arguments.split_at_checked(recursion.parameters.len()).ok_or_else(|| Obstacle::Indirect(term.clone()))?;
        let size = recursion.size.substitute(&recursion.parameters, own);
        let decreases = self.oblige(self.measured.order.decreases(&size, &recursion.size));
        let equation = own.iter().fold(self.agreement.proof(), |proof, argument| proof.at(argument)).given(decreases);
        let z = Var::new("z", recursion.result.clone());
        let motive = Term::lambda(&z, &Term::equation(ty, term, &z.term().apply(extra.iter().cloned())));
        Ok(Rule::Substitute { motive, equation, proof: Rule::Reflexivity(ty.clone(), term.clone()).into() }.into())
    }

    /// Proves `goal` from an obligation, in which the known constructors stand for their variables.
    fn oblige(&mut self, mut goal: Term) -> Proof {
        let mut motives = Vec::new();
        for (var, equality) in &self.replaced {
            motives.push(Term::lambda(var, &goal));
            goal = goal.substitute(std::slice::from_ref(var), std::slice::from_ref(&equality.right));
        }
        let mut introduced = self.context.clone();
        if closing(&introduced, &goal).mentions(self.this()) {
            introduced.insert(0, Introduced::var(self.this()));
        }
        let formula = closing(&introduced, &goal);
        let known = self.obligations.iter().find(|obligation| *obligation.formula() == formula).cloned();
        let obligation = known.unwrap_or_else(|| self.obligations.push_mut(hypothesis(formula)).clone());
        let steps = self.replaced.iter().zip(motives);
        steps.rfold(obligation.proof().with(&introduced), |proof, ((_, equality), motive)| {
            equality.turned().transport(motive, proof)
        })
    }
}
