//! Exported programs compile, and give what the evaluator gives.

use std::path::Path;

use mlr::{Language, Numerals};

use crate::support::{Folder, Outcome, accepted, has_tool, in_project};

const THEORY: &str = include_str!("../theories/exported.mlg");

/// The numbers and truth values in a text, however a language prints them.
fn contents(text: &str) -> Vec<String> {
    let text =
        text.replace(") % ", "/").replace(" % ", "/").replace("#t", "true").replace("#f", "false").to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-/".contains(c));
    let kept = words.filter(|word| word.ends_with(char::is_numeric) || ["true", "false"].contains(word));
    kept.map(|word| word.strip_suffix("/1").unwrap_or(word).to_owned()).collect()
}

/// Writes a module for everything and one for a theorem that takes arguments, and gives what both should print.
fn exported(folder: &Folder, language: Language, [all, example]: [&str; 2]) -> Vec<String> {
    let (checker, id) = accepted(THEORY);
    let theory = checker.theory(id);
    folder.write(all, theory.export("Everything", language).unwrap());
    folder.write(example, theory.export("Example1", language).unwrap());
    let results =
        [theory.eval("Everything", Numerals::Fractions), theory.run("Example1", &["6", "1/3"], Numerals::Fractions)];
    let expected = contents(&results.map(|run| run.unwrap().value).join(" "));
    assert!(expected.len() > 30);
    expected
}

#[test]
fn rust_modules_compile_without_warnings_and_agree() {
    let manifest = "[package]\nname = \"host\"\nedition = \"2021\"\n[workspace]\n[profile.dev]\ndebug = false
        [dependencies]\nnum-bigint = \"0.4\"\nnum-rational = \"0.4\"\nnum-traits = \"0.2\"";
    let main = "#![deny(warnings)]\nmod all;\nmod example;
        fn main() {
            let values: Vec<_> = example::example1(&6.into(), &example::ratio(1, 3)).iter().map(|it| it.to_big().to_string()).collect();
            println!(\"{:?} {values:?}\", all::everything());
        }";
    let folder = Folder::with(&[("Cargo.toml", manifest), ("src/main.rs", main)]);
    folder.write("Cargo.lock", std::fs::read(in_project("Cargo.lock")).unwrap());
    let expected = exported(&folder, Language::Rust, ["src/all.rs", "src/example.rs"]);
    let mut cargo = folder.command(env!("CARGO"), &["run", "--quiet", "--offline"]);
    let outcome = Outcome::of(cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("export")));
    assert_eq!(contents(outcome.result()), expected);
    let example = folder.read("src/example.rs");
    assert!(
        example.contains("/// theorem Example1 :")
            && example.contains("premises, which are not checked:\n///   0 <= t\n///   t <= 1/2")
    );
    assert!(folder.read("src/all.rs").contains("/// ````text\n/// Text stays text"));
}

#[test]
fn haskell_modules_agree() {
    if has_tool("ghc") {
        let main = "import qualified Everything\nimport Example1 (example1)\nmain = print (Everything.everything, example1 6 (1 / 3))";
        let folder = Folder::with(&[("Main.hs", main)]);
        let expected = exported(&folder, Language::Haskell, ["Everything.hs", "Example1.hs"]);
        Outcome::of(&mut folder.command("ghc", &["-v0", "Main.hs", "-o", "main"])).result();
        assert_eq!(contents(Outcome::of(&mut folder.command("sh", &["-c", "./main"])).result()), expected);
    }
}

#[test]
fn scheme_definitions_agree() {
    if has_tool("scheme") {
        let main = "(load \"all.ss\") (write (Everything)) (load \"example.ss\") (write (Example1 6 1/3))";
        let folder = Folder::with(&[("main.ss", main)]);
        let expected = exported(&folder, Language::Scheme, ["all.ss", "example.ss"]);
        assert_eq!(contents(Outcome::of(&mut folder.command("scheme", &["--script", "main.ss"])).result()), expected);
    }
}

#[test]
fn what_has_no_code_is_refused() {
    let long = format!("def Long := {}Nil", "1 :: ".repeat(5000));
    let folder =
        Folder::with(&[("a.mlg", &format!("axiom Oracle : ex n : nat. n < 0\ndef Asks := cOracle + 1\n{long}"))]);
    folder.mlr(&["extract", "a.mlg", "Asks", "--to", "rust"]).fails(1, &["`cOracle` comes from an axiom"]);
    folder.mlr(&["extract", "a.mlg", "Long", "--to", "scheme"]).fails(1, &["nested"]);
    folder.mlr(&["extract", "a.mlg", "Asks", "1", "--to", "rust"]).fails(2, &["cannot be used with"]);
}
