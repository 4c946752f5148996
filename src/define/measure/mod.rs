//! Recursion and induction along a measure, reduced to structural recursion on a count of the steps that are left.
//!
//! `F xs` is defined as `FFuel k xs` for a `k` above the measure. The value is the same for every such `k`, and the
//! defining equation follows from that.

mod cases;
mod congruence;
pub mod order;

use self::{
    congruence::{Congruence, Obstacle},
    order::{FuelLaws, Order, successor},
};
use crate::{
    arith::Lemmas,
    derived::{
        Known,
        build::{Introduced, Steps, closing, hypothesis, inhabitant, terms},
    },
    elab::{Fault, Outcome, Recursion, Scope, Unfolding},
    kernel::{
        Const, ConstantId, Equation, Error, Hypothesis, Pattern, Proof, Rule, Side, Signature, Statement, Term,
        TheoremId, Type, Var,
    },
    syntax::{
        Span,
        ast::{self, Decrease, Tactic, TacticKind},
    },
};

struct Measured {
    recursion: Recursion,
    order: Order,
}

/// A recursion whose calls have been found.
pub struct Termination {
    measured: Measured,
    congruence: Congruence,
}

/// What a recursion adds to the signature.
pub struct Defined {
    pub constant: ConstantId,
    pub fuelled: ConstantId,
    pub unfolding: Unfolding,
}

pub fn order_of(scope: Scope, size: &Term, span: Span) -> Outcome<Order> {
    Order::of(scope.signature, size).ok_or_else(|| {
        Fault::new(span, "a measure must be a `pos`, `nat` or `int`")
            .note("take the `floor` of a fraction, or the length or size of other data")
    })
}

impl Termination {
    /// `span` is that of the measure.
    pub fn new(scope: Scope, recursion: Recursion, span: Span) -> Outcome<Self> {
        let (order, name) = (order_of(scope, &recursion.size, span)?, recursion.this.name().clone());
        let measured = Measured { recursion, order };
        match Congruence::new(scope.signature, &measured) {
            Ok(congruence) if congruence.obligations.is_empty() => {
                Err(Fault::new(span, format!("`{name}` does not call itself; remove the measure")))
            }
            Ok(congruence) => Ok(Self { measured, congruence }),
            Err(Obstacle::Kernel(error)) => Err(scope.explain(span, &error)),
            Err(Obstacle::Indirect(part)) => {
                Err(Fault::new(span, format!("with a measure, `{name}` must be called with all its arguments"))
                    .note(format!("here it is passed on, or stands under a lambda: {}", scope.show(&part))))
            }
        }
    }

    /// That the measure decreases at each call.
    pub fn statement(&self) -> Statement {
        let obligations = self.congruence.obligations.iter().map(|obligation| obligation.formula().clone());
        self.measured.statement(obligations.reduce(|all, next| all.and(&next)).unwrap_or_else(Term::truth))
    }

    /// The proof of the statement: it is split into a goal for each call, and those go to the user's tactics.
    pub fn script(&self, measure: &ast::Measure) -> ast::Proof {
        Self::script_for(self.congruence.obligations.len(), measure)
    }

    pub fn script_for(calls: usize, measure: &ast::Measure) -> ast::Proof {
        let span = measure.size.span;
        let (tactics, end) = match &measure.decrease {
            Decrease::Automatic => {
                let arith = Tactic { kind: TacticKind::Arith(Vec::new()), span };
                (vec![Tactic { kind: TacticKind::Block(vec![arith], span), span }; calls], span)
            }
            Decrease::Each(ast::Proof { tactics, end, .. }) => {
                (vec![Tactic { kind: TacticKind::Block(tactics.clone(), *end), span: *end }; calls], *end)
            }
            Decrease::InTurn(ast::Proof { tactics, end, .. }) => (tactics.clone(), *end),
        };
        ast::Proof {
            tactics: [vec![Tactic { kind: TacticKind::Split, span }; calls - 1], tactics].concat(),
            end,
            error: None,
        }
    }

    /// Defines the function, given the theorem that proves [`Self::statement`].
    pub fn define(self, signature: &mut Signature, lemmas: &Lemmas, decreases: TheoremId) -> Result<Defined, Error> {
        let Self { measured, congruence } = self;
        let Recursion { this, type_parameters, parameters, result, size, .. } = &measured.recursion;
        let (name, fuelled) = (this.name(), measured.define_fuelled(signature)?);
        let start = measured.constant(fuelled).apply([measured.order.fuel(size)]).apply(terms(parameters));
        let constant = signature.define(name.clone(), type_parameters.clone(), parameters, result.clone(), &start)?;

        let prover = Prover {
            measured: &measured,
            laws: FuelLaws::new(signature, lemmas, measured.order)?,
            fuelled: measured.constant(fuelled),
            congruence: hypothesis(congruence.formula),
        };
        let Known { formula, proof } = prover.equation(&measured.constant(constant));
        let mut proof: Proof = Rule::Have(prover.congruence, congruence.proof, proof).into();
        let mut earlier = measured.cite(decreases);
        for (index, obligation) in congruence.obligations.into_iter().enumerate().rev() {
            let own = if index == 0 { earlier.clone() } else { earlier.conjunct(Side::Right) };
            (proof, earlier) = (Rule::Have(obligation, own, proof).into(), earlier.conjunct(Side::Left));
        }
        let equation =
            signature.add_theorem(format!("{name}Equation").into(), measured.statement(formula.clone()), proof)?;

        let Known { formula, proof } =
            cases::cases(signature, constant, Known { formula, proof: measured.cite(equation) });
        let cases = signature.add_theorem(format!("{name}Cases").into(), measured.statement(formula), proof)?;
        Ok(Defined {
            constant,
            fuelled,
            unfolding: Unfolding { equation, cases, size: Term::lambdas(parameters, size) },
        })
    }
}

impl Measured {
    fn types(&self) -> Vec<Type> {
        self.recursion.type_parameters.iter().cloned().map(Type::Var).collect()
    }

    fn constant(&self, id: ConstantId) -> Term {
        Term::constant(Const::Defined(id), self.types())
    }

    fn cite(&self, id: TheoremId) -> Proof {
        Rule::Theorem(id, self.types(), Vec::new()).into()
    }

    fn statement(&self, formula: Term) -> Statement {
        Statement { type_parameters: self.recursion.type_parameters.clone(), parameters: Vec::new(), formula }
    }

    /// New variables for the parameters, and their size.
    fn fresh_parameters(&self) -> (Vec<Var>, Term) {
        let vars: Vec<Var> = self.recursion.parameters.iter().map(|var| var.binder().fresh()).collect();
        let size = self.recursion.size.substitute(&self.recursion.parameters, &terms(&vars));
        (vars, size)
    }

    /// The body at `arguments`, with its recursive calls going to `function`.
    fn body(&self, function: &Term, arguments: &[Var]) -> Term {
        let Recursion { this, parameters, body, .. } = &self.recursion;
        body.substitute(parameters, &terms(arguments))
            .substitute(std::slice::from_ref(this), std::slice::from_ref(function))
    }

    fn define_fuelled(&self, signature: &mut Signature) -> Result<ConstantId, Error> {
        let Recursion { this, type_parameters, parameters, result, .. } = &self.recursion;
        let (fuel, ty) = (Var::new("fuel", Type::NAT), Type::arrow(Type::NAT, this.ty().clone()));
        let id = signature.declare(format!("{}Fuel", this.name()).into(), type_parameters.clone(), ty)?;
        let rule = |first: Pattern, value| Equation {
            patterns: [first].into_iter().chain(parameters.iter().cloned().map(Pattern::Var)).collect(),
            value,
        };
        let step = self.body(&self.constant(id).apply([fuel.term()]), parameters);
        let rules = vec![
            rule(Pattern::Constructor(0, Vec::new()), inhabitant(result.clone())),
            rule(Pattern::Constructor(1, vec![Pattern::Var(fuel)]), step),
        ];
        signature.define_rules(vec![(id, rules)]).map(|()| id)
    }
}

/// Proves the defining equation.
struct Prover<'m> {
    measured: &'m Measured,
    laws: FuelLaws,
    fuelled: Term,
    congruence: Hypothesis,
}

/// `all xs. k lasts -> j lasts -> FFuel k xs = FFuel j xs`, taken apart.
struct Agreement {
    vars: Vec<Var>,
    size: Term,
    last: [Hypothesis; 2],
    equation: Term,
}

impl Agreement {
    fn introduced(&self) -> Vec<Introduced> {
        self.vars.iter().map(Introduced::var).chain(self.last.clone().map(Introduced::Premise)).collect()
    }

    fn formula(&self) -> Term {
        closing(&self.introduced(), &self.equation)
    }
}

impl Prover<'_> {
    fn agreement(&self, fuels: [&Term; 2]) -> Agreement {
        let (vars, size) = self.measured.fresh_parameters();
        let last = fuels.map(|fuel| hypothesis(self.measured.order.lasts(fuel, &size)));
        let [left, right] = fuels.map(|fuel| self.fuelled.apply([fuel.clone()]).apply(terms(&vars)));
        Agreement { equation: Term::equation(&self.measured.recursion.result, &left, &right), vars, size, last }
    }

    /// The bodies for two functions are equal at `vars`. `agree` is given smaller arguments, their size, and the proof
    /// that it is smaller.
    fn bodies_agree(
        &self,
        [left, right]: [&Term; 2],
        (vars, size): (&[Var], &Term),
        agree: impl FnOnce(&[Introduced], &Term, Proof) -> Proof,
    ) -> Proof {
        let (smaller, smaller_size) = self.measured.fresh_parameters();
        let smaller: Vec<_> = smaller.iter().map(Introduced::var).collect();
        let decreases = hypothesis(self.measured.order.decreases(&smaller_size, size));
        let agree = agree(&smaller, &smaller_size, decreases.proof()).under(&[Introduced::Premise(decreases)]);
        let instance = vars.iter().fold(self.congruence.proof().at(left).at(right), |proof, var| proof.at(&var.term()));
        instance.given(agree.under(&smaller))
    }

    /// Any two amounts of fuel that last give the same value: by induction on one, and cases on the other.
    fn independence(&self) -> Known {
        let vars @ [first, second, second_less] = &["k", "j", "i"].map(|name| Var::new(name, Type::NAT));
        let ([k, j, i], zero) = (&vars.each_ref().map(Var::term), &Term::number(0));
        let run_out = |fuels: [&Term; 2], empty: usize| {
            let claim = self.agreement(fuels);
            self.laws.run_out(claim.equation.clone(), &claim.size, claim.last[empty].proof()).under(&claim.introduced())
        };
        let at_k = hypothesis(Term::all(std::slice::from_ref(second), &self.agreement([k, j]).formula()));

        let claim = self.agreement([&successor(k), &successor(i)]);
        let functions = [k, i].map(|fuel| self.fuelled.apply([fuel.clone()]));
        let both = self.bodies_agree(functions.each_ref(), (&claim.vars, &claim.size), |smaller, size, decreases| {
            let lasts = |fuel, before: &Hypothesis| {
                self.laws.descend(fuel, [&claim.size, size], before.proof(), decreases.clone())
            };
            at_k.proof().at(i).with(smaller).given(lasts(k, &claim.last[0])).given(lasts(i, &claim.last[1]))
        });
        let step = Proof::from(Rule::Cases {
            motive: Term::lambda(second, &self.agreement([&successor(k), j]).formula()),
            subject: j.clone(),
            steps: vec![
                run_out([&successor(k), zero], 1),
                both.under(&claim.introduced()).under(&[Introduced::var(second_less)]),
            ],
        });
        let steps = vec![
            run_out([zero, j], 0).under(&[Introduced::var(second)]),
            step.under(&[Introduced::var(first), Introduced::Premise(at_k.clone()), Introduced::var(second)]),
        ];
        let induction = Rule::Induction { motives: vec![Term::lambda(first, at_k.formula())], steps };
        Known::new(Term::all(std::slice::from_ref(first), at_k.formula()), induction)
    }

    /// `F xs`, with fuel `k`, equals the body for `FFuel k`, which equals the body for `F`.
    fn equation(&self, function: &Term) -> Known {
        let (measured, laws, independence) = (self.measured, &self.laws, self.independence());
        let (independent, (vars, size)) = (hypothesis(independence.formula), measured.fresh_parameters());
        let (fuel, introduced) = (measured.order.fuel(&size), vars.iter().map(Introduced::var).collect::<Vec<_>>());
        let (at_fuel, more) = (independent.proof().at(&fuel), laws.add_one(&fuel, &size, laws.start(&size)));
        let unrolled = at_fuel.at(&successor(&fuel)).with(&introduced).given(laws.start(&size)).given(more.clone());
        let fuelled = self.fuelled.apply([fuel.clone()]);
        let equation = self.bodies_agree([&fuelled, function], (&vars, &size), |smaller, less, decreases| {
            let lasts = laws.descend(&fuel, [&size, less], more, decreases);
            at_fuel.at(&measured.order.fuel(less)).with(smaller).given(lasts).given(laws.start(less))
        });
        let z = Var::new("z", measured.recursion.result.clone());
        let motive = Term::lambda(&z, &Term::equation(z.ty(), &function.apply(terms(&vars)), &z.term()));
        let formula = Term::all(&vars, &motive.beta([measured.body(function, &vars)]));
        let proof = Proof::from(Rule::Substitute { motive, equation, proof: unrolled }).under(&introduced);
        Known::new(formula, Rule::Have(independent, independence.proof, proof))
    }
}
