//! Several functions in one module.

use mlr::Language;

use super::{batch::run_rust, contents};
use crate::support::{Folder, Outcome, accepted, has_tool};

const THEORY: &str = "algebra tree := Leaf | Node tree int tree
    const Size : tree => nat | Size Leaf -> 0 | Size (Node l k r) -> Size l + 1 + Size r
    const Grow : nat => tree | Grow Zero -> Leaf | Grow (Succ n) -> Node (Grow n) n (Grow n)
    const Last : 'a => list 'a => 'a | Last x Nil -> x | Last x (y :: ys) -> Last y ys
    def LastOf (xs : list 'a) : 'a := Last Inhabitant xs
    def After (f : 'a => 'a) (xs : list 'a) : 'a := f (LastOf xs)
    def size (n : nat) : nat := LastOf (Size (Grow n) :: Nil) + 100
    theorem Above : all a : rat. ex k : int. a < k proof assume a; witness floor a + 1; arith; qed";

/// Writes a module in which the entries call each other, clash in their names, and are asked for twice.
fn exported(language: &str, file: &str, host: (&str, &str)) -> Folder {
    let folder = Folder::with(&[("a.mlg", THEORY), host]);
    let names = ["Grow", "LastOf", "Size", "size", "After", "Above", "Grow@a"];
    let outcome = folder.mlr(&[&["extract", "a.mlg", "--to", language], &names[..]].concat());
    assert_eq!(outcome.result().matches("Exported by mlr").count(), 6);
    folder.write(file, outcome.result());
    folder
}

const RESULTS: [&str; 5] = ["7", "103", "9", "6", "-3"];

#[test]
fn a_rust_host_passes_a_value_from_one_function_to_another() {
    let main = "#![deny(warnings)]\nmod m;\nfn main() {
        let (last, after) = (m::last_of(&vec![8u8, 9].into()), m::after(&m::Fun::new(|n: &u8| n + 1), &vec![5].into()));
        let (size, other) = (m::size(&m::grow(&3.into())), m::size2(&2.into()));
        println!(\"{size} {other} {last} {after} {}\", m::above(&m::ratio(-7, 2)));
    }";
    let folder = exported("rust", "src/m.rs", ("src/main.rs", main));
    assert_eq!(contents(run_rust(&folder, "several").result()), RESULTS);
    assert_eq!(folder.read("src/m.rs").matches("must be a natural number").count(), 2);
}

#[test]
fn so_does_a_haskell_host() {
    if has_tool("ghc") {
        let main = "import Grow\nmain = print (size (grow 3), size2 2, lastOf [8, 9], after (+ 1) [5], above (-7 / 2))";
        let folder = exported("haskell", "Grow.hs", ("Main.hs", main));
        let mut ghc = folder.command("ghc", &["-v0", "-ignore-dot-ghci", "-e", "main", "Main.hs"]);
        assert_eq!(contents(Outcome::of(&mut ghc).result()), RESULTS);
    }
}

#[test]
fn so_does_a_scheme_host() {
    if has_tool("scheme") {
        let main =
            "(load \"m.ss\") (write (list (Size (Grow 3)) (Size2 2) (LastOf '(8 9)) (After add1 '(5)) (Above -7/2)))";
        let folder = exported("scheme", "m.ss", ("main.ss", main));
        assert_eq!(contents(Outcome::of(&mut folder.command("scheme", &["--script", "main.ss"])).result()), RESULTS);
    }
}

#[test]
fn a_refusal_names_the_function_at_fault() {
    let (checker, id) = accepted("axiom Oracle : ex n : nat. n < 0\ndef Asks := cOracle + 1\ndef Fine := 1");
    let refusal = |names: &[&str]| checker.theory(id).export_all(names, Language::Rust).unwrap_err().message;
    assert!(refusal(&["Fine", "Asks"]).starts_with("`Asks` cannot be exported"));
    assert!(refusal(&["Fine", "Gone"]).contains("unknown name `Gone`"));
    assert!(refusal(&[]).contains("nothing to export"));
}
