//! What each file declares.

use rustc_hash::FxHashMap;

use super::{Family, Unfolding};
use crate::{
    kernel::{
        AlgebraId, Const, ConstantId, Fact, Name, Numeric, PredicateId, Primitive, Signature, Statement, Term,
        TheoremId, Type, Var,
    },
    print::Notation,
    syntax::{Span, ast::Visibility},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(usize);

/// Names from a greater provenance hide those from a lesser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provenance {
    Bundled,
    User,
}

/// Something that can be cited in a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactRef {
    Theorem(TheoremId),
    Clause(PredicateId, usize),
}

impl FactRef {
    /// A clause is general in all the parameters of its predicate, data included.
    pub fn statement(self, signature: &Signature) -> Statement {
        let (id, index) = match self {
            Self::Theorem(id) => return signature.theorem(id).statement.clone(),
            Self::Clause(id, index) => (id, index),
        };
        let predicate = signature.predicate(id);
        let head = Term::constant(Const::Predicate(id), predicate.type_parameters.iter().cloned().map(Type::Var));
        let this = head.apply(predicate.parameters.iter().map(Var::term));
        Statement {
            type_parameters: predicate.type_parameters.clone(),
            parameters: predicate.parameters.clone(),
            formula: predicate.clauses[index].formula.substitute(std::slice::from_ref(&predicate.this), &[this]),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Constant(Const),
    /// A constructor of `nat` or `pos`.
    Numeral(Numeric, usize),
    Fact(FactRef),
    Type(Type),
    Algebra(AlgebraId),
    /// Its declaration has an error.
    Broken,
    /// A generated name whose generation failed, and why.
    Unavailable(String),
}

/// Types have names of their own, so `def list` hides no type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Terms,
    Types,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub meaning: Meaning,
    /// `None` for what is built in.
    pub span: Option<Span>,
    pub visibility: Visibility,
}

pub struct Module {
    /// What follows `@` in a qualified name.
    pub name: Name,
    pub provenance: Provenance,
    /// All that it imports, directly or not.
    pub imports: Vec<ModuleId>,
    /// Whether an import failed, so that unknown names are no news.
    pub lacks_import: bool,
    /// That of the declaration being checked.
    pub visibility: Visibility,
    pub(super) terms: FxHashMap<Name, Entry>,
    pub(super) types: FxHashMap<Name, Entry>,
    pub(super) notations: Vec<(Notation, Const, Visibility)>,
    pub(super) rules: Vec<(FactRef, Visibility)>,
    pub(super) var_types: FxHashMap<Name, Type>,
    pub(super) families: Vec<Family>,
    /// The functions that recurse by a measure.
    pub unfoldings: FxHashMap<ConstantId, Unfolding>,
    /// In the order of their declarations.
    pub theorems: Vec<TheoremId>,
}

impl Module {
    pub(super) fn names(&self, namespace: Namespace) -> &FxHashMap<Name, Entry> {
        if namespace == Namespace::Terms { &self.terms } else { &self.types }
    }

    pub(super) fn insert(&mut self, namespace: Namespace, name: Name, meaning: Meaning, span: Option<Span>) {
        let names = if namespace == Namespace::Terms { &mut self.terms } else { &mut self.types };
        names.insert(name, Entry { meaning, span, visibility: self.visibility });
    }
}

pub struct Modules(Vec<Module>);

impl Modules {
    /// Holds the names of the built-ins, and of generated helpers. Every module imports it.
    pub const BUILT_IN: ModuleId = ModuleId(0);

    pub fn new(signature: &Signature) -> Self {
        let mut modules = Self(Vec::new());
        modules.add("prelude".into(), Provenance::Bundled);
        let module = &mut modules.0[0];
        module.imports.clear();
        let types = [("pos", Type::POS), ("nat", Type::NAT), ("int", Type::INT), ("rat", Type::RAT)];
        let more = [("prop", Type::PROP), ("ncprop", Type::NCPROP), ("boole", Type::boole()), ("unit", Type::unit())];
        for (name, ty) in types.into_iter().chain(more) {
            module.insert(Namespace::Types, name.into(), Meaning::Type(ty), None);
        }
        let mut add = |name: Name, meaning| module.insert(Namespace::Terms, name, meaning, None);
        for numeric in [Numeric::Nat, Numeric::Pos] {
            for (index, constructor) in signature.constructors(&Type::Number(numeric)).into_iter().flatten().enumerate()
            {
                add(constructor.name, Meaning::Numeral(numeric, index));
            }
        }
        for id in [AlgebraId::BOOLE, AlgebraId::UNIT, AlgebraId::PAIR, AlgebraId::SUM] {
            for (index, constructor) in signature.algebra(id).constructors.iter().enumerate() {
                add(constructor.name.clone(), Meaning::Constant(Const::Constructor(id, index)));
            }
        }
        for id in [ConstantId::LEFT, ConstantId::RIGHT, ConstantId::INHABITANT] {
            add(signature.constant(id).name.clone(), Meaning::Constant(Const::Defined(id)));
        }
        for primitive in NAMED_PRIMITIVES {
            add(primitive_name(primitive), Meaning::Constant(Const::Primitive(primitive)));
        }
        for id in Fact::ALL.map(Fact::theorem) {
            add(signature.theorem(id).name.clone(), Meaning::Fact(FactRef::Theorem(id)));
        }
        modules
    }

    pub fn add(&mut self, name: Name, provenance: Provenance) -> ModuleId {
        self.0.push(Module {
            name,
            provenance,
            imports: vec![Self::BUILT_IN],
            lacks_import: false,
            visibility: Visibility::Public,
            terms: FxHashMap::default(),
            types: FxHashMap::default(),
            notations: Vec::new(),
            rules: Vec::new(),
            var_types: FxHashMap::default(),
            families: Vec::new(),
            unfoldings: FxHashMap::default(),
            theorems: Vec::new(),
        });
        ModuleId(self.0.len() - 1)
    }

    /// Makes `imported`, and all that it imports, visible in `module`.
    pub fn import(&mut self, module: ModuleId, imported: ModuleId) {
        self[module].lacks_import |= self[imported].lacks_import;
        for id in [self[imported].imports.clone(), vec![imported]].concat() {
            if !self[module].imports.contains(&id) {
                self[module].imports.push(id);
            }
        }
    }

    /// Names a constant that extraction defined on the way. Any declared name hides it.
    pub fn add_helper(&mut self, name: Name, constant: ConstantId) {
        let entry =
            Entry { meaning: Meaning::Constant(Const::Defined(constant)), span: None, visibility: Visibility::Public };
        self[Self::BUILT_IN].terms.entry(name).or_insert(entry);
    }
}

pub(super) const NAMED_PRIMITIVES: [Primitive; 6] =
    [Primitive::Abs, Primitive::Min, Primitive::Max, Primitive::Floor, Primitive::Div, Primitive::Mod];

pub(super) fn primitive_name(primitive: Primitive) -> Name {
    format!("{primitive:?}").to_lowercase().into()
}

impl std::ops::Index<ModuleId> for Modules {
    type Output = Module;

    fn index(&self, id: ModuleId) -> &Module {
        &self.0[id.0]
    }
}

impl std::ops::IndexMut<ModuleId> for Modules {
    fn index_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.0[id.0]
    }
}
