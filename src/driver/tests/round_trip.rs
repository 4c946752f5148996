//! Printing a term or statement and reading it again gives the same one.

use proptest::{collection::vec, prelude::*, sample::subsequence, test_runner::TestRunner};

use super::{Checked, random_term::Generator, seeded};
use crate::{
    driver::library,
    elab::{Context, Elaborator, Meaning, Namespace, Reach, Scope},
    kernel::{Body, Const, Constant, Term, Type},
    print::are_same_as_written,
    syntax::{Bounds, FileId, ast::DeclarationKind, parse_expression, parse_file},
};

/// Has globals that are named like variables.
const THEORY: &str = "
    def x : rat := 3
    def x1 : rat := 4
    algebra box 'a := Box 'a
    algebra term := Lit rat | Neg term | Plus term term | Frac int int | Minus nat
    def Up (a : rat) : pos := 1
    def Truth (n : nat) : boole := n = 0
    def Single (y : 'a) : list 'a := y :: Nil
    def Same (y : 'a) : 'a := y
    def First (y z : 'a) : 'a := y
    def Odd (n m : nat) : nat := n
    def Opposite (k : int) : int := k
    def Join (l r : term) : term := Plus r l
    def Scale (a : rat) (r : term) : term := r
    def Size (l : term) : nat := 0
    def Twice (f : rat => rat) (a : rat) : rat := f (f a)
    def Pred (n : nat) : nat := case n of | Zero -> 0 | Succ m -> m end
    def Half (p : pos) : pos := case p of | One -> 1 | SZero q -> q | SOne q -> q end
    const Count : list 'a => nat | Count Nil -> 0 | Count (y :: ys) -> Count ys + 1
    def Near (a b : rat) : ncprop := a < b + 1
    def Below (l r : term) : ncprop := Size l < Size r
    def Lone (ys : list 'a) : ncprop := all y z : 'a. y = z
    def Both (P : 'a => prop) (A : prop) : prop := A & all y : 'a. P y";

const NOTATIONS: &[&str] = &[
    "_ := Up",
    "_ := toNat",
    "_ := Truth",
    "_ := Lit",
    "_ := Box",
    "_ := Single",
    "_ := Size",
    "_ := Minus",
    "+ := Odd",
    "+ := Plus",
    "+ := Join",
    "+ := First",
    "- := Opposite",
    "- := Neg",
    "- := Minus",
    "- := Same",
    "* := Scale",
    "* := Twice",
    "/ := Frac",
    "** := Odd",
    "<= := Near",
    "<= := Below",
    "< := Odd",
    "=== := Near",
    "=== := Below",
    ":: := Plus",
    ":: := Scale",
    ":+: := Join",
    "abs := Size",
    "abs := Opposite",
    "min := Join",
    "max := First",
    "floor := Count",
    "div := Frac",
];

/// Each hides something, or gives variables a type.
const DECLARATIONS: &[&str] = &[
    "var n : nat",
    "var x y : pos",
    "def False : ncprop := 0 = 0",
    "def True : nat := 0",
    "def abs (a : rat) : rat := a",
    "def min (l r : term) : term := l",
    "def monus (a : rat) : rat := a + 1",
    "def lft (a : rat) : rat := a",
    "algebra list := Nil | Link rat list",
    "algebra nat := Zero | Succ nat",
    "algebra rat := One | SZero int",
    "algebra boole := Inl | Cons pos",
    "algebra prop := Pair",
];

fn theory() -> impl Strategy<Value = String> {
    let notations = subsequence(NOTATIONS, 0..12).prop_shuffle();
    (notations, subsequence(DECLARATIONS, 0..6)).prop_map(|(notations, declarations)| {
        let notations: String = notations.iter().map(|notation| format!("\nnotation {notation}")).collect();
        format!("{THEORY}{notations}\n{}", declarations.join("\n"))
    })
}

fn assert_reads_as(scope: Scope, text: &str, term: &Term, ty: &Type) -> Result<(), TestCaseError> {
    let expr = parse_expression(text, FileId(0), Bounds::NONE)
        .map_err(|error| TestCaseError::fail(format!("{text}: {error}")))?;
    let read = Elaborator::new(scope, Context::default()).closed_term(&expr, Some(ty));
    let read = read.map_err(|fault| TestCaseError::fail(format!("{text}: {fault:?}")))?;
    prop_assert!(are_same_as_written(scope.signature, &read.term, term), "{text}");
    Ok(())
}

#[test]
fn random_terms_and_their_normal_forms_read_back_under_any_notation() {
    let outcome =
        TestRunner::new(seeded(300)).run(&(theory(), vec(vec(any::<u8>(), 0..400), 1..20)), |(text, terms)| {
            let theory = Checked::new(&text);
            let scope = theory.scope();
            for choices in terms {
                let mut generator = Generator::new(scope, &choices);
                let open = Type::arrows([Type::POS, Type::NAT, generator.ty(1)], generator.ty(1));
                for ty in [open, Type::PROP] {
                    let term = generator.term(&ty, 4);
                    // Normalising moves variables under binders of the same name, and into places of a larger type.
                    let normal = scope.signature.machine().normalize(&term, &|_| false);
                    for term in [term].into_iter().chain(normal.ok()) {
                        prop_assert!(
                            scope.signature.type_of(&term).is_ok_and(|own| own.fits(&ty)),
                            "{}",
                            scope.show(&term)
                        );
                        for printer in [scope.printer(), scope.printer().raw()] {
                            assert_reads_as(scope, &printer.value(&term, &ty).unwrap(), &term, &ty)?;
                        }
                    }
                }
            }
            Ok(())
        });
    outcome.unwrap();
}

#[test]
fn the_statements_and_programs_of_the_library_read_back() {
    let theory = Checked::new(&library::import_names().map(|name| format!("import {name}\n")).collect::<String>());
    let scope = Scope { reach: Reach::Private, ..theory.scope() };
    let mut statements = Vec::new();
    for (_, entry) in scope.entries(Namespace::Terms) {
        match entry.meaning {
            Meaning::Fact(fact) => {
                let statement = scope.statement(fact);
                let text = format!("axiom {}", scope.printer().statement("Copy", &statement));
                statements.push((text, Term::lambdas(&statement.parameters, &statement.formula)));
            }
            Meaning::Constant(Const::Defined(id))
                if let Constant { body: Body::Definition(body), ty, .. } = scope.signature.constant(id)
                    && ty.sort().is_none() =>
            {
                assert_reads_as(scope, &scope.printer().value(body, ty).unwrap(), body, ty).unwrap();
            }
            _ => {}
        }
    }
    assert!(statements.len() > 500);
    for (text, meant) in statements {
        let DeclarationKind::Axiom(written) = &parse_file(&text, FileId(0), Bounds::NONE)[0].kind else {
            panic!("{text}")
        };
        let mut elaborator = Elaborator::new(scope, Context::default());
        let (parameters, formula) = elaborator.parameters_and_formula(written).expect(&text);
        assert!(are_same_as_written(scope.signature, &Term::lambdas(&parameters, &formula), &meant), "{text}");
    }
}
