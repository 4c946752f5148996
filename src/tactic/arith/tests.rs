//! Goals are read by a minimal translator, and the kernel checks every proof.

use super::{Failure, build::if_then_else, prove, ring};
use crate::{
    kernel::{Const, Limits, Machine, Mode, Primitive, Proof, Quantifier, Signature, Statement, Term, Type, Var},
    syntax::{
        FileId,
        ast::{Expr, ExprKind, Operator},
        parse_expression,
    },
};

/// Every name is bound around the goal, and has the type that its first letter says.
struct Reader {
    vars: Vec<Var>,
    constants: Vec<(&'static str, Term)>,
}

impl Reader {
    fn name(&mut self, name: &str) -> Term {
        if let Some((_, constant)) = self.constants.iter().find(|constant| constant.0 == name) {
            return constant.clone();
        }
        if !self.vars.iter().any(|var| &**var.name() == name) {
            let data = Type::arrow(Type::NAT, Type::RAT);
            let ty = match &name[..1] {
                "i" | "j" | "k" | "l" => Type::INT,
                "n" | "m" => Type::NAT,
                "p" | "q" => Type::POS,
                "t" => Type::boole(),
                "f" | "g" => data,
                "M" => Type::arrow(Type::POS, Type::NAT),
                "N" => Type::arrow(data, Type::RAT),
                "P" => Type::arrow(Type::RAT, Type::PROP),
                _ => Type::RAT,
            };
            self.vars.push(Var::new(name, ty));
        }
        self.vars.iter().find(|var| &**var.name() == name).unwrap().term()
    }

    fn formula(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            ExprKind::Not(a) => self.formula(a).negation(),
            ExprKind::Binary(operator @ (Operator::Implies | Operator::And | Operator::Or | Operator::Iff), a, b) => {
                let (a, b) = (self.formula(a), self.formula(b));
                match operator {
                    Operator::Implies => a.implies(&b),
                    Operator::And => a.and(&b),
                    Operator::Or => a.or(&b),
                    _ => a.implies(&b).and(&b.implies(&a)),
                }
            }
            _ => match self.term(expr) {
                term if term.head().as_var().is_some_and(|var| var.ty().sort().is_some()) => term,
                term => term.holds(),
            },
        }
    }

    fn term(&mut self, expr: &Expr) -> Term {
        use Primitive::*;
        match &expr.kind {
            ExprKind::Numeral(value) => Term::number(value.clone()),
            ExprKind::Name(reference) => self.name(&reference.name.text),
            ExprKind::Negate(a) => Negate.of([&self.term(a)]),
            ExprKind::Apply(head, arguments) => self.term(head).apply(arguments.iter().map(|a| self.term(a))),
            ExprKind::If(test, a, b) => {
                Term::constant(Const::Case, [Type::boole(), Type::RAT]).apply([test, a, b].map(|part| self.term(part)))
            }
            ExprKind::Binary(operator, a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                let primitive = match (operator, a.as_var().filter(|var| var.ty().numeric().is_none())) {
                    (Operator::And, _) => return if_then_else(a, b, Term::boolean(false)),
                    (Operator::Equal, Some(var)) => {
                        return Term::constant(Const::Primitive(Equal), [var.ty().clone()]).apply([a.clone(), b]);
                    }
                    (Operator::Equal, None) => Equal,
                    (Operator::Less, _) => Less,
                    (Operator::LessEqual, _) => AtMost,
                    (Operator::Add, _) => Add,
                    (Operator::Subtract, _) => Subtract,
                    (Operator::Multiply, _) => Multiply,
                    (Operator::Divide, _) => Divide,
                    _ => Power,
                };
                primitive.of([&a, &b])
            }
            other => panic!("the tests cannot read {other:?}"),
        }
    }
}

type Tactic = fn(&Signature, &mut Machine, &Term) -> Result<Proof, Failure>;
const ARITH: Tactic = |signature, machine, goal| prove(signature, machine, &[], goal);

fn run(tactic: Tactic, text: &str) -> Result<(), Failure> {
    use Primitive::{Abs, Div, Floor, Max, Min, Mod};
    let mut signature = Signature::new();
    let primitives = [("abs", Abs), ("min", Min), ("max", Max), ("floor", Floor), ("div", Div), ("mod", Mod)];
    let constants = primitives.map(|(name, primitive)| (name, Term::constant(Const::Primitive(primitive), [])));
    let mut reader = Reader { vars: Vec::new(), constants: constants.into() };
    for (name, body) in [("Clamp", "max 0 (min a 1)"), ("Twice", "Clamp a + Clamp a"), ("Long", &["a"; 30].join(" + "))]
    {
        let body = reader.term(&parse_expression(body, FileId(0)).unwrap());
        let ty = Type::arrow(Type::RAT, Type::RAT);
        let id = signature.define(name.into(), Vec::new(), ty, Term::lambdas(&reader.vars, &body)).unwrap();
        reader.constants.push((name, Term::constant(Const::Defined(id), [])));
    }
    let body = reader.formula(&parse_expression(text, FileId(0)).unwrap());
    let (parameters, vars): (Vec<_>, Vec<_>) = reader.vars.into_iter().partition(|var| var.ty().sort().is_some());
    let formula = vars.iter().rfold(body, |body, var| Term::quantify(Quantifier::All, Mode::Computational, var, &body));
    let t = std::time::Instant::now(); //TIME
    let proof = tactic(&signature, &mut Machine::new(&signature, Limits::PROOF), &formula);
    let t1 = t.elapsed();
    if proof.is_err() {
        println!("T {:?} - {text}", t1.as_micros());
    } //TIME
    let statement = Statement { type_parameters: Vec::new(), parameters, formula };
    signature.add_theorem("Goal".into(), statement, proof?).unwrap_or_else(|error| panic!("{text}: {error}"));
    println!("T {:?} {:?} {text}", t1.as_micros(), (t.elapsed() - t1).as_micros()); //TIME
    Ok(())
}

fn proves(tactic: Tactic, goals: &str) {
    let goals = goals.split(';').map(str::trim).filter(|goal| !goal.is_empty());
    let failed: Vec<_> =
        goals.filter_map(|goal| Some(format!("{goal}: {:.20}", format!("{:?}", run(tactic, goal).err()?)))).collect();
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn linear() {
    proves(
        ARITH,
        "abs (a - c) <= abs (a - b) + abs (b - c); abs (abs a - abs b) <= abs (b - a); min a b + max a b = a + b;
        a < b or b <= a; a < b or a = b or b < a; (0 <= a & a <= 1) or a < 0 or 1 < a; not a = b <-> a < b or b < a;
        0 <= a - floor (a * 8) / 8 & a - floor (a * 8) / 8 < 1/8; abs (-3) = 3;
        abs (a1 - a2) <= e -> abs (a3 - a2) <= e -> abs (a3 - a4) <= e -> abs (a5 - a4) <= e -> abs (a5 - a6) <= e ->
          e <= abs (b1 - a1) -> e <= abs (b2 - a2) -> e <= abs (b3 - a3) -> e <= abs (b4 - a4) -> abs (a1 - a6) <= 5 * e",
    );
}

#[test]
fn logic() {
    proves(
        ARITH,
        "P a -> (P a -> a <= b) -> a < b + 1 & P a; a < a -> P b; (0 < a -> P a) -> 1 < a -> P a; P a or P b -> not P a -> not not P b;
        (if a < b then a else b) = min a b; t1 = t2 -> t1 -> t2; (t1 <-> t2) -> t1 = t2; t or not t;
        0 < (if t & a < b then b - a else 1); P (a + 1) -> (P (1 + a) -> b < 0) -> b < 1; P a -> P a or P b",
    );
}

#[test]
fn integers() {
    proves(
        ARITH,
        "n < m -> n + 1 <= m; not 2 * k = 2 * l + 1; i = 2 * k -> not i = 2 * l + 1; 0 <= n * m & 1 <= p * q;
        mod k 2 = 0 or mod k 2 = 1; 2 * div n 2 <= n; floor a + floor b <= floor (a + b); floor (a + k) = floor a + k;
        0 < m -> mod n m < m; mod (k + 2) 2 = mod k 2; k <= k * k; 1 <= min p q; floor k = k;
        27 <= 11 * k + 13 * l -> 11 * k + 13 * l <= 45 -> -10 <= 7 * k - 9 * l -> 4 < 7 * k - 9 * l",
    );
}

#[test]
fn powers() {
    proves(
        ARITH,
        "0 < (1#2) ** p; 2 ** -p <= 1/2; 1 <= 2 ** n; p <= q -> 2 ** -q <= 2 ** -p; p + 2 <= q -> 4 * 2 ** -q <= 2 ** -p;
        2 ** -(max p q) <= 2 ** -p; M p <= n -> 2 ** -n <= 2 ** -(M p); 2 ** -(p + q) <= 2 ** -p / 2; 0 < 2 ** (k - l);
        2 ** k < 2 ** l -> k < l; k = 3 -> 2 ** k = 8; 0 < a -> 0 < a ** k; 0 <= a -> 0 <= a ** n; p <= q + 3 -> 2 ** p <= 8 * 2 ** q;
        1 <= a -> n <= m -> a ** n <= a ** m; 0 < a -> a ** (k + 1) = a * a ** k; 2 ** (min n m) = min (2 ** n) (2 ** m);
        a <= 2 ** q -> a * 2 ** -(p + q) <= 2 ** -p; 0 < a -> 1 / a <= 2 ** p -> 2 ** -p <= a; 1 <= a -> 1 <= a ** n",
    );
}

#[test]
fn identities() {
    proves(
        ring,
        "(a + b) * (a - b) = a ** 2 - b ** 2; 2 ** -(p + 1) + 2 ** -(p + 1) = 2 ** -p; 2 ** (1 - k) = 2 * 2 ** -k;
        2 ** -n * 2 ** n = 1; 2 ** -(p + q) = 2 ** -p * 2 ** -q; a / 2 ** n = a * 2 ** -n; (1/2) ** p = 2 ** -p;
        a ** (n + 1) = a ** n * a; 4 ** n = 2 ** (2 * n); (a * b) ** n = b ** n * a ** n; a / (2 * b * c) = a / c / b / 2;
        f (M (p + 1 + 1)) * a = a * f (M (2 + p)); (2/3) ** n * 3 ** n = 2 ** n; a ** -2 = 1 / a / a; a / 2 ** (n + 1) = a / 2 ** n / 2",
    );
    assert!(matches!(run(ring, "a / a = 1"), Err(Failure::NotFound)));
}

#[test]
fn congruence_and_computation() {
    proves(
        ARITH,
        "n <= m -> m <= n -> f n = f m; f = g -> N f = N g; g = f -> f n = g n; p = q -> f (M p) = f (M q);
        f 0 = 1 -> f 1 = 1 -> n < 2 -> f n = 1; a = b -> floor a = floor b; Twice a <= 2; Long a = 30 * a; Long 1 = 30",
    );
}

#[test]
fn nonlinear() {
    proves(
        ARITH,
        "0 <= c -> a <= b -> a * c <= b * c; 0 < c -> a <= b / c -> a * c <= b; not a = 0 -> a / a = 1;
        0 < c -> a <= b * c -> a / c <= b; abs (a * b) = abs a * abs b; 0 <= c -> abs (c * a) = c * abs a;
        0 <= a -> a <= 1 -> a * a <= 1; abs a <= A -> abs b <= B -> abs (a * b) <= A * B; 2 * a * b <= a * a + b * b;
        abs (floor (a * 2 ** n) / 2 ** n - a) <= 2 ** -n; 0 <= a * a - 6 * a + 9; a * b = 0 -> a = 0 or b = 0;
        0 <= a -> a <= 2 -> 0 <= b -> b <= 2 -> abs (a * a - b * b) <= 4 * abs (a - b); 0 < a -> a <= b -> 1 / b <= 1 / a;
        0 < a -> 0 < b -> 0 < c -> 0 < a * b * c; a * b + b * c + c * a <= a * a + b * b + c * c; 0 < c -> a * c <= b * c -> a <= b;
        0 < d -> floor (s / d) * d <= s & s < floor (s / d) * d + d; 0 < b -> b / (2 * b) = 1/2; 0 <= a -> 0 <= 1 / a;
        0 < d -> n * d <= s -> s < n * d + d -> floor (s / d) = n; 0 < a -> 0 < b -> 0 < a / b; 1 / (1 / a) = a;
        0 <= c -> 0 < d -> n < m -> m * d <= T -> c * (n * d) + c * d <= c * T; 0 < c -> abs (a / c) = abs a / c;
        0 <= a -> 0 <= b -> a * a <= b * b -> a <= b; 0 < T -> p * (T / p) = T; 0 <= a -> a / (1 + a) < 1;
        0 <= e -> e <= 1 -> abs a <= c -> abs b <= c -> abs (e * a + (1 - e) * b) <= c",
    );
}

#[test]
fn false_goals_fail() {
    let Err(Failure::Counterexample(values)) = run(ARITH, "0 < a -> 1 <= a") else { panic!("no counterexample") };
    assert!(matches!(&values[..], [(_, value)] if value.is_positive() && *value < 1.into()));
    for goal in
        ["a / a = 1", "P a or not P a", "a <= a * a", "2 ** -p <= 2 ** -q", "f n = f m", "0 <= a * b * c + n * m / d"]
    {
        assert!(run(ARITH, goal).is_err(), "{goal}");
    }
}
#[test]
fn cases() {
    //TIME
    let text = std::fs::read_to_string("/work/shared/cases/arith.cases").unwrap();
    let mut bad = vec![]; //TIME
    for case in text.split("=== ").skip(1) {
        let valid = !case.lines().next().unwrap().contains("invalid"); //TIME
        let (h, b) = case.split_once(".\n").unwrap();
        let b = b.split("by arith").next().unwrap().replace("\n", " "); //TIME
        let b: String = if h.ends_with("int") {
            b.split_inclusive(|c: char| !c.is_alphabetic())
                .map(|w| {
                    if w.trim_end_matches(|c: char| !c.is_alphabetic()).len() == 1 { format!("k{w}") } else { w.into() }
                })
                .collect()
        } else {
            b
        }; //TIME
        let r = run(ARITH, &b);
        if !(if valid { r.is_ok() } else { matches!(r, Err(Failure::Counterexample(_))) }) {
            bad.push(b)
        }
    } //TIME
    assert!(bad.is_empty(), "{bad:#?}");
} //TIME
