//! Rust. Every number is a `Num`, an algebra is an enum, behind a `Lazy` if it is coinductive, and functions borrow their arguments.

mod body;
mod types;

use self::types::Types;
use super::{
    Entry,
    layout::{comment, fits, hang},
    names::{Names, Style},
    program::Program,
};

const RESERVED: &str = "as async await break const continue crate dyn else enum extern false fn for gen if impl in let loop \
    match mod move mut pub ref return self static struct super trait true type unsafe use where while abstract become box \
    do final macro override priv try typeof unsized virtual yield main runtime int ratio long abs min max floor div modulo pow \
    unmet_premise";

const RUNTIME: &str = include_str!("../runtime.rs");
const LAZY: &str = include_str!("../lazy.rs");

struct Globals<'p> {
    program: &'p Program<'p>,
    types: Types<'p>,
    functions: Vec<String>,
    names: Names,
}

pub fn module(program: &Program) -> String {
    let mut names = Names::reserving(RESERVED);
    let functions = program.functions.iter().map(|function| names.fresh(&function.name, Style::Snake)).collect();
    let globals = Globals { program, types: Types::new(program), functions, names };
    let mut parts = vec!["#[allow(unused_imports)]\npub use self::runtime::*;".to_owned()];
    parts.extend(program.has_coinductive_data().then(|| "pub use self::lazy::Lazy;".to_owned()));
    for (id, Entry { description, .. }) in program.entries.iter().enumerate() {
        // Inside a fence that it cannot close, the text is no Markdown and no doctest.
        let fence = "`".repeat(description.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
        parts.push(
            comment("///", &format!("{fence}text\n{description}\n{fence}")) + "pub " + &body::function(&globals, id),
        );
    }
    parts.extend(globals.types.declarations());
    parts.extend((program.entries.len()..program.functions.len()).map(|id| body::function(&globals, id)));
    parts.push(support("runtime", RUNTIME));
    parts.extend(program.has_coinductive_data().then(|| support("lazy", LAZY)));
    parts.join("\n\n")
}

fn support(name: &str, source: &str) -> String {
    format!("#[allow(dead_code)]\n{}", block(&format!("mod {name}"), source.trim_end()).replace("\n    \n", "\n\n"))
}

fn block(head: &str, body: &str) -> String {
    format!("{head}{}{{\n    {}\n}}", if head.is_empty() { "" } else { " " }, hang(body, 4))
}

fn call(head: &str, arguments: &[String]) -> String {
    let flat = format!("({})", arguments.join(", "));
    if fits(&flat) || arguments.len() == 1 {
        format!("{head}{flat}")
    } else {
        format!("{head}(\n    {},\n)", hang(&arguments.join(",\n"), 4))
    }
}
