//! Classical proofs give programs that meet their statements, or an error that names what is in the way.

use mlr::{BigInt, Checker, Numerals, TheoryId};
use num_integer::Integer;

use crate::support::{Folder, accepted, errors};

const THEORY: &str = include_str!("../theories/classical.mlg");

type Sequence = (&'static str, fn(u64) -> u64);

/// Each as a term, and as Rust computes it.
const SEQUENCES: [Sequence; 7] = [
    ("[n] 4", |_| 4),
    ("[n] n", |n| n),
    ("[n] monus 700 n", |n| 700u64.saturating_sub(n)),
    ("[n] toNat (mod (7919 * n + 400) 503)", |n| (7919 * n + 400) % 503),
    ("[n] monus 120 (toNat (mod n 121))", |n| 120 - n % 121),
    ("[n] monus 110 (toNat (div n 121))", |n| 110u64.saturating_sub(n / 121)),
    ("[n] toNat (abs (n * n - 900))", |n| (n * n).abs_diff(900)),
];

/// The numbers in the value of a term.
#[track_caller]
fn numbers<T: std::str::FromStr>((checker, id): &(Checker, TheoryId), term: &str) -> Vec<T> {
    let text = checker.theory(*id).eval(term, Numerals::Fractions).unwrap().value;
    let words = text.split(['(', ')', ',', ' ', '\n']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().unwrap_or_else(|_| panic!("{term} gives {text}"))).collect()
}

#[track_caller]
fn places(theory: &(Checker, TheoryId), term: &str) -> (u64, u64) {
    let &[i, j] = &numbers(theory, term)[..] else { panic!("{term} gives no pair") };
    assert!(i < j, "{term}");
    (i, j)
}

#[test]
fn dickson_finds_two_places_where_neither_sequence_falls() {
    let theory = accepted("import examples.dickson");
    for (first, f) in SEQUENCES {
        for (second, g) in SEQUENCES {
            let (i, j) = places(&theory, &format!("cDickson ({first}) ({second})"));
            assert!(f(i) <= f(j) && g(i) <= g(j), "{first}, {second}: {i}, {j}");
        }
    }
}

#[test]
fn the_least_positive_combination_is_the_gcd() {
    let theory = accepted("import examples.least_combination");
    let large = |base: u32, power| BigInt::from(base).pow(power);
    let mut inputs = [0, 1, 12, 46, 240, 832_040, 1_346_269].map(BigInt::from).to_vec();
    inputs.extend([large(3, 50) * 1_000_003, large(7, 28) * 1_000_003, large(10, 30) + 57]);
    for (a, b) in inputs.iter().flat_map(|a| inputs.iter().map(move |b| (a, b))) {
        let [d, x, y] = &numbers::<BigInt>(&theory, &format!("cGcdCombination {a} {b}"))[..] else { panic!() };
        assert!(*d == a.gcd(b) && *d == x * a + y * b, "{a}, {b}");
    }
}

#[test]
fn a_sequence_of_booleans_has_two_equal_entries() {
    let theory = accepted(&format!("import examples.equal_entries\n{THEORY}"));
    for (bits, program) in (0..32u64).flat_map(|bits| [(bits, "cEqualEntries"), (bits, "cRepeat")]) {
        let (i, j) = places(&theory, &format!("{program} ([n] mod (div {bits} (2 ** n)) 2 = 1)"));
        assert_eq!(bits >> i & 1, bits >> j & 1, "{program} {bits}");
    }
}

#[test]
fn proofs_in_every_style_give_sound_programs() {
    let theory = accepted(THEORY);
    let number = |term: String| numbers::<u64>(&theory, &term)[0];
    for n in [0, 1, 2, 3, 4, 99, 100, 1000] {
        assert_eq!(number(format!("cRoot {n}")), u64::isqrt(n));
        assert_eq!(number(format!("cCrossing ([n] n * n) {n}")), u64::isqrt(n));
        let i = number(format!("cDrinker ([k] k < {n})"));
        assert!(i >= n || i * i + 1 < n);
    }
    for (index, (term, f)) in SEQUENCES.into_iter().enumerate() {
        for program in ["ByAuto", "ByArith", "BySimp", "ByLibrary", "ByInduction", "ByElim", "InAHave"] {
            let i = number(format!("c{program} ({term})"));
            assert!(f(i) <= f(i + 1), "{program} {term}");
        }
        let i = number(format!("cSettles ({term}) ([n : nat] n + 3) 50"));
        assert!(i >= 50 && f(i) <= f(i + 3), "{term}");
        let classes = format!("([k] toNat (mod ((({term}) : nat => nat) k) 6))");
        let (i, j) = places(&theory, &format!("cRecurrence 6 {classes}"));
        assert_eq!(f(i) % 6, f(j) % 6, "{term}");
        let (i, j) = places(&theory, &format!("cPigeonhole 6 {classes}"));
        assert!(j <= 6 && f(i) % 6 == f(j) % 6, "{term}");
        let [(second, g), (third, h)] = [2, 3].map(|step| SEQUENCES[(index + step) % SEQUENCES.len()]);
        let (i, j) = places(&theory, &format!("cDicksonThree ({term}) ({second}) ({third})"));
        assert!([f, g, h].iter().all(|it| it(i) <= it(j)), "{term}");
    }
    assert_eq!(number("Length (lft (cDoubled [1] ([xs] monus 8 (Length xs))))".to_owned()), 8);
}

#[test]
fn an_error_names_the_formula_in_the_way() {
    let start = "import std.classical\nvar f : nat => nat\nvar s : nat => boole\nvar k n : nat\n";
    let cases = [
        (
            "theorem T : all f. ex n. all k. f n <= f k by classical;",
            "no test decides `all k. f n <= f k`",
            "boolean function",
        ),
        (
            "theorem T : all f. ex n. f n <= f 1 proof assume f; obtain n _ L := Minimum ([k] True) f 0; qed",
            "cannot prove `ex n. f n <= f 1`",
            "begin its proof with `classical;`",
        ),
        (
            "theorem T : all s. (not all n. not s n) -> ex n. s n
             proof classical; assume s H; obtain n Yes := H; witness n; use Yes; qed",
            "because of `all n. not s n`",
            "with `ex` in place",
        ),
        (
            "axiom Weak : all s. not all n. not s n\ntheorem T : all s. ex n. s n by classical Weak;",
            "because of `all n. not s n`",
            "premise of `Weak`",
        ),
        (
            "inductive Even : nat => ncprop | E0 : Even 0 | E2 : all n. Even n -> Even (n + 2)
             theorem T : all s n. Even n -> s 0 -> not s n -> ex k. s k & not s (k + 2)
             proof classical; assume s n E First Last; contra None; use Last; elim E; { use First; }
               assume k _ IH; contra Not; use None; witness k; auto; qed",
            "because of `Even n`",
            "declare it as `prop`",
        ),
        (
            "theorem T : all s. (exnc n. s n) -> ex k. s k
             proof classical; assume s H; contra None; obtain n Yes := H; use None; witness n; use Yes; qed",
            "`n` has no computational meaning",
            "the `n` of: s n",
        ),
        (
            "lemma W : all f. not all n. not f n <= f 0 proof assume f; witness 0; arith; qed
             theorem T : all f. ex n. f n < f 0 by classical W;",
            "no weak form of `ex n. f n < f 0`",
            "`not all y. not G`",
        ),
    ];
    for (text, message, advice) in cases {
        let [error] = &errors(&format!("{start}{text}"))[..] else { panic!("not one error: {text}") };
        assert!(error.message.contains(message) && error.notes.concat().contains(advice), "{error}");
    }
}

const LEMMAS: &str = "import std.classical
    var f : nat => nat
    var k n : nat
    private lemma Start (P : nat => ncprop) : all f n. P n -> not all k. not (P k & all n. P n -> f k <= f n)
      by use Minimum P;
    lemma Rise (P : nat => ncprop) :
      all f n. P n -> (all k. P k -> P (k + 1)) -> not all k. not (P k & f k <= f (k + 1))
    proof assume f n Holds Step; obtain k Also Least := Start P f n Holds; witness k; auto; qed
    lemma Plain : all n. n <= n + 1 by arith;";
const USER: &str = "import lemmas
    var f : nat => nat
    var k n : nat
    theorem Late : all f. ex k. 5 <= k & f k <= f (k + 1)
    proof classical; assume f; obtain k A B := Rise ([k] 5 <= k) f 5; { arith; } { arith; } witness k; auto; qed
    eval cLate ([n] monus 9 n)";

#[test]
fn a_lemma_is_translated_and_marked_with_the_cache_and_without() {
    let folder = Folder::with(&[("lemmas.mlg", LEMMAS), ("user.mlg", USER), ("top.mlg", "import user")]);
    let is_marked = |file, name| folder.mlr(&["show", file, name]).result().contains("// proved classically\n");
    for _ in ["fresh", "recalled"] {
        assert!(is_marked("lemmas.mlg", "Rise") && is_marked("top.mlg", "Rise") && is_marked("top.mlg", "Late"));
        assert!(!is_marked("lemmas.mlg", "Plain") && !is_marked("top.mlg", "Plain"));
        assert!(folder.mlr(&["check", "--soundness", "--no-axioms", "user.mlg"]).result().starts_with("9\n"));
        folder.mlr(&["check", "top.mlg"]).result();
    }
    assert_eq!(folder.mlr(&["extract", "top.mlg", "Late", "[n] n"]).result(), "5");

    // The program follows the lemma's proof, not only its statement.
    let other_start = "obtain k Also Least := Start P f (n + 1) (Step n Holds);";
    folder.write("lemmas.mlg", LEMMAS.replace("obtain k Also Least := Start P f n Holds;", other_start));
    assert_eq!(folder.mlr(&["extract", "top.mlg", "Late", "[n] n"]).result(), "6");

    folder.write("lemmas.mlg", LEMMAS.replace("witness k; auto;", "witness k; ring;"));
    folder.mlr(&["check", "user.mlg"]).fails(1, &["in `Rise`", "needs the proof of `Rise`, which fails"]);
    folder.write("lemmas.mlg", LEMMAS.replace("witness k; auto;", "admit;"));
    assert!(folder.mlr(&["axioms", "--allow-admit", "user.mlg", "Late"]).result().contains("admitted Rise"));
}

#[test]
fn a_page_marks_the_classical_theorems() {
    let folder = Folder::with(&[("lemmas.mlg", LEMMAS)]);
    folder.mlr(&["doc", "lemmas.mlg", "--out", "site"]).result();
    assert_eq!(folder.read("site/lemmas.html").matches("Proved classically.").count(), 2);
}
