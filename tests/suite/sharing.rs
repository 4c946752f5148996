//! Programs that end, or fit in memory, only if the evaluator shares and forgets what it should.

use mlr::Numerals;

use crate::support::{Folder, accepted};

pub const THEORY: &str = include_str!("../theories/sharing.mlg");

/// At the argument 3. Those of the reals are from mpmath, and the others from closed forms.
pub const VALUES: [(&str, &str); 3] = [
    ("Reals", "2000 2000 8288885407 8288885407 4000 774776"),
    (
        "Streams",
        "34587645138205409280 1361129467683753853888086074865278255104 360287970189639680 69175290276410818560 \
         3458764513820540928 14 3",
    ),
    ("Crowded", "8973840824"),
];

#[test]
fn stored_functions_remember_and_repeated_calls_are_made_once() {
    let (checker, id) = accepted(THEORY);
    let eval = |term: &str| checker.theory(id).eval(term, Numerals::Fractions).unwrap().value;
    for (name, value) in VALUES {
        assert_eq!(eval(&format!("{name} 3")), value.replace(' ', " :: ") + " :: Nil");
    }
    for (term, value) in [
        ("Halving 1000) 3", "2000"),
        ("Compressed 1000) 3", "2000"),
        ("Logistic 100) 10", "6836879837"),
        ("Repeated 100) 10", "6836879837"),
        ("Twice 300) 3", "4000"),
        ("lft (Coupled 100)) 6", "1522034"),
    ] {
        assert_eq!(eval(&format!("Digits ({term}")), value, "{term}");
    }
}

#[test]
fn what_is_remembered_never_fills_the_memory() {
    let text = "import std.list
        const Upto : nat => list nat | Upto Zero -> Nil | Upto (Succ n) -> n :: Upto n
        def Lists (m : nat) : nat => list nat := let k := m in [n] Upto (k + mod n 2)
        const Mixed : (nat => list nat) => nat => nat => nat
          | Mixed f Zero total -> total
          | Mixed f (Succ n) total -> Mixed f n (total + Length (f (mod (n * 7919) 1000003)))
        const Fresh : nat => nat => nat
          | Fresh Zero total -> total
          | Fresh (Succ n) total -> Fresh n (Mixed (Lists 100) 1 total)
        const Spin : nat => nat => nat
          | Spin Zero m -> m
          | Spin (Succ n) m -> (if mod n 3 = 0 then Spin n else [k] Spin n (k + 1)) m";
    let folder = Folder::with(&[("a.mlg", text)]);
    for (term, value) in [
        // Many arguments, large values, many closures, and tail calls of closures.
        ("div (Mixed (Lists 40) 200000 0) 200000", "40"),
        ("div (Mixed (Lists 3000) 2000 0) 2000", "3000"),
        ("Fresh 50000 0", "5000000"),
        ("Spin 3000000 0", "2000000"),
    ] {
        assert_eq!(folder.mlr(&["eval", "a.mlg", term, "--max-memory", "10"]).result(), value, "{term}");
    }
}
