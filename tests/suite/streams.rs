//! Coinductive data in the runner: what is computed, what is kept, and what is printed.

use std::num::NonZeroUsize;

use mlr::{Checker, DiagnosticKind, Numerals, Options, TheoryId, Value};

use crate::support::{Folder, accepted};

pub const THEORY: &str = include_str!("../theories/streams.mlg");

/// At the argument 3.
pub const VALUES: [(&str, &str); 6] = [
    ("Streams", "7 8 0 4 4 4 2 1 0 8 8 9 3 4 5 64 6 0 0"),
    ("Colists", "2 1 0 2 2 2 2000 3"),
    ("Trees", "3377699720527872 140 13 25 3 4 12 52 228"),
    ("Extracted", "0 0 1 0 1 0 1 0"),
    ("Shared", "1180591620717411303424 1180591620717411303424 3541774862152233910272 374206"),
    ("Long", "200003 301 3 0 100001 200002 1 0 0"),
];

fn checked(change: impl FnOnce(&mut Options)) -> (Checker, TheoryId) {
    let mut options = Options::default();
    change(&mut options);
    let mut checker = Checker::new(options);
    let id = checker.check_text("test.mlg", THEORY);
    (checker, id)
}

fn assert_results(change: impl FnOnce(&mut Options), rows: &[(&str, &str)]) {
    let (checker, id) = checked(change);
    for (term, expected) in rows {
        let found =
            checker.theory(id).eval(term, Numerals::Fractions).unwrap_or_else(|error| panic!("{term}: {error}"));
        assert_eq!(found.value, *expected, "{term}");
    }
}

#[test]
fn each_cell_is_computed_once_and_only_when_it_is_observed() {
    let (checker, id) = accepted(THEORY);
    let eval = |term: &str| checker.theory(id).eval(term, Numerals::Fractions);
    for (name, value) in VALUES {
        assert_eq!(eval(&format!("{name} 3")).unwrap().value, value.replace(' ', " :: ") + " :: Nil");
    }
    assert_eq!(eval("At 999 (Bomb 1000)").unwrap().value, "0");
    assert_eq!(eval("At 1000 (Bomb 1000)").unwrap_err().kind, DiagnosticKind::Limit);
    assert_eq!(eval("At 2 (Maps 100000 (From 0))").unwrap().value, "100002");
}

#[test]
fn a_walk_keeps_no_cell_that_it_has_passed() {
    assert_results(
        |options| options.limits.memory = 1 << 20,
        &[
            ("1 + At 300000 (From 0)", "300001"),
            ("let s := From 0 in s.head + At 300000 s + 1", "300001"),
            ("0 * Total 100000 (Smap ([n] n * n) (From 0)) 0", "0"),
            ("At 2 (Every 200000 0 (From 0))", "400002"),
            ("At 0 (Append Nil (Tick 300000))", "0"),
            ("1 + Count 100000 (cHalf (cHasBits (1/3))) 0", "50000"),
        ],
    );
    let folder = Folder::with(&[("a.mlg", THEORY)]);
    let kept = "let s := From 0 in At 300000 s + s.head";
    assert_eq!(folder.mlr(&["eval", "a.mlg", kept]).result(), "300000");
    folder.mlr(&["eval", "a.mlg", kept, "--max-memory", "1"]).fails(1, &["memory"]);
}

#[test]
fn a_finite_part_is_printed_breadth_first() {
    let rows = [
        ("Ones", "Next 1 (Next 1 (Next 1 …))"),
        ("Bomb 3", "Next 2 (Next 1 (Next 0 …))"),
        ("(Down 2, [Forever])", "(More 1 (More 0 Done), More 2 (More 2 (More 2 …)) :: Nil)"),
        ("Heap 1", "Node (Node … 2 …) 1 (Node … 3 …)"),
        ("Bush 0", "Rose 0 (Rose 1 (… :: … :: Nil) :: Rose 10 (… :: … :: Nil) :: Nil)"),
        ("Smap From (From 0)", "Next (Next 0 …) (Next … …)"),
        ("Serve 1", "Ping 1 (Pong True (Ping 0 …))"),
        ("cHasBits (1/3)", "CBit 0 (CBit 1 (CBit 0 …))"),
        ("Repeat ([n] n)", "Next ([n] n) (Next ([n] n) (Next ([n] n) …))"),
        ("Spread 0", "Fan 0 ([k] Spread (0 + k))"),
    ];
    let three = |options: &mut Options| options.cells = NonZeroUsize::new(3);
    assert_results(three, &rows);
    // The kernel's machine takes over at the test of a variable, and gives the same.
    let (checker, id) = checked(three);
    for (term, expected) in rows {
        let found = checker.theory(id).eval(&format!("([b : boole] if b then 1 else 2, {term})"), Numerals::Fractions);
        let found = found.unwrap().value.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(found.contains(expected.trim_start_matches('(')), "{found}");
    }
    let stuck = ["Add Ones", "[n] From n", "[n] (Skip n Ones).head", "[s : stream nat] Next 1 (Add s Ones)"];
    assert_results(three, &stuck.map(|term| (term, term)));
}

#[test]
fn what_soon_ends_is_printed_whole() {
    let (checker, id) = accepted(THEORY);
    for (term, cells, omissions) in [
        ("Range 0 499", 499, 0),
        ("Range 0 500", 20, 1),
        ("(Forever, Down 100)", 120, 1),
        ("([b : boole] if b then 1 else 2, Forever, Range 0 100)", 120, 1),
        // One of its later cells has an error.
        ("Fuse 0", 20, 1),
    ] {
        let text = checker.theory(id).eval(term, Numerals::Fractions).unwrap().value;
        assert_eq!((text.matches("More").count(), text.matches('…').count()), (cells, omissions), "{term}");
    }
}

#[test]
fn every_command_prints_a_finite_part() {
    let folder = Folder::with(&[("a.mlg", &format!("{THEORY}\neval From 5"))]);
    assert_eq!(folder.mlr(&["eval", "a.mlg", "Ones"]).result().matches("Next").count(), 20);
    assert_eq!(folder.mlr(&["eval", "a.mlg", "--cells", "30000", "From 0"]).result().matches("Next").count(), 30000);
    assert_eq!(folder.mlr(&["extract", "a.mlg", "HasBits", "2/3", "--cells", "2"]).result(), "CBit 1 (CBit 0 …)");
    assert!(folder.mlr(&["check", "a.mlg", "--cells", "1"]).result().contains("Next 5 …"));
    assert!(folder.mlr(&["check", "a.mlg", "--cells", "1", "--json"]).result().contains("\"Next 5 …\""));
    assert!(folder.mlr_with_input(&["repl", "a.mlg", "--cells", "1"], "From 7\n").result().contains("Next 7 …"));
    folder.mlr(&["eval", "a.mlg", "Next 1 …"]).fails(1, &["…"]);
    folder.mlr(&["eval", "a.mlg", "Ones", "--cells", "0"]).fails(2, &["--cells"]);
}

#[test]
fn a_host_cannot_take_what_is_omitted_for_a_value() {
    let (checker, id) = accepted(THEORY);
    let call = |name, arguments: &[Value]| checker.theory(id).call(name, arguments).map(|run| run.value);
    let (cut, whole) = (call("From", &[0.into()]).unwrap(), call("Down", &[3.into()]).unwrap());
    let mut rest = &cut;
    for index in 0..20 {
        let Value::Constructor(_, fields) = rest else { panic!("{cut}") };
        assert_eq!(fields[0], index.into());
        rest = &fields[1];
    }
    assert_eq!(*rest, Value::Omitted);
    assert!(cut.to_string().contains("(Next 19 …)"));
    assert_eq!(call("At", &[0.into(), cut]).unwrap_err().kind, DiagnosticKind::Conversion);
    assert_eq!(call("Sum", &[9.into(), whole]).unwrap(), 3.into());
}
