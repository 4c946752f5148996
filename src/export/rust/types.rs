//! Types in Rust, and the declarations of algebras.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{block, call};
use crate::{
    export::{
        names::{Names, Style},
        program::Program,
    },
    kernel::{AlgebraId, Type, TypeVar},
};

const RESERVED: &str = "Self Num Fun Vec Box Option Some None Result Ok Err Clone Debug PartialEq From String Iterator \
    T1 T2 T3 T4 T5 T6 T7 T8 T9";

const LIST_CONVERSIONS: &str = "\
impl<T1> From<Vec<T1>> for LIST<T1> {
    fn from(items: Vec<T1>) -> Self {
        items.into_iter().rfold(Self::Nil, |rest, item| Self::Cons(item, rest.into()))
    }
}

impl<T1> LIST<T1> {
    #[allow(dead_code)]
    pub fn iter(&self) -> impl Iterator<Item = &T1> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let Self::Cons(item, next) = rest else { return None };
            rest = next;
            Some(item)
        })
    }
}";

pub struct Types<'p> {
    program: &'p Program<'p>,
    names: FxHashMap<AlgebraId, (String, Vec<String>)>,
    /// The type parameters that some field holds. Rust allows an enum no others.
    held: FxHashSet<(AlgebraId, usize)>,
}

pub fn generics(names: impl IntoIterator<Item = String>) -> String {
    let names: Vec<String> = names.into_iter().collect();
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}

impl<'p> Types<'p> {
    pub fn new(program: &'p Program<'p>) -> Self {
        let (algebras, mut taken) = (&program.algebras, Names::reserving(RESERVED));
        if program.has_coinductive_data() {
            taken.fresh("Lazy", Style::Upper);
        }
        let name = |id: &AlgebraId| {
            let mut variants = Names::reserving("Self");
            let constructors =
                program.constructors(*id).iter().map(|it| variants.fresh(&it.name, Style::Upper)).collect();
            (*id, (taken.fresh(&program.signature.algebra(*id).name, Style::Upper), constructors))
        };
        let (names, held) =
            (algebras.iter().map(name).collect(), [0, 1].map(|index| (AlgebraId::PAIR, index)).into_iter().collect());
        let mut types = Self { program, names, held };
        loop {
            let parameters = algebras
                .iter()
                .flat_map(|&id| types.parameters(id).iter().enumerate().map(move |(index, var)| (id, index, var)));
            let mut new = parameters.filter(|(id, index, _)| !types.held.contains(&(*id, *index)));
            let found = new.find(|(id, _, var)| program.fields(*id).any(|field| types.shows(field, var)));
            let Some((id, index, _)) = found else { return types };
            types.held.insert((id, index));
        }
    }

    fn parameters(&self, id: AlgebraId) -> &'p [TypeVar] {
        &self.program.signature.algebra(id).type_parameters
    }

    fn held<'t>(&self, id: AlgebraId, types: &'t [Type]) -> Vec<&'t Type> {
        types.iter().enumerate().filter(|(index, _)| self.held.contains(&(id, *index))).map(|(_, ty)| ty).collect()
    }

    /// Whether the Rust type for `ty` mentions the variable.
    pub fn shows(&self, ty: &Type, var: &TypeVar) -> bool {
        match ty {
            Type::Var(own) => own == var,
            Type::Arrow(from, to) => self.shows(from, var) || self.shows(to, var),
            Type::Algebra(id, types) => self.held(*id, types).into_iter().any(|ty| self.shows(ty, var)),
            Type::Number(_) | Type::Formula(_) => false,
        }
    }

    /// Callers name algebras and never type parameters, so these give way. No algebra is spelt with an underscore.
    fn parameter(&self, position: usize) -> String {
        let name = format!("T{}", position + 1);
        if self.names.values().any(|(algebra, _)| *algebra == name) { name + "_" } else { name }
    }

    /// `scope` has the type variables that are in force.
    pub fn text(&self, ty: &Type, scope: &[TypeVar]) -> String {
        let part = |ty: &Type| self.text(ty, scope);
        match ty {
            Type::Var(var) => self.parameter(scope.iter().position(|other| other == var).unwrap_or(0)),
            Type::Arrow(from, to) => format!("Fun<{}, {}>", part(from), part(to)),
            Type::Algebra(AlgebraId::BOOLE, _) => "bool".to_owned(),
            Type::Algebra(AlgebraId::UNIT | AlgebraId::PAIR, types) => {
                format!("({})", types.iter().map(part).collect::<Vec<_>>().join(", "))
            }
            Type::Algebra(id, types) if self.program.is_coinductive(*id) => {
                format!("Lazy<{}>", self.enumeration(*id, types, scope))
            }
            Type::Algebra(id, types) => self.enumeration(*id, types, scope),
            Type::Number(_) | Type::Formula(_) => "Num".to_owned(),
        }
    }

    fn enumeration(&self, id: AlgebraId, types: &[Type], scope: &[TypeVar]) -> String {
        self.names[&id].0.clone() + &generics(self.held(id, types).into_iter().map(|ty| self.text(ty, scope)))
    }

    /// The path of a constructor, as a pattern has it.
    pub fn variant(&self, id: AlgebraId, index: usize) -> String {
        format!("{}::{}", self.names[&id].0, self.names[&id].1[index])
    }

    /// The path of a constructor, with the type arguments unless its fields tell them.
    pub fn constructor(&self, id: AlgebraId, types: &[Type], index: usize, scope: &[TypeVar]) -> String {
        let fields = &self.program.constructors(id)[index].fields;
        let mut held =
            self.parameters(id).iter().enumerate().filter(|(position, _)| self.held.contains(&(id, *position)));
        if held.all(|(_, var)| fields.iter().any(|field| self.shows(&field.ty, var))) {
            return self.variant(id, index);
        }
        let arguments = generics(self.held(id, types).into_iter().map(|ty| self.text(ty, scope)));
        format!("{}::{arguments}::{}", self.names[&id].0, self.names[&id].1[index])
    }

    /// Whether a field is behind an `Rc`, because it leads back to its own algebra, and no `Lazy` is in the way.
    pub fn is_boxed(&self, id: AlgebraId, constructor: usize, position: usize) -> bool {
        let ty = &self.program.constructors(id)[constructor].fields[position].ty;
        !matches!(ty, Type::Arrow(..))
            && !self.program.is_coinductive(id)
            && self.program.reachable(std::slice::from_ref(ty)).contains(&id)
    }

    /// The ways to and from iterators, for a coinductive algebra of an item and the rest, or else an end.
    fn iteration(&self, id: AlgebraId, types: &[Type]) -> Option<String> {
        let (scope, constructors) = (self.parameters(id), self.program.constructors(id));
        let (ends, links): (Vec<_>, Vec<_>) =
            (0..constructors.len()).partition(|&it| constructors[it].fields.is_empty());
        let (&[link], [] | [_]) = (&links[..], &ends[..]) else { return None };
        let [item, rest] = &constructors[link].fields[..] else { return None };
        (self.program.is_coinductive(id) && rest.ty == Type::Algebra(id, types.into())).then_some(())?;
        let bounds = generics(self.held(id, types).into_iter().map(|ty| self.text(ty, scope) + ": Clone + 'static"));
        let (own, item, link) =
            (self.enumeration(id, types, scope), self.text(&item.ty, scope), self.variant(id, link));
        let (otherwise, end) = match ends.first() {
            Some(&end) => (" else { return None }", self.variant(id, end)),
            None => ("", "panic!(\"the items of an endless stream have run out\")".to_owned()),
        };
        Some(format!(
            "

impl{bounds} Iterator for Lazy<{own}> {{
    type Item = {item};

    fn next(&mut self) -> Option<{item}> {{
        let {link}(item, rest) = self.force().clone(){otherwise};
        *self = rest;
        Some(item)
    }}
}}

impl{bounds} {own} {{
    /// Takes each item when its cell is first needed.
    #[allow(dead_code)]
    pub fn of(mut items: impl Iterator<Item = {item}> + 'static) -> Lazy<Self> {{
        Lazy::new(move || match items.next() {{
            Some(item) => {link}(item, Self::of(items)),
            None => {end},
        }})
    }}
}}"
        ))
    }

    pub fn declarations(&self) -> Vec<String> {
        let declare = |&id: &AlgebraId| {
            let (scope, (name, variants)) = (self.parameters(id), &self.names[&id]);
            let variant = |(index, name): (usize, &String)| {
                let fields = self.program.constructors(id)[index].fields.iter().enumerate().map(|(position, field)| {
                    let ty = self.text(&field.ty, scope);
                    if self.is_boxed(id, index, position) { format!("std::rc::Rc<{ty}>") } else { ty }
                });
                let fields: Vec<String> = fields.collect();
                if fields.is_empty() { format!("{name},") } else { call(name, &fields) + "," }
            };
            let types: Vec<Type> = scope.iter().cloned().map(Type::Var).collect();
            let derived = if self.program.is_plain_data(id) { "Clone, Debug, PartialEq" } else { "Clone" };
            let head =
                format!("#[allow(dead_code)]\n#[derive({derived})]\npub enum {}", self.enumeration(id, &types, scope));
            let conversions =
                (Some(id) == self.program.list).then(|| format!("\n\n{}", LIST_CONVERSIONS.replace("LIST", name)));
            block(&head, &variants.iter().enumerate().map(variant).collect::<Vec<_>>().join("\n"))
                + &conversions.or_else(|| self.iteration(id, &types)).unwrap_or_default()
        };
        self.program.algebras.iter().map(declare).collect()
    }
}
