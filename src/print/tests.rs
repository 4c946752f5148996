use super::*;
use crate::{
    kernel::{Binder, Constructor, Equation, Kind, Pattern, Primitive::*, TypeVar},
    number::Rational,
    syntax::{Bounds, FileId, parse_expression},
};

/// Lists with `::`, a type `real` with an embedding and `+`, and `var n : nat`. It takes every text for faithful, so
/// these tests see the usual style.
struct Theory {
    signature: Signature,
    list: AlgebraId,
    real: Type,
    plus: Const,
}

impl Theory {
    fn new() -> Self {
        let mut signature = Signature::default();
        let constructor = |name: &str, fields: &[(&str, Type)]| Constructor {
            name: name.into(),
            fields: fields.iter().map(|(name, ty)| Binder { name: (*name).into(), ty: ty.clone() }).collect(),
        };
        let (a, list) = (TypeVar("a".into()), signature.next_algebra());
        let fields = [("x", Type::Var(a.clone())), ("Xs", Type::Algebra(list, [Type::Var(a.clone())].into()))];
        signature
            .define_algebra("list".into(), vec![a], vec![constructor("Nil", &[]), constructor("Cons", &fields)])
            .unwrap();
        let real = signature.define_algebra("real".into(), vec![], vec![constructor("OfRat", &[("a", Type::RAT)])]);
        let real = Type::Algebra(real.unwrap(), [].into());
        let plus = signature.declare("Plus".into(), vec![], Type::arrows([real.clone(), real.clone()], real.clone()));
        Self { signature, list, real, plus: Const::Defined(plus.unwrap()) }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.signature, self)
    }

    fn list_type(&self) -> Type {
        Type::Algebra(self.list, [Type::RAT].into())
    }

    fn list(&self, items: impl DoubleEndedIterator<Item = Term>) -> Term {
        let ty = self.list_type();
        items.rfold(Term::construct(&ty, 0, &[]), |rest, item| Term::construct(&ty, 1, &[item, rest]))
    }

    fn assert_prints(&self, table: &[(Term, &str)]) {
        for (term, text) in table {
            assert_eq!(self.printer().term(term), *text);
            assert!(parse_expression(text, FileId(0), Bounds::NONE).is_ok(), "{text}");
        }
    }
}

impl Names for Theory {
    fn constant(&self, constant: Const, _: Spelling) -> String {
        match constant {
            Const::Constructor(id, index) => self.signature.algebra(id).constructors[index].name.to_string(),
            Const::Defined(id) => self.signature.constant(id).name.to_string(),
            Const::Primitive(primitive) => format!("{primitive:?}").to_lowercase(),
            _ => panic!("{constant:?} has no name"),
        }
    }

    fn numeral(&self, numeric: Numeric, index: usize) -> String {
        self.signature.constructors(&Type::Number(numeric)).unwrap()[index].name.to_string()
    }

    fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Algebra(id, _) => self.signature.algebra(*id).name.to_string(),
            Type::Number(numeric) => format!("{numeric:?}").to_lowercase(),
            _ => "prop".to_owned(),
        }
    }

    fn is_unambiguous(&self, notation: &Notation) -> bool {
        *notation == Notation::Infix(Operator::Cons)
    }

    fn reads_as(&self, _: &str, _: &[Var], _: &Type, _: &dyn Fn(&Term) -> bool) -> bool {
        true
    }

    fn notation(&self, constant: Const) -> Option<Notation> {
        match &*self.constant(constant, Spelling::Shortest) {
            "Cons" => Some(Notation::Infix(Operator::Cons)),
            "Plus" => Some(Notation::Infix(Operator::Add)),
            "OfRat" => Some(Notation::Embedding),
            _ => None,
        }
    }

    fn field(&self, _: Const, _: usize) -> Option<crate::kernel::Name> {
        None
    }

    fn is_global(&self, name: &str) -> bool {
        name == "abs"
    }

    fn default_type(&self, name: &str) -> Option<Type> {
        name.starts_with('n').then_some(Type::NAT)
    }
}

fn ratio(numerator: i64, denominator: i64) -> Term {
    Term::number(Rational::from(numerator).div_or_zero(&denominator.into()))
}

fn free(name: &str, ty: Type) -> Term {
    Var::new(name, ty).term()
}

fn case(ty: Type, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::constant(Const::Case, [ty, Type::RAT]).apply(arguments)
}

#[test]
fn brackets_stand_only_where_the_grammar_needs_them() {
    let theory = Theory::new();
    let [a, b, f] = ["a", "b", "f"].map(|name| free(name, Type::RAT));
    let pair = |left, right| Term::construct(&Type::pair(Type::RAT, Type::RAT), 0, &[left, right]);
    let choice = case(Type::boole(), [f.clone(), a.clone(), b.clone()]);
    theory.assert_prints(&[
        (Subtract.of([&Subtract.of([&a, &b]), &Subtract.of([&a, &b])]), "a - b - (a - b)"),
        (Power.of([&ratio(1, 2), &Negate.of([&a])]), "(1/2) ** -a"),
        (Multiply.of([&ratio(-3, 4), &ratio(1, 2)]), "-3/4 * (1/2)"),
        (f.apply([ratio(-1, 1), Abs.of([&a])]), "f (-1) (abs a)"),
        (pair(pair(a.clone(), b.clone()), pair(ratio(-4, 1), b.clone())), "((a, b), -4, b)"),
        (theory.list([ratio(1, 2), ratio(0, 1)].into_iter()), "1/2 :: 0 :: Nil"),
        (Add.of([&choice, &choice]), "(if f then a else b) + if f then a else b"),
        (choice.apply([a.clone()]), "(if f then a else b) a"),
    ]);
}

#[test]
fn boolean_and_logical_connectives_stay_apart() {
    let [a, b] = ["a", "b"].map(|name| free(name, Type::boole()));
    let both = case(Type::boole(), [a.clone(), b.clone(), Term::boolean(false)]);
    let (a, b) = (a.holds(), b.holds());
    Theory::new().assert_prints(&[
        (both.clone(), "a & b"),
        (both.holds().implies(&a.and(&b)), "(a & b : boole) -> a & b"),
        (a.implies(&b).and(&b.implies(&a)), "a <-> b"),
        (a.or(&b).negation().implies(&a).implies(&b), "(not (a or b) -> a) -> b"),
    ]);
}

#[test]
fn binders_merge_and_never_capture() {
    let theory = Theory::new();
    let vars = ["x", "y", "x", "abs"].map(|name| Var::new(name, Type::RAT));
    let ([x, y, other, abs], n) = (vars.each_ref().map(Var::term), Var::new("n", Type::NAT));
    let less = Less.of([&x, &y]).holds();
    let binding = Term::constant(Const::Let, [Type::RAT, Type::RAT]);
    theory.assert_prints(&[
        (Term::all(&vars[..2], &less), "all x y : rat. x < y"),
        (Term::all(&[n.clone(), vars[0].clone()], &less), "all n (x : rat). x < y"),
        (Term::lambdas(&[n, vars[0].clone()], &x), "[n, (x : rat)] x"),
        (Term::lambda(&vars[0], &Add.of([&x, &other])), "[x1 : rat] x1 + x"),
        (Term::lambda(&vars[3], &Abs.of([&abs])), "[abs1 : rat] abs abs1"),
        (binding.apply([other.clone(), Term::lambda(&vars[0], &x)]), "let x := x in x"),
        (
            case(theory.list_type(), [x.clone(), y.clone(), other.clone()]),
            "case x of | Nil -> y | x :: x1 -> x_1 x x1 end",
        ),
        (case(Type::NAT, [free("m", Type::NAT), y.clone(), y]), "case m of | Zero -> y | Succ n -> y n end"),
    ]);
    assert_eq!(theory.printer().with_locals(&vars).term(&Add.of([&x, &other])), "x_1 + x");
}

#[test]
fn embeddings_show_unless_their_place_forces_them() {
    let theory = Theory::new();
    let (a, x) = (Term::construct(&theory.real, 0, &[free("a", Type::RAT)]), free("x", theory.real.clone()));
    let plus = Term::constant(theory.plus, []);
    theory.assert_prints(&[
        (a.clone(), "(a : real)"),
        (plus.apply([a.clone(), x]), "a + x"),
        (plus.apply([a.clone(), a.clone()]), "(a : real) + a"),
        (plus.apply([a]), "Plus a"),
    ]);
}

#[test]
fn numerals_follow_the_static_type() {
    let theory = Theory::new();
    let print = |numerals, term: Term, ty: Type| theory.printer().numerals(numerals).value(&term, &ty);
    let ty = Type::pair(Type::NAT, theory.list_type());
    let numbers = theory.list([ratio(3, 1), ratio(-2, 3), ratio(-1, 1000)].into_iter());
    let mixed = Term::construct(&ty, 0, &[ratio(2, 1), numbers]);
    assert_eq!(print(Numerals::Decimals(2), mixed.clone(), ty.clone()).unwrap(), "(2, 3.00 :: -0.67 :: 0.00 :: Nil)");
    assert_eq!(print(Numerals::Constructors, mixed, ty).unwrap(), "(Succ (Succ Zero), 3 :: -2/3 :: -1/1000 :: Nil)");
    assert_eq!(print(Numerals::Constructors, ratio(1_000_001, 1), Type::NAT), Err(TooLong::Constructors));
    assert_eq!(print(Numerals::Decimals(u32::MAX), ratio(1, 3), Type::RAT), Err(TooLong::Decimals));
}

#[test]
fn programs_break_and_data_does_not() {
    let theory = Theory::new();
    let data = theory.printer().term(&theory.list((0..200_000).map(|_| ratio(1, 1))));
    assert_eq!(data, "1 :: ".repeat(200_000) + "Nil");
    let long = free(&"a".repeat(40), Type::POS);
    let text = theory.printer().term(&case(Type::POS, [&long; 4].map(Term::clone)));
    let expected = "case A of\n| One -> A\n| SZero p -> A p\n| SOne p -> A p\nend";
    assert_eq!(text.replace(&"a".repeat(40), "A"), expected);
    let nested = (0..50_000).fold(long, |term, _| Abs.of([&term]));
    assert!(theory.printer().term(&nested).len() < 400_000);
}

#[test]
fn huge_terms_stay_on_one_line() {
    let tree = |depth| (0..depth).fold(free("a", Type::RAT), |term, _| Max.of([&term, &term]));
    let [broken, flat] = [14, 15].map(|depth| Theory::new().printer().term(&tree(depth)));
    let words = broken.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(broken.lines().count() > 1000);
    assert_eq!(flat, format!("max ({words}) ({words})"));
}

#[test]
fn ill_formed_terms_print() {
    let partial = Term::constant(Const::Primitive(Add), []).apply([Term::new(Kind::Bound(2))]);
    assert_eq!(Theory::new().printer().term(&case(Type::RAT, [partial])), "?Case (?Add ?outer2)");
}

#[test]
fn declarations_print_as_they_are_written() {
    let mut theory = Theory::new();
    let (n, a) = (Var::new("n", Type::NAT), Var::new("A", Type::PROP));
    let id = theory.signature.declare("Pred".into(), vec![], Type::arrow(Type::NAT, Type::NAT)).unwrap();
    let rule = |index, fields, value| Equation { patterns: vec![Pattern::Constructor(index, fields)], value };
    let rules = vec![rule(0, vec![], ratio(0, 1)), rule(1, vec![Pattern::Var(n.clone())], n.term())];
    theory.signature.define_rules(vec![(id, rules)]).unwrap();
    let same = theory.signature.define("Same".into(), vec![], std::slice::from_ref(&n), Type::INT, &n.term()).unwrap();
    let printer = theory.printer();
    assert_eq!(printer.constant(id), "const Pred : nat => nat\n  | Pred Zero -> 0\n  | Pred (Succ n) -> n");
    assert_eq!(printer.constant(same), "def Same (n : nat) : int := n");
    assert_eq!(printer.constant(ConstantId::LEFT), "const lft : 'a * 'b => 'a\n  | lft (x, y) -> x");
    let statement = Statement { type_parameters: vec![], formula: a.term().implies(&a.term()), parameters: vec![a] };
    assert_eq!(printer.statement("Id", &statement), "Id (A : prop) : A -> A");
}
