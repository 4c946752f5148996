//! From constants to a program of named functions.

use rustc_hash::FxHashMap;

use super::{
    Language, Refusal, Request,
    inhabitants::Inhabitants,
    loops::{Specialised, specialise},
    numerals::as_comparison,
    placeholders::with_placeholders,
    program::{Expr, Function, FunctionId, Program, Timing},
    repeats,
    rules::{Recursion, calls, constants},
    stored,
};
use crate::{
    derived::build::{arguments as fresh_arguments, fields, inhabitant, terms, type_vars},
    kernel::{Algebra, AlgebraId, Body, Const, ConstantId, Kind, Side, Signature, Term, Type, TypeMap, Var},
};

pub const MAX_DEPTH: usize = 1000;
/// Specialising copies the steps, so nested recursions can multiply. Past this many functions, calls stay general.
const MAX_SPECIALISED: usize = 500;

type Lowered = Result<Expr, Refusal>;

/// A function that is to be called: the arguments that every call starts with, and how many follow.
#[derive(Clone)]
struct Callee {
    id: FunctionId,
    types: Vec<Type>,
    captured: Vec<Var>,
    arity: usize,
}

/// A function whose body is still a term.
type Draft = Function<Term>;

/// The copies of a function that needs an `Inhabitant`, one for each instance of its type variables.
#[derive(Clone, Copy, PartialEq)]
enum Instances {
    None,
    /// The general function stays, for a language in which a host can call helpers.
    Beside,
    Instead,
}

struct Lowering<'s> {
    signature: &'s Signature,
    instances: Instances,
    inhabitants: Inhabitants<'s>,
    drafts: Vec<Draft>,
    constants: FxHashMap<(ConstantId, Vec<Type>), FunctionId>,
    /// The variables that stand for specialised functions.
    locals: FxHashMap<Var, Callee>,
    current: FunctionId,
    depth: usize,
}

pub fn program<'s>(request: &Request<'s>, language: Language) -> Result<Program<'s>, Refusal> {
    // Names that clash are numbered in order. A host's code depends on that order, so instances must not disturb it.
    let algebras = plain(request, Instances::None, Vec::new())?.algebras;
    if language != Language::Rust {
        return plain(request, Instances::Beside, algebras);
    }
    let program = plain(request, Instances::Instead, algebras)?;
    if !has_absurd(&program) {
        return Ok(program);
    }
    // Rust stops at an `Absurd`, so it may meet one only in what it hands to its caller.
    let (mut lowering, mut conversions) = (Lowering::new(request.signature, Instances::Instead), Vec::new());
    for (id, (entry, root)) in request.entries.iter().zip(&program.functions).enumerate() {
        let alone = Request { entries: std::slice::from_ref(entry), ..*request };
        if !has_absurd(&plain(&alone, Instances::Instead, Vec::new())?) {
            lowering.function(entry.function, lowering.own_types(entry.function))?;
            continue;
        }
        let (body, own) = with_placeholders(request.signature, &mut lowering.inhabitants, entry.function, root)?;
        let Function { name, type_parameters, parameters, result, timing, .. } = root.clone();
        lowering.drafts.push(Draft { name, type_parameters, parameters, result, timing, body });
        conversions.extend(own.into_iter().map(|conversion| (id, conversion)));
    }
    for (id, conversion) in conversions {
        lowering.current = id;
        let is_endless = request.signature.is_coinductive(&conversion.result);
        let timing = if is_endless { Timing::WhenObserved } else { Timing::AtOnce };
        lowering.add_local(conversion, Vec::new(), timing, "Conversion");
    }
    lowering.finish(request, program.algebras)
}

fn plain<'s>(request: &Request<'s>, instances: Instances, algebras: Vec<AlgebraId>) -> Result<Program<'s>, Refusal> {
    let mut lowering = Lowering::new(request.signature, instances);
    for entry in request.entries {
        lowering.function(entry.function, lowering.own_types(entry.function))?;
    }
    lowering.finish(request, algebras)
}

fn has_absurd(program: &Program) -> bool {
    let mut is_found = false;
    program.functions.iter().for_each(|it| it.body.visit(&mut |expr| is_found |= matches!(expr, Expr::Absurd(_))));
    is_found
}

/// A user's file may be called `prelude` too, and give `Nil` another meaning.
fn is_list(signature: &Signature, id: AlgebraId) -> bool {
    let Algebra { type_parameters, constructors, .. } = signature.algebra(id);
    let ([item], [nil, cons]) = (&type_parameters[..], &constructors[..]) else { return false };
    let fields = [Type::Var(item.clone()), Type::Algebra(id, [Type::Var(item.clone())].into())];
    (&*nil.name, &*cons.name) == ("Nil", "Cons")
        && nil.fields.is_empty()
        && cons.fields.iter().map(|it| &it.ty).eq(&fields)
}

/// The variables of a term's leading lambdas, and its body.
fn opened(term: &Term) -> (Vec<Var>, Term) {
    let (mut vars, mut body) = (Vec::new(), term.clone());
    while let Kind::Lambda(binder, inner) = body.kind() {
        vars.push(binder.fresh());
        body = inner.instantiate(&vars[vars.len() - 1].term());
    }
    (vars, body)
}

fn is_atom(term: &Term) -> bool {
    matches!(term.kind(), Kind::Free(_) | Kind::Bound(_) | Kind::Number(_))
}

impl<'s> Lowering<'s> {
    fn new(signature: &'s Signature, instances: Instances) -> Self {
        let (drafts, constants, locals) = Default::default();
        let inhabitants = Inhabitants::new(signature);
        Self { signature, instances, inhabitants, drafts, constants, locals, current: 0, depth: 0 }
    }

    /// Lowers the drafts, and those that they lead to. The given algebras are declared first.
    fn finish(mut self, request: &Request<'s>, algebras: Vec<AlgebraId>) -> Result<Program<'s>, Refusal> {
        let (signature, mut functions) = (self.signature, Vec::new());
        self.drafts.iter_mut().zip(request.entries).for_each(|(draft, entry)| draft.name = entry.name.clone());
        while let Some(Draft { name, type_parameters, parameters, result, timing, body }) =
            self.drafts.get(functions.len()).cloned()
        {
            self.current = functions.len();
            functions.push(Function { name, type_parameters, parameters, result, timing, body: self.lower(&body)? });
        }
        let list = request.list.filter(|id| is_list(signature, *id));
        repeats::share(&mut functions);
        let remembering = stored::remembering(&functions);
        Ok(Program { signature, list, entries: request.entries, functions, algebras, remembering }.with_all_algebras())
    }

    fn own_types(&self, id: ConstantId) -> Vec<Type> {
        self.signature.constant(id).type_parameters.iter().cloned().map(Type::Var).collect()
    }

    /// The function that serves a constant at these types.
    fn callee(&mut self, id: ConstantId, types: &[Type]) -> Result<Callee, Refusal> {
        let open: Vec<Type> = type_vars(types).into_iter().map(Type::Var).collect();
        let (id, types) = if self.instances != Instances::None && open != types && self.inhabitants.are_needed_by(id)? {
            types.iter().try_for_each(|ty| self.inhabitants.pay_for(ty))?;
            if self.instances == Instances::Beside {
                self.function(id, self.own_types(id))?;
            }
            (self.function(id, types.to_vec())?, open)
        } else {
            (self.function(id, self.own_types(id))?, types.to_vec())
        };
        Ok(Callee { id, types, captured: Vec::new(), arity: self.drafts[id].parameters.len() })
    }

    fn function(&mut self, id: ConstantId, instance: Vec<Type>) -> Result<FunctionId, Refusal> {
        let (constant, head) = (self.signature.constant(id), Term::constant(Const::Defined(id), instance.clone()));
        let key = (id, instance);
        if let Some(known) = self.constants.get(&key) {
            return Ok(*known);
        }
        let map = TypeMap(&constant.type_parameters, &key.1);
        let (parameters, body) = match (&constant.body, Recursion::of(self.signature, &head)) {
            (Body::Definition(body), _) => opened(&body.substitute_types(map)),
            (_, Some(Recursion { parameters, this, body, .. })) => (parameters, body.substitute(&[this], &[head])),
            _ => return Err(Refusal::Opaque(constant.name.clone())),
        };
        let result = map.apply(constant.ty.after(parameters.len()).unwrap_or(&constant.ty));
        let suffix = if key.1 == self.own_types(id) { "" } else { "Instance" };
        let (name, type_parameters) = (format!("{}{suffix}", constant.name).into(), type_vars(&key.1));
        let waits = constant.is_corecursive || parameters.is_empty() && self.signature.is_coinductive(&result);
        let timing = if waits { Timing::WhenObserved } else { Timing::AtOnce };
        self.drafts.push(Draft { name, type_parameters, parameters, result, timing, body });
        Ok(*self.constants.entry(key).or_insert(self.drafts.len() - 1))
    }

    /// An element of a coinductive type, which has the first constructor all the way.
    fn endless(&mut self, ty: &Type) -> Expr {
        let type_parameters = type_vars([ty]);
        let types = type_parameters.iter().cloned().map(Type::Var).collect();
        let id = self.constants.entry((ConstantId::INHABITANT, vec![ty.clone()])).or_insert_with(|| {
            let parts: Vec<_> = fields(self.signature, ty)[0].iter().map(|it| inhabitant(it.ty().clone())).collect();
            let (name, result, body) = ("InhabitantInstance".into(), ty.clone(), Term::construct(ty, 0, &parts));
            let timing = Timing::WhenObserved;
            self.drafts.push(Draft { name, type_parameters, parameters: Vec::new(), result, timing, body });
            self.drafts.len() - 1
        });
        Expr::Call(*id, types, Vec::new())
    }

    /// Makes a function of a specialised recursion and the variables that it mentions.
    fn lift(&mut self, function: Recursion, suffix: &str) -> Term {
        let (mut captured, this) = (Vec::new(), function.this.clone());
        function.body.for_each_var(&mut |var| {
            let own = self.locals.get(var).map_or(std::slice::from_ref(var), |callee| &callee.captured);
            for var in own.iter().filter(|var| **var != this && !function.parameters.contains(var)) {
                if !captured.contains(var) {
                    captured.push(var.clone());
                }
            }
        });
        self.add_local(function, captured, Timing::AtOnce, suffix);
        this.term()
    }

    fn add_local(&mut self, function: Recursion, captured: Vec<Var>, timing: Timing, suffix: &str) {
        let Recursion { parameters, result, this, body } = function;
        let parent = &self.drafts[self.current];
        let (name, type_parameters) = (format!("{}{suffix}", parent.name).into(), parent.type_parameters.clone());
        let (types, all) =
            (type_parameters.iter().cloned().map(Type::Var).collect(), [&captured[..], &parameters].concat());
        self.locals.insert(this, Callee { id: self.drafts.len(), types, captured, arity: parameters.len() });
        self.drafts.push(Draft { name, type_parameters, parameters: all, result, timing, body });
    }

    /// A call of a recursion operator, as one of a function that has the steps built in.
    fn with_steps_built_in(&mut self, id: ConstantId, head: &Term, arguments: &[Term]) -> Option<Term> {
        let old = Recursion::strict(self.signature, head)
            .filter(|old| old.hands_on_results() && old.parameters.len() <= arguments.len())?;
        // Rules that lead back to the constant by another way would be specialised for ever.
        constants(&old.body).iter().all(|(other, _)| *other < id).then_some(())?;
        let own_calls = calls(&old.body, &old.this);
        let is_step = |index: usize| {
            let is_kept =
                own_calls.iter().all(|call| call.get(index).and_then(|it| it.as_var()) == Some(&old.parameters[index]));
            is_kept && matches!(arguments[index].kind(), Kind::Lambda(..))
        };
        let (steps, others): (Vec<usize>, Vec<usize>) = (0..old.parameters.len()).partition(|&index| is_step(index));
        let pick = |indices: &[usize]| indices.iter().map(|&index| old.parameters[index].clone()).collect::<Vec<_>>();
        let this = Var::new(
            old.this.name().clone(),
            Type::arrows(pick(&others).iter().map(|var| var.ty().clone()), old.result.clone()),
        );
        let body = old.body.substitute(
            std::slice::from_ref(&old.this),
            &[Term::lambdas(&old.parameters, &this.term().apply(terms(&pick(&others))))],
        );
        let values: FxHashMap<Var, &Term> =
            pick(&steps).into_iter().zip(steps.iter().map(|&index| &arguments[index])).collect();
        // The steps stay applied lambdas, so that an induction hypothesis is computed once.
        let body = body.replace(&mut |part, _| values.get(part.as_var()?).map(|step| (*step).clone()));
        let extra: Vec<Var> =
            fresh_arguments(&old.result).into_iter().take(waiting_arguments(self.signature, &body)).collect();
        let result = old.result.after(extra.len())?.clone();
        let function = Recursion {
            parameters: [pick(&others), extra.clone()].concat(),
            result,
            this,
            body: body.apply(terms(&extra)),
        };
        let given = others.iter().map(|&index| &arguments[index]).chain(&arguments[old.parameters.len()..]);
        (!steps.is_empty()).then(|| self.lift(function, "Recursion").apply(given.cloned()))
    }

    /// The call as one of a new function, which knows some of the arguments.
    fn specialised(&mut self, id: ConstantId, head: &Term, arguments: &[Term]) -> Option<Term> {
        (self.locals.len() < MAX_SPECIALISED).then_some(())?;
        self.with_steps_built_in(id, head, arguments).or_else(|| {
            let Specialised { function, arguments } = specialise(self.signature, &head.apply(arguments.to_vec()))?;
            Some(self.lift(function, "Loop").apply(arguments))
        })
    }

    fn lower(&mut self, term: &Term) -> Lowered {
        self.depth += 1;
        let (head, arguments) = term.spine();
        let arguments: Vec<Term> = arguments.into_iter().cloned().collect();
        let lowered = if self.depth > MAX_DEPTH { Err(Refusal::TooDeep) } else { self.application(head, &arguments) };
        self.depth -= 1;
        lowered
    }

    fn all(&mut self, terms: &[Term]) -> Result<Vec<Expr>, Refusal> {
        terms.iter().map(|term| self.lower(term)).collect()
    }

    fn applied(&mut self, function: Expr, arguments: &[Term]) -> Lowered {
        Ok(self
            .all(arguments)?
            .into_iter()
            .fold(function, |function, argument| Expr::Apply(function.into(), argument.into())))
    }

    fn application(&mut self, head: &Term, arguments: &[Term]) -> Lowered {
        let (constant, types) = match (head.kind(), arguments) {
            (Kind::Const(constant, types), _) => (*constant, types),
            (Kind::Number(number), _) => return Ok(Expr::Number(number.clone())),
            (Kind::Lambda(binder, body), []) => {
                let var = binder.fresh();
                return Ok(Expr::Lambda(var.clone(), self.lower(&body.instantiate(&var.term()))?.into()));
            }
            (Kind::Lambda(_, body), [value, rest @ ..]) if self.is_free_to_copy(value) => {
                return self.lower(&body.instantiate(value).apply(rest.to_vec()));
            }
            (Kind::Lambda(binder, body), [value, rest @ ..]) => {
                let var = binder.fresh();
                let body = self.lower(&body.instantiate(&var.term()).apply(rest.to_vec()))?;
                return Ok(if body.uses(&var) == 0 { body } else { bind(var, self.lower(value)?, body, self.current) });
            }
            (Kind::Free(var), _) => {
                return match self.locals.get(var).cloned() {
                    Some(callee) => self.call(head, callee, arguments),
                    None => self.applied(Expr::Var(var.clone()), arguments),
                };
            }
            (Kind::Bound(_) | Kind::App(..), _) => unreachable!("lambdas are opened, and a head is no application"),
        };
        match constant {
            Const::Primitive(primitive) => {
                Ok(Expr::Primitive(primitive, types.first().cloned().unwrap_or(Type::RAT), self.all(arguments)?))
            }
            Const::Let => self.lower(&arguments[1].apply([&arguments[..1], &arguments[2..]].concat())),
            Const::Case if let Some(comparison) = as_comparison(types, arguments) => self.lower(&comparison),
            Const::Case => self.case(&types[0], arguments),
            Const::Constructor(id, index) => {
                let arity = self.signature.algebra(id).constructors[index].fields.len();
                self.saturated(head, arity, arguments, |fields| {
                    Expr::Construct(Type::Algebra(id, types.clone()), index, fields)
                })
            }
            Const::Defined(ConstantId::INHABITANT) if let Type::Var(_) = types[0] => Ok(Expr::Absurd(types[0].clone())),
            Const::Defined(ConstantId::INHABITANT) => {
                let element = self.inhabitants.element(&types[0])?;
                if element == *head {
                    Ok(self.endless(&types[0]))
                } else {
                    self.lower(&element.apply(arguments.to_vec()))
                }
            }
            Const::Defined(id @ (ConstantId::LEFT | ConstantId::RIGHT)) => {
                let side = if id == ConstantId::LEFT { Side::Left } else { Side::Right };
                self.saturated(head, 1, arguments, |mut pair| Expr::Project(side, pair.remove(0).into()))
            }
            Const::Defined(id) if let Some(call) = self.specialised(id, head, arguments) => self.lower(&call),
            Const::Defined(id) => {
                let callee = self.callee(id, types)?;
                self.call(head, callee, arguments)
            }
            Const::Connective(_) | Const::Predicate(_) => unreachable!("a program holds no formula"),
        }
    }

    /// Whether a value costs nothing: an atom, a specialised function that lacks arguments, or a lambda round a call.
    fn is_free_to_copy(&self, value: &Term) -> bool {
        let (vars, body) = opened(value);
        let (head, arguments) = body.spine();
        let waits =
            head.as_var().and_then(|var| self.locals.get(var)).is_some_and(|callee| arguments.len() < callee.arity);
        let is_direct = is_atom(head) && arguments.iter().all(|argument| is_atom(argument));
        // Such a lambda is applied by substitution, so it must use each argument once.
        let is_linear =
            vars.iter().all(|var| arguments.iter().filter(|argument| argument.as_var() == Some(var)).count() == 1);
        is_atom(value) || is_direct && (waits || !vars.is_empty()) && is_linear
    }

    fn call(&mut self, head: &Term, Callee { id, types, captured, arity }: Callee, arguments: &[Term]) -> Lowered {
        self.saturated(head, arity, arguments, |own| {
            Expr::Call(id, types, captured.into_iter().map(Expr::Var).chain(own).collect())
        })
    }

    /// Builds from the first `arity` arguments. If some are missing, it makes a lambda for them.
    fn saturated(
        &mut self,
        head: &Term,
        arity: usize,
        arguments: &[Term],
        build: impl FnOnce(Vec<Expr>) -> Expr,
    ) -> Lowered {
        if let Some((own, rest)) = arguments.split_at_checked(arity) {
            let full = build(self.all(own)?);
            return self.applied(full, rest);
        }
        let vars: Vec<Var> = self
            .signature
            .type_of(head)
            .map(|ty| fresh_arguments(&ty))
            .unwrap_or_default()
            .into_iter()
            .take(arity)
            .collect();
        self.lower(&Term::lambdas(&vars, &head.apply(terms(&vars))).apply(arguments.to_vec()))
    }

    fn case(&mut self, ty: &Type, arguments: &[Term]) -> Lowered {
        let constructors = self.signature.constructors(ty).unwrap_or_default();
        let (branches, rest) = arguments[1..].split_at(constructors.len());
        let (inside, outside) = rest.split_at(rest.iter().take_while(|argument| is_atom(argument)).count());
        let branches = constructors.iter().zip(branches).map(|(constructor, branch)| {
            let (named, mut fields) =
                (opened(branch).0, constructor.fields.iter().map(|field| field.fresh()).collect::<Vec<_>>());
            fields
                .iter_mut()
                .zip(named)
                .for_each(|(field, named)| *field = Var::new(named.name().clone(), field.ty().clone()));
            Ok((fields.clone(), self.lower(&branch.beta(terms(&fields)).apply(inside.to_vec()))?))
        });
        let branches = branches.collect::<Result<_, _>>()?;
        let case = Expr::Case(self.lower(&arguments[0])?.into(), ty.clone(), branches);
        self.applied(case, outside)
    }
}

/// How many more arguments every branch of a recursion takes before it does any work.
fn waiting_arguments(signature: &Signature, body: &Term) -> usize {
    let (head, arguments) = body.spine();
    let Kind::Const(Const::Case, types) = head.kind() else {
        return opened(head).0.len().saturating_sub(arguments.len());
    };
    let branches = fields(signature, &types[0]).into_iter().zip(&arguments[1..]);
    branches.map(|(fields, branch)| waiting_arguments(signature, &branch.beta(terms(&fields)))).min().unwrap_or(0)
}

/// A `let`. A recursive call is put off to the branches that need it, as the evaluator does.
fn bind(var: Var, value: Expr, body: Expr, current: FunctionId) -> Expr {
    let is_recursion = matches!(value, Expr::Call(id, ..) if id == current);
    match body {
        body if body.uses(&var) == 0 => body,
        Expr::Case(subject, ty, branches)
            if is_recursion && subject.uses(&var) == 0 && !branches.iter().all(|(_, body)| needs(body, &var)) =>
        {
            let branches =
                branches.into_iter().map(|(fields, body)| (fields, bind(var.clone(), value.clone(), body, current)));
            Expr::Case(subject, ty, branches.collect())
        }
        Expr::Let(other, first, rest) if is_recursion && first.uses(&var) == 0 && !needs(&rest, &var) => {
            Expr::Let(other, first, bind(var, value, *rest, current).into())
        }
        body if body.is(&var) => value,
        body => Expr::Let(var, value.into(), body.into()),
    }
}

/// Whether every way through an expression uses the variable.
fn needs(expr: &Expr, var: &Var) -> bool {
    match expr {
        Expr::Case(subject, _, branches) => needs(subject, var) || branches.iter().all(|(_, body)| needs(body, var)),
        _ => expr.is(var) || expr.parts().into_iter().any(|part| needs(part, var)),
    }
}
