//! The source is laid out as `docs/architecture.md` says.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use crate::support::in_project;

type Module = Vec<String>;

/// The files under `folder` that are no tests.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.file_stem().unwrap() != "tests");
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The paths in a tree such as `a::{b, c::d}`, up to its end.
fn read_tree(words: &mut dyn Iterator<Item = &str>, prefix: &[String], found: &mut Vec<Module>) {
    let mut path = prefix.to_vec();
    while let Some(word) = words.next() {
        match word {
            "{" => read_tree(words, &std::mem::replace(&mut path, prefix.to_vec()), found),
            "," | "}" | ";" => {
                found.extend((path != prefix).then(|| std::mem::replace(&mut path, prefix.to_vec())));
                if word != "," {
                    return;
                }
            }
            "super" => _ = path.pop(),
            "crate" => path.clear(),
            "self" => {}
            name => path.push(name.to_owned()),
        }
    }
}

/// Each module of the crate, and the full paths that it imports from the others.
fn imports() -> BTreeMap<Module, Vec<Module>> {
    let of_file = |path: PathBuf| {
        let relative = path.strip_prefix(in_project("src")).unwrap().with_extension("");
        let module: Module = relative.iter().map(|it| it.display().to_string()).filter(|it| it != "mod").collect();
        let (text, mut found) = (fs::read_to_string(path).unwrap(), Vec::new());
        for rest in text.split("\nuse ").skip(1).filter(|it| it.starts_with("crate:") || it.starts_with("super:")) {
            let tree = rest[..=rest.find(';').unwrap()].replace("::", " ");
            let spaced = ["{", "}", ",", ";"].iter().fold(tree, |tree, sign| tree.replace(sign, &format!(" {sign} ")));
            read_tree(&mut spaced.split_whitespace(), &module, &mut found);
        }
        (module, found)
    };
    sources(&in_project("src")).into_iter().map(of_file).collect()
}

/// The first column of the table whose head names `folder`.
fn layers(folder: &str) -> Vec<String> {
    let page = fs::read_to_string(in_project("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with(&format!("| `{folder}/` |"))).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    names.map(|name| name.trim_end_matches('/').trim_end_matches(".rs").to_owned()).collect()
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let imports = imports();
    assert!(imports.values().flatten().any(|path| path == &["kernel", "Term"]));
    for folder in ["src", "src/arith", "src/tactic"] {
        let (layers, prefix) = (layers(folder), Module::from_iter(folder.split('/').skip(1).map(str::to_owned)));
        let part = |path: &Module| path.strip_prefix(&prefix[..])?.first().cloned();
        let rank = |name: &String| layers.iter().position(|layer| layer == name);
        for (module, paths) in &imports {
            // The command line is a host, and takes its names from the crate's root as hosts do.
            let Some(own) = part(module).filter(|own| !["lib", "main", "cli"].contains(&&**own)) else { continue };
            assert!(rank(&own).is_some(), "the table of `{folder}` lacks `{own}`");
            for other in paths.iter().filter_map(part) {
                assert!(rank(&other).is_some() && rank(&other) <= rank(&own), "{module:?} imports `{other}`");
            }
        }
    }
}

#[test]
fn no_files_of_arith_or_the_tactics_import_each_other() {
    let mut left = imports();
    left.retain(|module, _| ["arith", "tactic"].contains(&&*module[0]));
    let is_from = |path: &Module, module: &Module| path == module || path[..path.len() - 1] == module[..];
    while let Some(leaf) = (left.iter())
        .find(|(_, paths)| !paths.iter().any(|path| left.keys().any(|module| is_from(path, module))))
        .map(|(module, _)| module.clone())
    {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "there is a circle among {:?}", left.keys());
}
