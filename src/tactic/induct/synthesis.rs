//! Lemmas that rewrite a part of a stuck goal.
//!
//! The top of each call in the goal is a left side. Its right side is looked for among all small terms in the same
//! variables, which are told apart by their values at some samples.

use rustc_hash::FxHashMap;

use super::{
    generalise::{conjecture, passes, statement},
    order::is_greater,
};
use crate::{
    derived::build::terms,
    elab::Scope,
    guard::deep,
    kernel::{Body, Const, Kind, Primitive, Signature, Term, Type, Var, code::Value},
    number::Rational,
    tactic::search::equational::{
        Stuck,
        general::{is_call, is_instance, parts},
        vocabulary::{constants, stays_folded},
    },
    testing::{Tester, concrete},
};

const SAMPLES: usize = 20;
/// Bounds on a left side.
const MAX_SYMBOLS: usize = 4;
const MAX_VARIABLES: usize = 4;
const MAX_LEFT_SIDES: usize = 120;
/// Bounds on the right sides in one list of variables.
const MAX_SIZE: usize = 7;
const MAX_TERMS: usize = 5000;
const MAX_EQUALS: usize = 12;
/// A value with more constructors is too costly to go on with.
const MAX_VALUE: usize = 200;

/// A function that right sides may apply.
struct Symbol {
    head: Term,
    arguments: Vec<Type>,
    result: Type,
    function: Option<Value>,
}

/// Equal values have one number.
type ValueId = usize;

#[derive(PartialEq, Eq, Hash)]
enum Content {
    Number(Rational),
    Data(u32, Vec<ValueId>),
    Function(Option<usize>),
}

/// A value for each sample, where it could be computed.
type Behaviour = [Option<ValueId>; SAMPLES];

/// Terms that behave alike, the smallest first.
struct Class {
    ty: Type,
    behaviour: Behaviour,
    terms: Vec<Term>,
}

/// The small terms in some variables.
struct Bank {
    vars: Vec<Var>,
    samples: Vec<Vec<Value>>,
    classes: Vec<Class>,
    by_behaviour: FxHashMap<(Option<Type>, Behaviour), usize>,
    /// The classes by the size of their first term.
    by_size: Vec<Vec<usize>>,
    terms: usize,
}

#[derive(Default)]
pub struct Synthesiser {
    symbols: Vec<Symbol>,
    values: Vec<(Value, usize)>,
    ids: FxHashMap<Content, ValueId>,
    results: FxHashMap<(usize, Vec<ValueId>), Option<ValueId>>,
    banks: FxHashMap<Vec<Type>, Bank>,
    /// For each left side as a function of its variables, its lemma.
    lemmas: FxHashMap<Term, Option<Term>>,
}

/// Numbers of all types compare.
fn kind_of(ty: &Type) -> Option<Type> {
    ty.numeric().is_none().then(|| ty.clone())
}

impl Synthesiser {
    pub fn new(scope: Scope, goal: &Term) -> Self {
        let (signature, mut heads) = (scope.signature, constants(scope, [goal]));
        let operations: Vec<Primitive> = [Primitive::Add, Primitive::Multiply]
            .into_iter()
            .filter(|it| heads.iter().any(|head| head.as_const() == Some(Const::Primitive(*it))))
            .collect();
        heads.retain(|head| match head.as_const() {
            Some(Const::Defined(id)) => {
                matches!(signature.constant(id).body, Body::Rules(..)) || stays_folded(scope, head)
            }
            _ => false,
        });
        let mut typed: Vec<(Term, Type)> =
            heads.into_iter().filter_map(|it| Some((it.clone(), signature.type_of(&it).ok()?))).collect();
        typed.retain(|(_, ty)| ty.sort().is_none());
        let mut types: Vec<Type> = Vec::new();
        for (arguments, result) in typed.iter().map(|(_, ty)| ty.uncurry()) {
            for ty in arguments.into_iter().chain([result]) {
                types.extend((!types.contains(ty)).then(|| ty.clone()));
            }
        }
        for ty in types.iter().rev() {
            let built: Vec<(Term, Type)> = match ty.numeric() {
                Some(_) => {
                    let binary = |it: &Primitive| {
                        (Term::constant(Const::Primitive(*it), []), Type::arrows([ty.clone(), ty.clone()], ty.clone()))
                    };
                    let numbers =
                        [0, 1].map(|it| (Term::number(it), ty.clone())).into_iter().skip(usize::from(*ty == Type::POS));
                    numbers.chain(operations.iter().map(binary)).collect()
                }
                None => (signature.constructors(ty).into_iter().flatten().enumerate())
                    .map(|(index, it)| {
                        (
                            Term::construct(ty, index, &[]),
                            Type::arrows(it.fields.into_iter().map(|it| it.ty), ty.clone()),
                        )
                    })
                    .collect(),
            };
            typed.splice(..0, built);
        }
        let symbol = |(head, ty): (Term, Type)| {
            let (arguments, result) = ty.uncurry();
            Symbol { head, arguments: arguments.into_iter().cloned().collect(), result: result.clone(), function: None }
        };
        Self { symbols: typed.into_iter().map(symbol).collect(), ..Self::default() }
    }

    /// Equations that pass the tests, and whose left sides match calls in the goal.
    pub fn equations(&mut self, signature: &Signature, tester: &mut Tester, goal: &Stuck) -> Vec<Term> {
        let mut sides: Vec<Term> = Vec::new();
        for formula in [&goal.target].into_iter().chain(&goal.premises) {
            parts(formula, &mut |call| {
                if is_call(call) && !call.head().has_free() && sides.len() < MAX_LEFT_SIDES {
                    for side in left_sides(signature, call) {
                        sides.extend((!sides.contains(&side)).then_some(side));
                    }
                }
            });
        }
        sides.sort_by_key(Term::size);
        let mut lemma = |side: Term| {
            if !self.lemmas.contains_key(&side) {
                let lemma = self.lemma(signature, tester, &side);
                self.lemmas.insert(side.clone(), lemma);
            }
            self.lemmas[&side].clone()
        };
        sides.into_iter().filter_map(&mut lemma).collect()
    }

    fn lemma(&mut self, signature: &Signature, tester: &mut Tester, side: &Term) -> Option<Term> {
        let (mut types, mut body) = (Vec::new(), side);
        while let Kind::Lambda(binder, inner) = body.kind() {
            types.push(binder.ty.clone());
            body = inner;
        }
        let mut bank = self.banks.remove(&types).or_else(|| self.bank(tester, &types))?;
        let lemma = self.right_side(signature, tester, &mut bank, side);
        self.banks.insert(types, bank);
        lemma
    }

    fn right_side(&mut self, signature: &Signature, tester: &mut Tester, bank: &mut Bank, side: &Term) -> Option<Term> {
        let left = side.beta(terms(&bank.vars));
        let (ty, function) =
            (signature.type_of(&left).ok().filter(|ty| ty.sort().is_none())?, tester.compile(&bank.vars, &left)?);
        let behaviour: Behaviour = std::array::from_fn(|index| {
            let value = tester.apply(&function, &bank.samples[index])?;
            self.intern(&value)
        });
        let mut weight = 0;
        parts(&left, &mut |_| weight += 1);
        let mut tried = 0;
        for size in 1..=MAX_SIZE.min(weight + 2) {
            if size == bank.by_size.len() {
                self.grow(tester, bank);
            }
            let Some(class) = bank.by_behaviour.get(&(kind_of(&ty), behaviour)).map(|&it| &bank.classes[it]) else {
                continue;
            };
            for right in &class.terms[std::mem::replace(&mut tried, class.terms.len())..] {
                let permutes =
                    is_instance(&bank.vars, &left, right) && is_instance(&bank.vars, right, &left) && *right != left;
                let guess = conjecture(Vec::new(), Term::equation(&ty, &left, right));
                if (permutes || is_greater(signature, &left, right)) && passes(tester, &guess) {
                    return statement(&guess);
                }
            }
        }
        None
    }

    fn bank(&mut self, tester: &mut Tester, types: &[Type]) -> Option<Bank> {
        let vars: Vec<Var> = types.iter().map(|ty| Var::new("x", ty.clone())).collect();
        let sample = |index: usize| types.iter().map(|ty| tester.sample(&concrete(ty), 1 + index / 4)).collect();
        let samples: Vec<Vec<Value>> = (0..SAMPLES).map(sample).collect::<Option<_>>()?;
        let (classes, by_behaviour) = Default::default();
        Some(Bank { vars, samples, classes, by_behaviour, by_size: vec![Vec::new()], terms: 0 })
    }

    /// Adds the terms of the next size. Their arguments are the first terms of their classes.
    fn grow(&mut self, tester: &mut Tester, bank: &mut Bank) {
        let size = bank.by_size.len();
        bank.by_size.push(Vec::new());
        for (place, var) in bank.vars.clone().iter().enumerate().filter(|_| size == 1) {
            let behaviour = std::array::from_fn(|index| self.intern(&bank.samples[index][place]));
            bank.add(var.ty(), behaviour, || var.term());
        }
        for symbol in 0..self.symbols.len() {
            let mut choices = Vec::new();
            bank.choose(&self.symbols[symbol].arguments, size - 1, &mut Vec::new(), &mut choices);
            for choice in choices {
                (bank.terms, tester.spent) = (bank.terms + 1, tester.spent + SAMPLES / 4);
                let behaviour = std::array::from_fn(|index| {
                    let arguments =
                        choice.iter().map(|&class| bank.classes[class].behaviour[index]).collect::<Option<_>>()?;
                    self.result(tester, symbol, arguments)
                });
                let arguments: Vec<Term> = choice.iter().map(|&class| bank.classes[class].terms[0].clone()).collect();
                let Symbol { head, result, .. } = &self.symbols[symbol];
                bank.add(result, behaviour, || head.apply(arguments));
            }
        }
    }

    fn result(&mut self, tester: &mut Tester, symbol: usize, arguments: Vec<ValueId>) -> Option<ValueId> {
        let key = (symbol, arguments);
        if let Some(result) = self.results.get(&key) {
            return *result;
        }
        let Symbol { head, arguments, function, .. } = &mut self.symbols[symbol];
        if function.is_none() {
            let vars: Vec<Var> = arguments.iter().map(|ty| Var::new("x", ty.clone())).collect();
            *function = tester.compile(&vars, &head.apply(terms(&vars)));
        }
        let values: Vec<Value> = key.1.iter().map(|&id| self.values[id].0.clone()).collect();
        let result = tester.apply(function.as_ref()?, &values).and_then(|value| self.intern(&value));
        tester.spent += result.map_or(MAX_VALUE, |id| self.values[id].1) / 8;
        self.results.insert(key, result);
        result
    }

    fn intern(&mut self, value: &Value) -> Option<ValueId> {
        self.intern_within(value, &mut { MAX_VALUE })
    }

    fn intern_within(&mut self, value: &Value, room: &mut usize) -> Option<ValueId> {
        let before = std::mem::replace(room, room.checked_sub(1)?);
        let content = match value {
            Value::Number(number) if number.bits() < 64 => Content::Number(number.clone()),
            Value::Tag(_, tag) => Content::Data(*tag, Vec::new()),
            Value::Data(node) => {
                let parts = node.arguments.iter().map(|part| deep(|| self.intern_within(part, room)));
                Content::Data(node.tag, parts.collect::<Option<_>>()?)
            }
            Value::Closure(_) => Content::Function(value.address()),
            _ => return None,
        };
        let id = *self.ids.entry(content).or_insert(self.values.len());
        self.values.extend((id == self.values.len()).then(|| (value.clone(), before - *room)));
        Some(id)
    }
}

impl Bank {
    fn add(&mut self, ty: &Type, behaviour: Behaviour, term: impl FnOnce() -> Term) {
        if behaviour.iter().flatten().count() < SAMPLES / 2 {
            return;
        }
        let class = *self.by_behaviour.entry((kind_of(ty), behaviour)).or_insert(self.classes.len());
        if class == self.classes.len() {
            self.classes.push(Class { ty: ty.clone(), behaviour, terms: Vec::new() });
            self.by_size.last_mut().into_iter().for_each(|newest| newest.push(class));
        }
        let terms = &mut self.classes[class].terms;
        terms.extend((terms.len() < MAX_EQUALS).then(term));
    }

    /// Each way to go on from `chosen` with classes of these types, whose sizes have this sum.
    fn choose(&self, types: &[Type], size: usize, chosen: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
        let Some((first, rest)) = types.split_first() else { return found.extend((size == 0).then(|| chosen.clone())) };
        for own in if rest.is_empty() { size } else { 1 }..=size {
            for &class in self.by_size[own].iter().filter(|&&class| self.classes[class].ty.fits(first)) {
                if self.terms + found.len() < MAX_TERMS {
                    chosen.push(class);
                    self.choose(rest, size - own, chosen, found);
                    chosen.pop();
                }
            }
        }
    }
}

/// The top of a term, with a variable for each part that is cut off.
#[derive(Clone)]
struct Top {
    term: Term,
    symbols: usize,
    cuts: Vec<(Var, Term)>,
}

/// Each top of `term` that keeps its head, and at most `room` symbols.
fn tops(signature: &Signature, term: &Term, room: usize) -> Vec<Top> {
    let (head, arguments) = term.spine();
    let is_symbol = matches!(
        head.kind(),
        Kind::Number(_) | Kind::Const(Const::Defined(_) | Const::Constructor(..) | Const::Primitive(_), _)
    );
    let mut found =
        Vec::from_iter((is_symbol && room > 0).then(|| Top { term: head.clone(), symbols: 1, cuts: Vec::new() }));
    for argument in arguments.into_iter().take(if found.is_empty() { 0 } else { usize::MAX }) {
        let Ok(ty) = signature.type_of(argument) else { return Vec::new() };
        let var = Var::new("x", if ty == Type::POS && argument.as_var().is_none() { Type::NAT } else { ty });
        let cut = Top { term: var.term(), symbols: 0, cuts: vec![(var, argument.clone())] };
        let choices = [vec![cut], tops(signature, argument, room - 1)].concat();
        let joined = found.iter().flat_map(|top| choices.iter().map(move |part| (top, part)));
        let fitting = joined.filter(|(top, part)| top.symbols + part.symbols <= room).take(MAX_LEFT_SIDES);
        found = Vec::from_iter(fitting.map(|(top, part)| Top {
            term: top.term.apply([part.term.clone()]),
            symbols: top.symbols + part.symbols,
            cuts: [&top.cuts[..], &part.cuts].concat(),
        }));
    }
    found
}

/// The tops of a call as functions of their variables, also with one variable for the parts that are the same.
fn left_sides(signature: &Signature, call: &Term) -> Vec<Term> {
    let mut sides = Vec::new();
    for Top { term, cuts, .. } in tops(signature, call, MAX_SYMBOLS) {
        let first = |part: &Term| cuts.iter().find(|cut| cut.1 == *part).map(|cut| cut.0.term());
        let shared = term.map_vars(&|var| first(&cuts.iter().find(|cut| cut.0 == *var)?.1));
        for side in [term, shared] {
            let mut vars: Vec<Var> = cuts.iter().map(|cut| cut.0.clone()).filter(|var| side.mentions(var)).collect();
            // So that few lists of types come up.
            vars.sort_by_cached_key(|var| format!("{:?}", var.ty()));
            let function = Term::lambdas(&vars, &side);
            sides.extend((vars.len() <= MAX_VARIABLES && signature.type_of(&function).is_ok()).then_some(function));
        }
    }
    sides
}
