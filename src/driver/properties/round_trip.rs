//! Printing a term and reading it again gives the same term.

use proptest::{prelude::*, sample::select, test_runner::TestRunner};

use super::{Checked, seeded};
use crate::{
    elab::{Context, Elaborator, Scope},
    kernel::{Body, Const, Term, Type},
    syntax::{Bounds, FileId, parse_expression},
};

/// Hides a constant, a constructor, a type and a built-in of the prelude, and has globals named like variables.
const THEORY: &str = "
    var n : nat
    def monus (a : rat) : rat := a + 1
    def abs (a : rat) : rat := a
    def x : rat := 3
    def x1 : rat := 4
    algebra list := Nil | Link rat list
    const Count : list@prelude 'a => nat | Count Nil@prelude -> 0 | Count (y :: ys) -> Count ys + 1
    def Same (y : 'a) : 'a := y
    def Twice (f : rat => rat) (a : rat) : rat := f (f a)
    def Near (a b : rat) : ncprop := a < b + 1";

fn read(scope: Scope, text: &str, ty: &Type) -> Result<Term, TestCaseError> {
    let expr = parse_expression(text, FileId(0), Bounds::NONE)
        .map_err(|error| TestCaseError::fail(format!("{text}: {error}")))?;
    let typed = Elaborator::new(scope, Context::default()).closed_term(&expr, Some(ty));
    typed.map(|typed| typed.term).map_err(|fault| TestCaseError::fail(format!("{text}: {fault:?}")))
}

fn assert_round_trip(scope: Scope, term: &Term, ty: &Type) -> Result<(), TestCaseError> {
    let text = scope.quote(term, ty, crate::Numerals::Fractions).unwrap();
    prop_assert!(crate::elab::are_same_as_written(&read(scope, &text, ty)?, term), "{text}");
    Ok(())
}

/// Fills each `#` of a template with a bracketed part, and each `$` with one name.
fn fill(templates: &'static [&'static str], part: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let pieces = (select(templates), prop::collection::vec(part, 4), select(vec!["x", "y", "x1", "n", "x'", "as"]));
    let filled = pieces.prop_map(|(template, parts, name)| {
        parts.iter().fold(template.replace('$', name), |text, part| text.replacen('#', &format!("({part})"), 1))
    });
    filled.boxed()
}

/// The text of a `rat`, in which `x`, `x1` and `y` are bound or global.
fn number() -> BoxedStrategy<String> {
    const TEMPLATES: &[&str] = &[
        "# + #",
        "# - #",
        "# * #",
        "# / #",
        "-#",
        "# ** 2",
        "2 ** -floor (min 1 (max 0 #))",
        "abs #",
        "abs@prelude #",
        "min # #",
        "monus #",
        "monus@prelude 3 (toNat (floor #))",
        "Same #",
        "(Same : rat => rat) #",
        "lft (#, #)",
        "rht ((1, #) : rat * rat)",
        "let $ : rat := # in # * $",
        "([$ : rat] # - $) #",
        "Twice ([$] # + $) #",
        "if # < # then # else #",
        "if # = # & not # <= 0 then 1 else #",
        "Count (Nil@prelude : list@prelude rat)",
        "Count (# :: Nil@prelude)",
        "Count (1 :: Nil@prelude : list@prelude int)",
        "case Link # Nil of | Nil -> # | Link $ rest -> $ + # end",
        "case toNat (floor #) of | Zero -> # | Succ $ -> $ / # end",
        "case (Inl # : rat + unit) of | Inl $ -> $ | Inr u -> # end",
    ];
    let leaf = select(vec!["0", "1", "-2", "1/2", "-7/3", "x", "x@test", "x1", "y"]).prop_map(String::from);
    leaf.prop_recursive(4, 24, 3, |inner| fill(TEMPLATES, inner)).boxed()
}

fn formula() -> BoxedStrategy<String> {
    const ATOMS: &[&str] =
        &["# <= #", "# = #", "# != #", "Near # #", "(#, 1) = (#, 2)", "(# < # or # < 0 : boole)", "True", "False"];
    const TEMPLATES: &[&str] = &[
        "# -> #",
        "# & #",
        "# or #",
        "# <-> #",
        "not #",
        "all $ : rat. #",
        "ex $ : nat. #",
        "allnc $ $ : int. #",
        "exnc $ : rat. #",
    ];
    fill(ATOMS, number()).prop_recursive(3, 8, 2, |inner| fill(TEMPLATES, inner)).boxed()
}

#[test]
fn random_terms_and_their_normal_forms_read_back() {
    let theory = Checked::new(THEORY);
    let scope = theory.scope();
    let terms = number().prop_map(|body| (format!("[y : rat] {body}"), Type::arrow(Type::RAT, Type::RAT)));
    let formulas = formula().prop_map(|body| (format!("all y : rat. {body}"), Type::PROP));
    let outcome = TestRunner::new(seeded(1500)).run(&prop_oneof![terms, formulas], |(text, ty)| {
        let term = read(scope, &text, &ty)?;
        assert_round_trip(scope, &term, &ty)?;
        // Normalising moves variables under binders of the same name.
        assert_round_trip(scope, &scope.signature.machine().normalize(&term, &|_| false).unwrap(), &ty)
    });
    outcome.unwrap();
}

#[test]
fn the_statements_and_programs_of_the_solver_read_back() {
    let theory = Checked::new("import euler");
    let scope = theory.scope();
    for id in scope.theorems().filter(|id| scope.signature.theorem(*id).statement.parameters.is_empty()) {
        assert_round_trip(scope, &scope.signature.theorem(id).statement.formula, &Type::PROP).unwrap();
        if let Some((program, _)) = theory.checker.extractor.program(id)
            && let Body::Definition(body) = &scope.signature.constant(*program).body
        {
            assert_round_trip(scope, body, &scope.signature.scheme(Const::Defined(*program)).unwrap().1).unwrap();
        }
    }
}
