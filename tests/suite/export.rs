//! Exported programs compile, and give what the evaluator gives.

mod batch;
mod edges;
mod random;
mod several;
mod sharing;
mod streams;

use mlr::{Language, Numerals};

use crate::support::{Folder, Outcome, accepted, has_tool};

const THEORY: &str = include_str!("../theories/exported.mlg");

/// The numbers and truth values in a text, however a language prints them.
fn contents(text: &str) -> Vec<String> {
    let text =
        text.replace(") % ", "/").replace(" % ", "/").replace("#t", "true").replace("#f", "false").to_lowercase();
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-/".contains(c));
    let kept = words.filter(|word| word.ends_with(char::is_numeric) || ["true", "false"].contains(word));
    kept.map(|word| word.strip_suffix("/1").unwrap_or(word).to_owned()).collect()
}

/// Writes modules for everything, for a theorem that takes arguments and for a polymorphic one, and gives what they
/// should print.
fn exported(folder: &Folder, language: Language, [all, example, choice]: [&str; 3]) -> Vec<String> {
    let (checker, id) = accepted(THEORY);
    let theory = checker.theory(id);
    folder.write(all, theory.export("Everything", language).unwrap());
    folder.write(example, theory.export("Example1", language).unwrap());
    folder.write(choice, theory.export("Choice", language).unwrap());
    let results = [
        theory.eval("Everything", Numerals::Fractions),
        theory.run("Example1", &["6", "1/3"], Numerals::Fractions),
        theory.eval("cChoice ([n : nat] n + 1) (4 :: 7 :: Nil)", Numerals::Fractions),
    ];
    let expected = contents(&results.map(|run| run.unwrap().value).join(" "));
    assert!(expected.len() > 30);
    expected
}

#[test]
fn rust_modules_compile_without_warnings_and_agree() {
    let main = "#![deny(warnings)]\nmod all;\nmod example;\nmod choice;
        fn main() {
            let values: Vec<_> = example::example1(&6.into(), &example::ratio(1, 3)).iter().map(|it| it.to_big().to_string()).collect();
            let step = choice::Fun::new(|n: &u8| n + 1);
            println!(\"{:?} {values:?} {:?}\", all::everything(), choice::choice(&step, &vec![4, 7].into()));
        }";
    let folder = Folder::with(&[("src/main.rs", main)]);
    let expected = exported(&folder, Language::Rust, ["src/all.rs", "src/example.rs", "src/choice.rs"]);
    assert_eq!(contents(batch::run_rust(&folder, "host").result()), expected);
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
        let main = "import qualified Everything\nimport Example1 (example1)\nimport Choice (choice)\n\
            main = print (Everything.everything, example1 6 (1 / 3), choice (+ 1) [4, 7 :: Int])";
        let folder = Folder::with(&[("Main.hs", main)]);
        let expected = exported(&folder, Language::Haskell, ["Everything.hs", "Example1.hs", "Choice.hs"]);
        Outcome::of(&mut folder.command("ghc", &["-v0", "Main.hs", "-o", "main"])).result();
        assert_eq!(contents(Outcome::of(&mut folder.command("sh", &["-c", "./main"])).result()), expected);
    }
}

#[test]
fn scheme_definitions_agree() {
    if has_tool("scheme") {
        let main = "(load \"all.ss\") (write (Everything)) (load \"example.ss\") (write (Example1 6 1/3))
            (load \"choice.ss\") (write (Choice add1 '(4 7)))";
        let folder = Folder::with(&[("main.ss", main)]);
        let expected = exported(&folder, Language::Scheme, ["all.ss", "example.ss", "choice.ss"]);
        assert_eq!(contents(Outcome::of(&mut folder.command("scheme", &["--script", "main.ss"])).result()), expected);
    }
}

#[test]
fn what_has_no_code_is_refused() {
    let long = format!("def Long := {}Nil", "1 :: ".repeat(5000));
    let doubled = |n| format!("def Wide{} (x : 'a) : nat := Wide{n} (Inl x : 'a + nat) + Wide{n} (x :: Nil)\n", n + 1);
    let wide = "def Wide0 (x : 'a) : nat := lft (0, (Inhabitant : 'a))\n".to_owned()
        + &(0..30).map(doubled).collect::<String>();
    let folder =
        Folder::with(&[("a.mlg", &format!("axiom Oracle : ex n : nat. n < 0\ndef Asks := cOracle + 1\n{wide}{long}"))]);
    folder.mlr(&["extract", "a.mlg", "Wide30", "--to", "haskell"]).fails(1, &["too many or too large types"]);
    folder.mlr(&["extract", "a.mlg", "Asks", "--to", "rust"]).fails(1, &["`cOracle` comes from an axiom"]);
    folder.mlr(&["extract", "a.mlg", "Long", "--to", "scheme"]).fails(1, &["nested"]);
    folder.mlr(&["extract", "a.mlg", "Asks", "1", "--to", "rust"]).fails(2, &["cannot be used with"]);
}
