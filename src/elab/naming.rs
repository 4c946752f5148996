//! What things are called in a file, for the printer, and the names that hide built-ins.

use super::{
    Context, Elaborator, Fault, Reach, Scope,
    module::{FactRef, Meaning, Module, Namespace, Provenance, primitive_name},
};
use crate::{
    kernel::{AlgebraId, Const, Name, Numeric, Sort, Term, TheoremId, Type, Var},
    print::{Names, Notation, Printer, Spelling},
    syntax::{
        Bounds, FileId,
        ast::{DeclarationKind, Operator},
        parse_expression,
    },
};

impl<'a> Scope<'a> {
    pub fn printer(&'a self) -> Printer<'a> {
        Printer::new(self.signature, self)
    }

    /// How to write the name of a theorem.
    pub fn theorem_name(self, id: TheoremId) -> String {
        let (name, meaning) = (&self.signature.theorem(id).name, Meaning::Fact(FactRef::Theorem(id)));
        self.spell(Namespace::Terms, name, &meaning, Spelling::Shortest)
    }

    /// How to write the `name` that has this `meaning`.
    pub fn spell(self, namespace: Namespace, name: &str, meaning: &Meaning, spelling: Spelling) -> String {
        let is_plain = match (&self.candidates(namespace, name, None)[..], spelling) {
            ([(_, found)], Spelling::Shortest) => found.meaning == *meaning,
            ([(owner, found)], Spelling::Distinct) => {
                found.meaning == *meaning && (owner.is_built_in() || self.built_in(namespace, name).is_none())
            }
            _ => false,
        };
        let declares =
            |module: &Module| module.names(namespace).get(name).is_some_and(|entry| entry.meaning == *meaning);
        match self.visible().find(|(_, module)| !is_plain && declares(module)) {
            Some((_, module)) => self.qualify(namespace, name, module),
            None => name.to_owned(),
        }
    }

    pub(super) fn qualify(self, namespace: Namespace, name: &str, module: &Module) -> String {
        let is_namesake = |other: &&Module| other.answers_to(&module.name) && other.names(namespace).contains_key(name);
        let namesakes = self.visible().map(|(_, other)| other).filter(is_namesake).count();
        let is_own = |path: &&Name| {
            let sharers = self.visible().filter(|(_, other)| other.path_names.contains(path));
            sharers.chain(self.qualified_by(Some(path))).all(|(_, other)| std::ptr::eq(other, module))
        };
        let long_name = || module.path_names.iter().find(is_own).unwrap_or(&module.long_name);
        format!("{name}@{}", if namesakes > 1 { long_name() } else { &module.name })
    }

    /// The module in which a name is built in. The recursion operators that extraction adds do not count.
    fn built_in(self, namespace: Namespace, name: &str) -> Option<&'a Module> {
        let mut modules = self.visible().map(|(_, module)| module).filter(|module| module.is_built_in());
        modules.find(|module| module.names(namespace).get(name).is_some_and(|it| !it.is_helper()))
    }

    /// A warning for each built-in that a declaration of a user's file has hidden.
    pub fn hidings(self, declaration: &DeclarationKind) -> Vec<Fault> {
        let (own, mut warnings) = (&self.modules[self.module], Vec::new());
        for name in declaration.names().into_iter().filter(|_| own.provenance == Provenance::User) {
            for namespace in [Namespace::Types, Namespace::Terms] {
                let text = &name.text;
                if let Some(module) = self.built_in(namespace, text)
                    && let Some(entry) = own.names(namespace).get(text)
                    && entry.span == Some(name.span)
                    && entry.meaning != Meaning::Broken
                {
                    let [yours, built_in] = [own, module].map(|module| self.qualify(namespace, text, module));
                    let note = format!("yours is `{yours}`, and the built-in is `{built_in}`; or choose another name");
                    warnings.push(Fault::new(name.span, format!("this hides the built-in `{text}`")).note(note));
                }
            }
        }
        warnings
    }
}

impl Names for Scope<'_> {
    fn constant(&self, constant: Const, spelling: Spelling) -> String {
        let name = match constant {
            Const::Constructor(id, index) => self.signature.algebra(id).constructors[index].name.clone(),
            Const::Defined(id) => self.signature.constant(id).name.clone(),
            Const::Predicate(id) => self.signature.predicate(id).name.clone(),
            Const::Primitive(primitive) => primitive_name(primitive),
            Const::Connective(_) | Const::Case | Const::Let => format!("{constant:?}").into(),
        };
        self.spell(Namespace::Terms, &name, &Meaning::Constant(constant), spelling)
    }

    fn numeral(&self, numeric: Numeric, index: usize) -> String {
        let name = &self.signature.constructors(&Type::Number(numeric)).unwrap_or_default()[index].name;
        self.spell(Namespace::Terms, name, &Meaning::Numeral(numeric, index), Spelling::Shortest)
    }

    fn type_name(&self, ty: &Type) -> String {
        let built_in = Meaning::Type(ty.clone());
        let (name, meaning) = match ty {
            Type::Number(Numeric::Pos) => ("pos", built_in),
            Type::Number(Numeric::Nat) => ("nat", built_in),
            Type::Number(Numeric::Int) => ("int", built_in),
            Type::Formula(Sort::Prop) => ("prop", built_in),
            Type::Formula(Sort::NcProp) => ("ncprop", built_in),
            Type::Algebra(id @ (AlgebraId::BOOLE | AlgebraId::UNIT), _) => {
                (&*self.signature.algebra(*id).name, built_in)
            }
            Type::Algebra(id, _) => (&*self.signature.algebra(*id).name, Meaning::Algebra(*id)),
            _ => ("rat", built_in),
        };
        self.spell(Namespace::Types, name, &meaning, Spelling::Distinct)
    }

    fn notation(&self, constant: Const) -> Option<Notation> {
        self.notations().find(|(_, other)| *other == constant).map(|(notation, _)| notation.clone())
    }

    fn is_unambiguous(&self, notation: &Notation) -> bool {
        // Every other symbol has a meaning on numbers too.
        matches!(notation, Notation::Infix(Operator::Cons | Operator::Append | Operator::Equivalent))
            && self.overloads(notation).len() == 1
    }

    fn field(&self, constructor: Const, position: usize) -> Option<Name> {
        self.field_names(constructor).get(position)?.clone()
    }

    fn is_global(&self, name: &str) -> bool {
        self.visible().any(|(_, module)| module.terms.get(name).is_some_and(|entry| entry.birth.stamp < self.before))
    }

    /// `var n` also covers `n1` and `n'`.
    fn default_type(&self, name: &str) -> Option<Type> {
        let declared = |name: &str| {
            let types = self.modules[self.module].var_types.get(name)?;
            types.iter().rfind(|(_, since)| *since < self.before).map(|(ty, _)| ty.clone())
        };
        declared(name).or_else(|| declared(name.trim_end_matches(|c: char| c.is_numeric() || c == '\'')))
    }

    fn reads_as(&self, text: &str, locals: &[Var], ty: &Type, is_meant: &dyn Fn(&Term) -> bool) -> bool {
        let Ok(expr) = parse_expression(text, FileId(0), Bounds::NONE) else { return false };
        let mut elaborator =
            Elaborator::new(Self { reach: Reach::Private, ..*self }, Context::default().with_vars(locals));
        elaborator.closed_term(&expr, Some(ty)).is_ok_and(|read| is_meant(&read.term))
    }
}
