//! Coinductive data is lazy and shared in every language, and a host can consume and supply it.

use mlr::Language;

use super::{
    batch::{Export, assert_agreement, run_rust},
    contents,
};
use crate::{
    streams::{THEORY, VALUES},
    support::{Folder, Outcome, accepted, has_tool},
};

#[test]
fn exports_agree_with_the_runner() {
    let (checker, id) = accepted(THEORY);
    let export = |&(name, value): &(&str, &str)| {
        Export::expecting(&format!("lazy_{}", name.to_lowercase()), &checker.theory(id), name, value.to_owned())
    };
    // The runner has no value for an `Inhabitant`.
    let rows = VALUES.iter().chain(&[("Arbitrary", "0 0 0 0 0 0 0 0 3")]);
    let (checker, id) = accepted(
        "import examples.signed_digits
        def Run (n : nat) : list rat := DigitsValue (QuotientDigits (1001/3001) (10001/20001) (50 * n)) :: Nil",
    );
    let quotient = Export::new("lazy_quotient", &checker.theory(id), "Run");
    assert_agreement("streams", &rows.map(export).chain([quotient]).collect::<Vec<_>>());
}

fn exported(language: Language, file: &str, host: (&str, &str)) -> Folder {
    let ((checker, id), folder) = (accepted(THEORY), Folder::with(&[host]));
    let names = ["Pascal", "From", "Firsts", "Down", "Sum", "Squares", "HasBits", "Heap"];
    folder.write(file, checker.theory(id).export_all(&names, language).unwrap());
    folder
}

/// Of `Pascal 2` on the host's own stream, how many of its cells that computes, and then of the other functions.
const RESULTS: [&str; 12] = ["4", "8", "12", "5", "300000", "9", "1", "0", "11", "0", "1", "3"];

#[test]
fn a_rust_host_has_iterators() {
    let main = r#"#![deny(warnings)]
        mod m;
        use m::*;
        use std::{cell::Cell, rc::Rc};

        fn main() {
            let count = Rc::new(Cell::new(0));
            let counter = count.clone();
            let own = Stream::of((0..).map(int).inspect(move |_| counter.set(counter.get() + 1)));
            println!("{:?} {}", pascal(&int(2), &own).take(3).collect::<Vec<_>>(), count.get());
            let kept = from(&int(0));
            println!("{:?}", kept.clone().nth(300_000));
            drop(kept);
            println!("{:?}", firsts(&Stream::of(std::iter::repeat(vec![9u8].into()))).nth(2));
            println!("{:?} {}", down(&int(2)).collect::<Vec<_>>(), sum(&int(9), &Colist::of([5, 6].map(int).into_iter())));
            println!("{:?}", has_bits(&ratio(1, 3)).take(2).collect::<Vec<_>>());
            let tree = heap(&int(1));
            let Tree::Node(_, _, right) = tree.force();
            let Tree::Node(_, label, _) = right.force();
            println!("{label}");
            // A constant is dropped when its thread ends.
            std::thread::spawn(|| squares().nth(200_000).is_some()).join().unwrap();
        }"#;
    let folder = exported(Language::Rust, "src/m.rs", ("src/main.rs", main));
    assert_eq!(contents(run_rust(&folder, "stream_host").result()), RESULTS);
}

#[test]
fn a_haskell_host_has_plain_data() {
    if has_tool("ghc") {
        // Haskell cannot count the cells, but a sixth would be an error.
        let main = "import Pascal hiding (sum)\nimport qualified Pascal\n\
            items (Next x s) = x : items s\n\
            listed Done = []\nlisted (More x l) = x : listed l\n\
            bits (Cbit d w) = d : bits w\n\
            own = foldr Next undefined [0 .. 4]\n\
            main = print (take 3 (items (pascal 2 own)), 5, items (from 0) !! 300000,\n  \
              items (firsts (foldr Next undefined (repeat [9]))) !! 2, listed (down 2), Pascal.sum 9 (More 5 (More 6 Done)),\n  \
              take 2 (bits (hasBits (1 / 3))), case heap 1 of Node _ _ (Node _ label _) -> label)";
        let folder = exported(Language::Haskell, "Pascal.hs", ("Main.hs", main));
        let mut ghc = folder.command("ghc", &["-v0", "-ignore-dot-ghci", "-e", "main", "Main.hs"]);
        assert_eq!(contents(Outcome::of(&mut ghc).result()), RESULTS);
    }
}

#[test]
fn a_scheme_host_makes_and_forces_cells() {
    if has_tool("scheme") {
        let main = "(load \"m.ss\")
            (define count 0)
            (define (own n) (make-lazy (lambda () (set! count (+ count 1)) (vector 'Next n (own (+ n 1))))))
            (define (nines) (make-lazy (lambda () (vector 'Next '(9) (nines)))))
            (define (field value index) (vector-ref (force-lazy value) index))
            (define (items n s) (if (= n 0) '() (cons (field s 1) (items (- n 1) (field s 2)))))
            (define (at n s) (if (= n 0) (field s 1) (at (- n 1) (field s 2))))
            (write (items 3 (Pascal 2 (own 0))))
            (write (list count (at 300000 (From 0)) (at 2 (Firsts (nines))) (items 2 (Down 2))
              (Sum 9 '#(More 5 #(More 6 #(Done)))) (items 2 (HasBits 1/3)) (field (field (Heap 1) 3) 2)))";
        let folder = exported(Language::Scheme, "m.ss", ("main.ss", main));
        assert_eq!(contents(Outcome::of(&mut folder.command("scheme", &["--script", "main.ss"])).result()), RESULTS);
    }
}
