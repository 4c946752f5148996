//! Equal arguments give equal values.

use super::{
    parts::{Literal, Shape},
    state::Problem,
};
use crate::{
    arith::{build::equal, failure::Result},
    derived::Known,
    guard::deep,
    kernel::{Kind, Proof, Rule, Term, Type, Var},
};

/// A place where two terms differ.
pub struct Hole {
    pub var: Var,
    pub from: Term,
    pub to: Term,
    /// For data, the equation that relates the two, either way round.
    pub equation: Option<Literal>,
}

/// What two terms have in common, with a variable for each difference.
pub struct Context {
    pub term: Term,
    pub holes: Vec<Hole>,
}

impl Context {
    /// Carries a proof of `claim` from the first term to the second, along an equation for each hole.
    pub fn transport(&self, claim: impl Fn(&Term) -> Term, mut proof: Proof, equations: &[Proof]) -> Proof {
        let vars: Vec<Var> = self.holes.iter().map(|hole| hole.var.clone()).collect();
        let mut values: Vec<Term> = self.holes.iter().map(|hole| hole.from.clone()).collect();
        for (index, (hole, equation)) in self.holes.iter().zip(equations).enumerate() {
            values[index] = hole.var.term();
            let motive = Term::lambda(&hole.var, &claim(&self.term.substitute(&vars, &values)));
            proof = Rule::Substitute { motive, equation: equation.clone(), proof }.into();
            values[index] = hole.to.clone();
        }
        proof
    }
}

impl Problem<'_, '_> {
    fn number_type(&self, term: &Term) -> Option<Type> {
        let is_data = matches!(term.kind(), Kind::Lambda(..));
        if is_data { None } else { self.signature.type_of(term).ok().filter(|ty| ty.numeric().is_some()) }
    }

    pub fn shape(&mut self, term: &Term) -> Result<Shape> {
        let mut numbers = Vec::new();
        let skeleton = self.skeleton(term, &mut numbers);
        let arguments = numbers.iter().map(|number| self.normal_form(number)).collect::<Result<_>>()?;
        Ok(Shape { skeleton, arguments })
    }

    fn skeleton(&self, term: &Term, numbers: &mut Vec<Term>) -> Term {
        let (head, arguments) = term.spine();
        let is_operation = term.as_primitive().is_some() && term.holds().as_equation().is_none();
        head.apply(arguments.into_iter().map(|argument| {
            if is_operation || self.number_type(argument).is_some() {
                numbers.push(argument.clone());
                Term::number(0)
            } else {
                deep(|| self.skeleton(argument, numbers))
            }
        }))
    }

    pub fn register(&mut self, atom: usize, shape: Shape) {
        if matches!(shape.skeleton.kind(), Kind::App(..)) {
            self.congruences.by_shape.entry(shape.clone()).or_insert(atom);
            self.congruences.applications.push((atom, shape));
        }
    }

    /// Rewrites an atom to an older one of the same shape. Tells whether there is one.
    pub fn identify(&mut self, atom: usize, term: &Term, shape: &Shape) -> Result<bool> {
        let Some(&older) = self.congruences.by_shape.get(shape) else { return Ok(false) };
        self.rewrite_as(atom, term, &self.numbering.terms()[older].clone())?;
        if self.type_of_monomial(&[atom]) < self.type_of_monomial(&[older]) {
            self.assume_type(&[atom])?;
        }
        Ok(true)
    }

    /// Rewrites an atom to a term whose arguments have the same normal forms.
    pub fn rewrite_as(&mut self, atom: usize, term: &Term, other: &Term) -> Result<()> {
        let reflexivity = Known::new(equal(other, other), Rule::Reflexivity(Type::RAT, other.clone()));
        self.rewrite_by(atom, term, &reflexivity)
    }

    /// Rewrites an atom by an equation whose left side has arguments with the same normal forms.
    pub fn rewrite_by(&mut self, atom: usize, term: &Term, equation: &Known) -> Result<()> {
        self.restate(equation, term)?.map_or(Ok(()), |equation| self.add_rewrite(&[atom], equation))
    }

    /// The equation with `left` for its left side, if their arguments have the same normal forms.
    pub fn restate(&mut self, equation: &Known, left: &Term) -> Result<Option<Known>> {
        let Some((_, old, right)) = equation.formula.as_equation() else { return Ok(None) };
        let Some(context) = self.context(&old, left) else { return Ok(None) };
        let identities = context.holes.iter().map(|hole| self.identity(&hole.from, &hole.to));
        let Some(identities) = identities.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let proof = context.transport(|term| equal(term, &right), equation.proof.clone(), &identities);
        Ok(Some(Known { formula: equal(left, &right), proof }))
    }

    pub fn context(&self, from: &Term, to: &Term) -> Option<Context> {
        let mut holes = Vec::new();
        Some(Context { term: self.common_application(from, to, &mut holes)?, holes })
    }

    fn common_application(&self, from: &Term, to: &Term, holes: &mut Vec<Hole>) -> Option<Term> {
        let ((head, arguments), (other_head, others)) = (from.spine(), to.spine());
        if arguments.len() != others.len() || arguments.is_empty() {
            return None;
        }
        let head = self.common_part(head, other_head, holes)?;
        let parts = arguments.into_iter().zip(others).map(|(from, to)| deep(|| self.common_part(from, to, holes)));
        Some(head.apply(parts.collect::<Option<Vec<_>>>()?))
    }

    fn common_part(&self, from: &Term, to: &Term, holes: &mut Vec<Hole>) -> Option<Term> {
        if from == to {
            return Some(from.clone());
        }
        // Both sides fit their place, so the larger of their types does too.
        let (ty, equation) = if let Some((a, b)) = self.number_type(from).zip(self.number_type(to)) {
            (if a.fits(&b) { b } else { a }, None)
        } else if let Some((ty, equation)) = self.true_equation(from, to) {
            (ty, Some(equation))
        } else {
            return self.common_application(from, to, holes);
        };
        let var = Var::new("x", ty);
        holes.push(Hole { var: var.clone(), from: from.clone(), to: to.clone(), equation });
        Some(var.term())
    }

    fn true_equation(&self, a: &Term, b: &Term) -> Option<(Type, Literal)> {
        self.congruences.equations.iter().filter(|equation| self.truth(**equation) == Some(true)).find_map(
            |&equation| {
                let (ty, left, right) = self.formula_of(equation).as_equation()?;
                ([&left, &right] == [a, b] || [&left, &right] == [b, a]).then_some((ty, equation))
            },
        )
    }
}
