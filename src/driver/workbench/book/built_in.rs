//! A chapter for the names that no file declares.

use super::{
    Anchor, Chapter, Item, Mark, Origin,
    text::{Code, printed},
};
use crate::{
    driver::{Checker, workbench::describe::type_of},
    elab::{Meaning, Modules, Namespace},
    kernel::{Const, Type},
};

pub fn chapter(checker: &Checker) -> Chapter {
    let scope = checker.scope(Modules::BUILT_IN);
    let printer = scope.printer();
    let entries = scope.entries(Namespace::Types).chain(scope.entries(Namespace::Terms));
    let described = entries.map(|(name, entry)| {
        let (section, detail) = match &entry.meaning {
            Meaning::Type(_) => ((0, "Types", "type"), None),
            Meaning::Numeral(numeric, index) => {
                let ty = printer.ty(&Type::Number(*numeric));
                ((1, "Constructors", "constructor"), Some(if *index == 0 { ty } else { format!("{ty} => {ty}") }))
            }
            Meaning::Constant(Const::Constructor(..)) => ((1, "Constructors", "constructor"), type_of(scope, entry)),
            Meaning::Fact(_) => ((3, "Facts about numbers", "fact"), type_of(scope, entry)),
            Meaning::Constant(Const::Defined(id)) if entry.is_helper() => {
                // The file whose program first needed it can name its constructors.
                let mut units = checker.live_units();
                let user = units.find(|unit| unit.records.iter().any(|record| record.stamp == entry.birth.stamp));
                let scope = user.map_or(scope, |unit| checker.scope(unit.module));
                let mut code = printed(scope, &scope.printer().constant(*id), |_| false);
                let own = Anchor::BuiltIn(name.to_string());
                if let Some((_, mark)) = code.iter_mut().find(|(word, _)| **word == **name) {
                    *mark = Mark::Declares(own);
                }
                return ((4, "Recursion operators of the extracted programs", "const"), name, code);
            }
            _ => ((2, "Functions", "function"), type_of(scope, entry)),
        };
        let detail = detail.map(|detail| printed(scope, &format!(": {detail}"), |_| false));
        let mut code: Code = vec![(name.to_string(), Mark::Declares(Anchor::BuiltIn(name.to_string())))];
        code.extend(detail.into_iter().flat_map(|detail| [vec![(" ".to_owned(), Mark::Plain)], detail]).flatten());
        (section, name, code)
    });
    let mut described: Vec<_> = described.collect();
    described.sort_by_key(|(section, name, _)| (*section, *name));
    let mut last = None;
    let items = described.into_iter().map(|((_, heading, keyword), _, code)| {
        let gap = match last.replace(heading) {
            None => format!("// What every file sees, and none declares.\n\n// {heading}\n\n"),
            Some(before) if before != heading => format!("// {heading}\n\n"),
            Some(_) => String::new(),
        };
        Item { gap, keyword: keyword.to_owned(), code, ..Item::default() }
    });
    Chapter { origin: Origin::BuiltIn, items: items.collect(), closing: String::new(), stop: None }
}
