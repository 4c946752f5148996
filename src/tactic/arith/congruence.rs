//! Equal arguments give equal values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Result,
    build::{apply, difference, equal, monomial, scaled, symmetric},
    logic::{Literal, Meaning},
    problem::Problem,
    search::Evidence,
    simplex::Value,
};
use crate::{
    derived::Known,
    guard::deep,
    kernel::{Formula, Kind, Polynomial, Proof, Rule, Sign, Term, Type, Var},
    number::Rational,
};

/// An atom with its outermost number arguments taken out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    skeleton: Term,
    pub arguments: Vec<Polynomial>,
}

#[derive(Default)]
pub struct Congruences {
    by_shape: FxHashMap<Shape, usize>,
    applications: Vec<(usize, Shape)>,
    /// The equations between data.
    pub equations: Vec<Literal>,
    /// The pairs of terms or formulas that have their clause.
    linked: FxHashSet<(Term, Term)>,
    /// The pairs of formulas that do not convert.
    distinct: FxHashSet<(usize, usize)>,
}

/// A place where two terms differ.
struct Hole {
    var: Var,
    from: Term,
    to: Term,
    /// For data, the equation that relates the two, either way round.
    equation: Option<Literal>,
}

/// What two terms have in common, with a variable for each difference.
struct Context {
    term: Term,
    holes: Vec<Hole>,
}

impl Context {
    /// Carries a proof of `claim` from the first term to the second, along an equation for each hole.
    fn transport(&self, claim: impl Fn(&Term) -> Term, mut proof: Proof, equations: &[Proof]) -> Proof {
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

/// What two opaque formulas must share to be compared.
fn head_of(formula: &Term) -> Term {
    if let Formula::Holds(test) = formula.formula() { test.head().clone() } else { formula.head().clone() }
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

    fn context(&self, from: &Term, to: &Term) -> Option<Context> {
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

    /// Adds a clause for each pair of atoms or opaque formulas that have equal arguments and different values in the
    /// model. Tells whether there was one.
    pub fn link_congruent(&mut self, evidence: Evidence) -> Result<bool> {
        let before = self.clauses.len();
        for (from, to) in self.suspect_atoms()? {
            if let Some(context) = self.context_of_equals(&from, &to, evidence)? {
                let conclusion = self.proposition(&equal(&from, &to))?;
                self.link(context, &[!conclusion], move |context, equations, denial| {
                    let start = Rule::Reflexivity(Type::RAT, from.clone()).into();
                    apply(&denial[0], &context.transport(|term| equal(&from, term), start, equations))
                })?;
            }
        }
        for [holding, failing] in self.suspect_formulas()? {
            let (from, to) = (self.formula_of(holding), self.formula_of(failing));
            if let Some(context) = self.context_of_equals(&from, &to, evidence)? {
                self.link(context, &[holding, !failing], |context, equations, ends| {
                    apply(&ends[1], &context.transport(Term::clone, ends[0].clone(), equations))
                })?;
            } else if self.congruences.distinct.insert((holding.proposition, failing.proposition))
                && self.machine.convertible(&from, &to).unwrap_or(false)
            {
                self.forbid(&[holding, !failing], |proofs| apply(&proofs[1], &proofs[0]));
            }
        }
        Ok(self.clauses.len() > before)
    }

    fn suspect_atoms(&mut self) -> Result<Vec<(Term, Term)>> {
        let has_equations = self.congruences.equations.iter().any(|equation| self.truth(*equation) == Some(true));
        let mut groups: FxHashMap<Term, Vec<(usize, Value, Vec<Value>)>> = FxHashMap::default();
        let mut pairs = Vec::new();
        for index in 0..self.congruences.applications.len() {
            let atom = self.congruences.applications[index].0;
            let normal = self.normalize(monomial(&[atom]))?;
            let (value, shape) = (self.value(&normal), &self.congruences.applications[index].1);
            let arguments: Vec<Value> = shape.arguments.iter().map(|argument| self.value(argument)).collect();
            let is_operation = shape.skeleton.as_primitive().is_some();
            let is_loose = has_equations && !is_operation;
            let group = groups.entry(if is_loose { Term::truth() } else { shape.skeleton.clone() }).or_default();
            let suspects = group.iter().filter(|other| other.1 != value && (is_loose || other.2 == arguments));
            let terms = self.numbering.terms();
            pairs.extend(suspects.map(|other| (terms[other.0].clone(), terms[atom].clone())));
            group.push((atom, value, arguments));
        }
        Ok(pairs)
    }

    /// Pairs of a true and a false formula with one head.
    fn suspect_formulas(&mut self) -> Result<Vec<[Literal; 2]>> {
        self.budget.spend(self.propositions.len() / 4, self.machine)?;
        let (mut holding, mut failing) = (Vec::new(), Vec::new());
        for (index, proposition) in self.propositions.iter().enumerate() {
            let is_named = matches!(proposition.formula.formula(), Formula::Applied(_));
            if is_named || matches!(proposition.meaning, Meaning::Opaque) {
                let literal = Literal { proposition: index, truth: true };
                let side = if self.holds(literal) { &mut holding } else { &mut failing };
                side.push((literal, head_of(&proposition.formula)));
            }
        }
        let pairs = failing.iter().flat_map(|(failing, head)| {
            holding.iter().filter(move |other| other.1 == *head).map(|other| [other.0, *failing])
        });
        Ok(pairs.collect())
    }

    /// The context of two terms that have no clause yet, if there is such evidence that its holes are equal.
    fn context_of_equals(&mut self, from: &Term, to: &Term, evidence: Evidence) -> Result<Option<Context>> {
        let pair = (from.clone(), to.clone());
        self.budget.spend(2, self.machine)?;
        if self.congruences.linked.contains(&pair) {
            return Ok(None);
        }
        let Some(context) = self.context(from, to) else { return Ok(None) };
        for hole in context.holes.iter().filter(|hole| hole.equation.is_none()) {
            let gap = difference(&self.normal_form(&hole.from)?, &self.normal_form(&hole.to)?);
            if self.value(&gap) != Value::ZERO
                || evidence == Evidence::Entailed
                    && (self.admits(&scaled(&Rational::from(-1), &gap), Sign::Positive)?
                        || self.admits(&gap, Sign::Positive)?)
            {
                return Ok(None);
            }
        }
        self.congruences.linked.insert(pair);
        Ok(Some(context))
    }

    /// Forbids the equations of the holes together with `ends`. `contradiction` gets the proofs of both.
    fn link(
        &mut self,
        context: Context,
        ends: &[Literal],
        contradiction: impl Fn(&Context, &[Proof], &[Proof]) -> Proof + 'static,
    ) -> Result<()> {
        let (mut literals, mut reversed) = (Vec::new(), Vec::new());
        for hole in &context.holes {
            let forward = Term::equation(hole.var.ty(), &hole.from, &hole.to);
            let literal = hole.equation.map_or_else(|| self.proposition(&forward), Ok)?;
            reversed.push(self.formula_of(literal) != forward);
            literals.push(literal);
        }
        literals.extend(ends);
        self.forbid(&literals, move |proofs| {
            let oriented = context.holes.iter().zip(&reversed).zip(proofs).map(|((hole, &is_reversed), proof)| {
                if is_reversed { symmetric(hole.var.ty(), &hole.to, proof.clone()) } else { proof.clone() }
            });
            contradiction(&context, &oriented.collect::<Vec<_>>(), &proofs[reversed.len()..])
        });
        Ok(())
    }
}
