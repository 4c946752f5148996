//! The names that declarations make, written or generated.

use super::{Target, walk::Walk};
use crate::{
    elab::{Entry, Meaning, Namespace, Scope},
    kernel::Const,
    syntax::ast::Reference,
};

/// What stands before and after a declared name in those that are generated from it.
pub const AFFIXES: [(&str, &str); 8] = [
    ("c", ""),
    ("", "Sound"),
    ("", "Equation"),
    ("", "Fuel"),
    ("C", ""),
    ("", "Realized"),
    ("", "Witness"),
    ("C", "Dummy"),
];

/// What `coind` and its extraction put behind the name of a predicate.
const COINDUCTIVE_SUFFIXES: [&str; 5] = ["Now", "Later", "Done", "Corec", "Resume"];

/// A name as it stands in that of its recursion operator.
pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl<'a> Walk<'a> {
    /// Notes a name that is not local, and its qualifier.
    pub fn global(&mut self, namespace: Namespace, reference: &Reference) -> Option<&'a Meaning> {
        let Reference { name, module } = reference;
        let is_own = self.own.iter().any(|own| own.0 == namespace && own.1 == name.text);
        let scope = if is_own { self.checker.scope(self.unit.module) } else { self.scope };
        let entry = scope.only_entry(namespace, reference);
        // The brackets of a list stand for a `Nil` that is not written.
        if module.as_ref().is_none_or(|module| module.span != name.span) {
            let target = match entry.or_else(|| broken_stem(scope, reference)) {
                Some(Entry { span: Some(span), .. }) => Target::Global(*span),
                Some(entry) if entry.is_helper() => subject_of_recursion(scope, &name.text).unwrap_or(Target::BuiltIn),
                Some(_) => Target::BuiltIn,
                // It is made with the first program that needs it, so it is missing where that proof was not run.
                None => subject_of_recursion(scope, &name.text).unwrap_or(Target::Unknown),
            };
            self.note(name.span, target);
            if let Some(module) = module {
                self.note(module.span, target.span().map_or(target, |span| Target::File(span.file)));
            }
        }
        entry.map(|entry| &entry.meaning)
    }
}

/// The declaration that would have generated this name, but for an error.
fn broken_stem<'a>(scope: Scope<'a>, reference: &Reference) -> Option<&'a Entry> {
    AFFIXES.iter().find_map(|(prefix, suffix)| {
        let mut stem = reference.clone();
        stem.name.text = reference.name.text.strip_prefix(prefix)?.strip_suffix(suffix)?.into();
        scope.only_entry(Namespace::Terms, &stem).filter(|entry| entry.meaning == Meaning::Broken)
    })
}

/// The algebra or predicate that an operator such as `TreeRec` or `TreeListRec` is named after, or a name from `coind`.
fn subject_of_recursion(scope: Scope, operator: &str) -> Option<Target> {
    let is_predicate = |entry: &Entry| matches!(entry.meaning, Meaning::Constant(Const::Predicate(_)));
    if let Some(stem) = COINDUCTIVE_SUFFIXES.iter().find_map(|it| operator.trim_end_matches('\'').strip_suffix(it)) {
        let predicates =
            scope.entries(Namespace::Terms).filter(|(name, entry)| ***name == *stem && is_predicate(entry));
        return predicates.max_by_key(|(_, entry)| entry.birth.stamp)?.1.span.map(Target::Global);
    }
    let stem = operator.strip_suffix("Rec")?;
    let subjects =
        scope.entries(Namespace::Types).chain(scope.entries(Namespace::Terms).filter(|it| is_predicate(it.1)));
    let subjects: Vec<(String, &Entry)> = subjects.map(|(name, entry)| (capitalised(name), entry)).collect();
    let may_follow = |rest: &str| rest.is_empty() || subjects.iter().any(|(name, _)| rest.starts_with(name));
    let fitting = subjects.iter().filter(|(name, _)| stem.strip_prefix(name).is_some_and(may_follow));
    let (_, entry) = fitting.max_by_key(|(name, entry)| (name.len(), entry.birth.stamp))?;
    Some(entry.span.map_or(Target::BuiltIn, Target::Global))
}
