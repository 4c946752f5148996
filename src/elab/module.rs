//! What each file declares.

use rustc_hash::FxHashMap;

use super::{Family, Unfolding};
use crate::{
    kernel::{
        AlgebraId, Const, ConstantId, Fact, Name, Numeric, PredicateId, Primitive, Signature, Statement, Term,
        TheoremId, Type, Var,
    },
    print::Notation,
    syntax::{Span, ast::Visibility, canonical, is_name},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(usize);

/// Counts declarations through all files, so that a proof can be checked later and still see only what came before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp(usize);

impl Stamp {
    /// After every declaration.
    pub const END: Self = Self(usize::MAX);
}

/// When something was declared, and for whom.
#[derive(Clone, Copy, Debug, Default)]
pub struct Birth {
    pub stamp: Stamp,
    pub visibility: Visibility,
}

/// Names from a greater provenance hide those from a lesser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provenance {
    Bundled,
    User,
}

/// Something that can be cited in a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

/// What the tactics do with a fact that a `rule` declaration names. Its form decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Rewrite,
    /// It concludes this inductive predicate, which is then a side condition.
    Closure(PredicateId),
    /// It reads a relation as a statement about all large numbers.
    ToEventually,
    /// It proves a relation from such a statement.
    FromEventually,
    /// A law of a theory's `===`, `<=` or `<`, such as a congruence.
    Law,
    /// `simp` rewrites with the `===` that it concludes.
    Equivalence,
    /// It concludes something of the value of any syntax, which `arith` finds by quoting the goal.
    Decision,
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
    pub birth: Birth,
}

/// What the qualifiers of a module are made of.
#[derive(Default)]
pub struct ModuleNames {
    pub file: String,
    /// Tells the module from others of its name.
    pub folder: String,
    pub former_folder: Option<String>,
    /// For a file in a project: the project's folder, those on the way, and the file.
    pub path: Vec<String>,
}

pub struct Module {
    /// What follows `@` in a qualified name.
    pub name: Name,
    /// What may follow it too, and differs from that of every other module that is not retired.
    pub long_name: Name,
    /// The same by the folder that it is in now. Unlike the long name, which was released, another module may have it.
    pub present_name: Name,
    /// In a project, the ends of its path, from the shortest: `x`, `util_x`, `app_util_x`. Unlike the other names,
    /// they do not depend on how a run came to the file. They yield to those.
    pub path_names: Vec<Name>,
    /// Whether its file has changed since.
    pub is_retired: bool,
    pub provenance: Provenance,
    /// All that it imports, directly or not.
    pub(super) imports: Vec<(ModuleId, Stamp)>,
    /// Since when an import has failed, so that unknown names are no news.
    pub(super) lacks_import: Option<Stamp>,
    pub(super) terms: FxHashMap<Name, Entry>,
    pub(super) types: FxHashMap<Name, Entry>,
    pub(super) notations: Vec<((Notation, Const), Birth)>,
    pub(super) rules: Vec<((FactRef, Role), Birth)>,
    pub(super) var_types: FxHashMap<Name, Vec<(Type, Stamp)>>,
    pub(super) families: Vec<Family>,
    /// The functions that recurse by a measure.
    pub unfoldings: FxHashMap<ConstantId, Unfolding>,
    /// For each constructor, the names that its fields were given.
    pub(super) field_names: FxHashMap<Const, Vec<Option<Name>>>,
    pub(super) theorems: Vec<(TheoremId, Birth)>,
}

impl Module {
    pub(super) fn names(&self, namespace: Namespace) -> &FxHashMap<Name, Entry> {
        if namespace == Namespace::Terms { &self.terms } else { &self.types }
    }

    pub(super) fn insert(&mut self, namespace: Namespace, name: Name, entry: Entry) {
        if namespace == Namespace::Terms { &mut self.terms } else { &mut self.types }.insert(name, entry);
    }

    pub(super) fn answers_to(&self, qualifier: &str) -> bool {
        [&self.name, &self.long_name, &self.present_name].into_iter().any(|name| **name == *qualifier)
    }

    /// Whether this holds the kernel's names or the prelude's.
    pub(super) fn is_built_in(&self) -> bool {
        self.provenance == Provenance::Bundled && &*self.name == "prelude"
    }

    pub(super) fn imports(&self, other: ModuleId) -> bool {
        self.imports.iter().any(|(id, _)| *id == other)
    }

    /// Takes back the declarations from `stamp` on. The kernel keeps their objects, but nothing names those any more.
    pub fn forget_from(&mut self, stamp: Stamp) {
        self.imports.retain(|(_, since)| *since < stamp);
        self.lacks_import.take_if(|since| *since >= stamp);
        self.terms.retain(|_, entry| entry.birth.stamp < stamp);
        self.types.retain(|_, entry| entry.birth.stamp < stamp);
        self.notations.retain(|(_, birth)| birth.stamp < stamp);
        self.rules.retain(|(_, birth)| birth.stamp < stamp);
        self.var_types.values_mut().for_each(|types| types.retain(|(_, since)| *since < stamp));
        self.theorems.retain(|(_, birth)| birth.stamp < stamp);
    }
}

pub struct Modules {
    list: Vec<Module>,
    /// That of the declaration being checked.
    pub(super) birth: Birth,
}

impl Modules {
    /// Holds the names of the built-ins, and of generated helpers. Every module imports it.
    pub const BUILT_IN: ModuleId = ModuleId(0);

    pub fn new(signature: &Signature) -> Self {
        let mut modules = Self { list: Vec::new(), birth: Birth::default() };
        let names = ModuleNames { file: "prelude".to_owned(), folder: "built_in".to_owned(), ..Default::default() };
        modules.add(names, Provenance::Bundled);
        let module = &mut modules.list[0];
        module.imports.clear();
        let entry = |meaning| Entry { meaning, span: None, birth: Birth::default() };
        let types = [("pos", Type::POS), ("nat", Type::NAT), ("int", Type::INT), ("rat", Type::RAT)];
        let more = [("prop", Type::PROP), ("ncprop", Type::NCPROP), ("boole", Type::boole()), ("unit", Type::unit())];
        for (name, ty) in types.into_iter().chain(more) {
            module.insert(Namespace::Types, name.into(), entry(Meaning::Type(ty)));
        }
        let mut add = |name: Name, meaning| module.insert(Namespace::Terms, name, entry(meaning));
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

    pub fn add(
        &mut self,
        ModuleNames { file, folder, former_folder, path }: ModuleNames,
        provenance: Provenance,
    ) -> ModuleId {
        // A file may be called anything, but what follows `@` must parse.
        let as_name = |text: String| {
            let letters = canonical(&text).replace(|c: char| !is_name(&format!("_{c}")), "_");
            if is_name(&letters) { letters } else { format!("_{letters}_") }
        };
        let within = |folder| as_name(format!("{folder}_{file}").replace(|c: char| !c.is_alphanumeric(), "_"));
        let mut long_name = within(former_folder.as_ref().unwrap_or(&folder));
        while self.list.iter().any(|other| !other.is_retired && *other.long_name == long_name) {
            long_name.push('\'');
        }
        self.list.push(Module {
            present_name: if former_folder.is_some() { within(&folder) } else { long_name.clone() }.into(),
            path_names: (0..path.len()).rev().map(|start| as_name(path[start..].join("_")).into()).collect(),
            name: as_name(file).into(),
            long_name: long_name.into(),
            is_retired: false,
            provenance,
            imports: vec![(Self::BUILT_IN, Stamp::default())],
            lacks_import: None,
            terms: FxHashMap::default(),
            types: FxHashMap::default(),
            notations: Vec::new(),
            rules: Vec::new(),
            var_types: FxHashMap::default(),
            families: Vec::new(),
            field_names: FxHashMap::default(),
            unfoldings: FxHashMap::default(),
            theorems: Vec::new(),
        });
        ModuleId(self.list.len() - 1)
    }

    /// Starts the next declaration.
    pub fn begin(&mut self, visibility: Visibility) -> Stamp {
        self.birth = Birth { stamp: Stamp(self.birth.stamp.0 + 1), visibility };
        self.birth.stamp
    }

    /// Makes `imported`, and all that it imports, visible in `module`.
    pub fn import(&mut self, module: ModuleId, imported: ModuleId) {
        if self[imported].lacks_import.is_some() {
            self.fail_import(module);
        }
        let (stamp, indirect) = (self.birth.stamp, self[imported].imports.clone());
        for id in indirect.into_iter().map(|(id, _)| id).chain([imported]) {
            if !self[module].imports(id) {
                self[module].imports.push((id, stamp));
            }
        }
    }

    pub fn fail_import(&mut self, module: ModuleId) {
        self.list[module.0].lacks_import.get_or_insert(self.birth.stamp);
    }

    pub fn add_theorem(&mut self, module: ModuleId, theorem: TheoremId) {
        self.list[module.0].theorems.push((theorem, self.birth));
    }

    /// Names a constant that extraction defined on the way. Any declared name hides it.
    pub fn add_helper(&mut self, name: Name, constant: ConstantId) {
        let birth = Birth { visibility: Visibility::Public, ..self.birth };
        let entry = Entry { meaning: Meaning::Constant(Const::Defined(constant)), span: None, birth };
        self[Self::BUILT_IN].terms.entry(name).or_insert(entry);
    }

    /// Takes away the names of the helpers for the algebras that `module` has declared from `stamp` on.
    pub fn remove_helpers(&mut self, signature: &Signature, module: ModuleId, stamp: Stamp) -> Vec<Name> {
        let declared = self[module].types.values().filter(|entry| entry.birth.stamp >= stamp);
        let gone: Vec<Meaning> = declared.map(|entry| entry.meaning.clone()).collect();
        let mut is_gone = |ty: &Type| matches!(ty, Type::Algebra(id, _) if gone.contains(&Meaning::Algebra(*id)));
        let removed = self[Self::BUILT_IN].terms.extract_if(|_, entry| {
            matches!(entry.meaning, Meaning::Constant(Const::Defined(id)) if signature.constant(id).ty.any(&mut is_gone))
        });
        removed.map(|(name, _)| name).collect()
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
        &self.list[id.0]
    }
}

impl std::ops::IndexMut<ModuleId> for Modules {
    fn index_mut(&mut self, id: ModuleId) -> &mut Module {
        &mut self.list[id.0]
    }
}
