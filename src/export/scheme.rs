//! Scheme. Lists, pairs and booleans are Scheme's own; any other value is a vector that starts with a symbol.
//! Coinductive data may also be `#(lazy state)`, with a procedure that computes it or with what it has turned out to be.

use rustc_hash::FxHashMap;

use super::{
    layout::{comment, hang, spread},
    names::{Names, Style},
    program::{Expr, Program, Timing},
};
use crate::kernel::{AlgebraId, Numeric, Primitive, Type, Var};

/// The forms and procedures that the generated code uses. Functions start with a capital, so they hide none.
const RESERVED: &str = "define lambda let if cond case else quote cons car cdr vector abs min max floor expt error";

const RUNTIME: &str = "\
(define (rat/ a b) (if (zero? b) 0 (/ a b)))
(define (rat-div a b) (floor (rat/ a b)))
(define (rat-mod a b) (- a (* b (rat-div a b))))
(define (rat-expt a k) (if (negative? k) (expt (rat/ 1 a) (- k)) (expt a k)))";

const REMEMBERING: &str = "\
;; Keeps the values of f. While each argument widens the span from low to high, it keeps only the first.
(define (with-table f)
  (let ((first #f) (first-value #f) (low #f) (high #f) (table #f))
    (lambda (n)
      (cond
        ((eqv? n first) first-value)
        ((not first) (let ((value (f n))) (set! first-value value) (set! low n) (set! high n) (set! first n) value))
        ((and (not table) (> n high)) (set! high n) (f n))
        ((and (not table) (< n low)) (set! low n) (f n))
        ((and table (hashtable-contains? table n)) (hashtable-ref table n #f))
        (else
          (let ((value (f n)))
            (when (or (not table) (= (hashtable-size table) 4096)) (set! table (make-eqv-hashtable)))
            (hashtable-set! table n value)
            value))))))";

const LAZY: &str = "\
;; Coinductive data that a procedure without arguments computes, once, when it is first needed.
(define (make-lazy work) (vector 'lazy work))
(define (is-lazy? value) (eq? (vector-ref value 0) 'lazy))

;; The first constructor of coinductive data. Taking over the work of the next one makes a long run of them a loop.
(define (force-lazy value)
  (cond
    ((not (is-lazy? value)) value)
    ((procedure? (vector-ref value 1))
      (let ((next ((vector-ref value 1))))
        (cond
          ((and (is-lazy? next) (procedure? (vector-ref next 1)))
            (vector-set! value 1 (vector-ref next 1))
            (vector-set! next 1 value))
          (else (vector-set! value 1 (force-lazy next))))
        (force-lazy value)))
    (else (force-lazy (vector-ref value 1)))))";

#[derive(Clone)]
struct Writer<'p> {
    program: &'p Program<'p>,
    functions: &'p [String],
    names: Names,
    vars: FxHashMap<Var, String>,
}

pub fn definitions(program: &Program) -> String {
    let mut names = Names::reserving(RESERVED);
    let functions: Vec<String> =
        program.functions.iter().map(|function| names.fresh(&function.name, Style::Upper)).collect();
    // They come last, since they are computed as they are defined.
    let mut constants = Vec::new();
    let definitions = program.functions.iter().zip(&functions).enumerate().map(|(id, (function, name))| {
        let mut writer = Writer { program, functions: &functions, names: names.clone(), vars: FxHashMap::default() };
        let head = function.parameters.iter().fold(name.clone(), |head, var| format!("{head} {}", writer.bind(var)));
        let description = program.entries.get(id).map(|entry| comment(";;", &entry.description));
        let mut body = writer.expr(&function.body);
        if function.timing == Timing::WhenObserved {
            body = form("make-lazy", &[form("lambda ()", &[body])]);
            if function.parameters.is_empty() {
                constants.push(form(&format!("define lazy-{name}"), &[body]));
                body = format!("lazy-{name}");
            }
        }
        description.unwrap_or_default() + &form(&format!("define ({head})"), &[body])
    });
    let mut parts: Vec<String> = definitions.chain([RUNTIME.to_owned()]).collect();
    parts.extend((!program.remembering.is_empty()).then(|| REMEMBERING.to_owned()));
    parts.extend(program.has_coinductive_data().then(|| LAZY.to_owned()));
    [parts, constants].concat().join("\n\n")
}

fn form(head: &str, parts: &[String]) -> String {
    spread(&format!("({head}"), parts) + ")"
}

fn bindings(pairs: &[(String, String)], body: String) -> String {
    let pairs: Vec<String> = pairs.iter().map(|(name, value)| form(name, std::slice::from_ref(value))).collect();
    if pairs.is_empty() { body } else { form(&format!("let* ({})", hang(&pairs.join("\n"), 7)), &[body]) }
}

impl Writer<'_> {
    fn bind(&mut self, var: &Var) -> String {
        let name = self.names.fresh(var.name(), Style::Lower);
        self.vars.insert(var.clone(), name.clone());
        name
    }

    fn form(&mut self, head: &str, parts: &[Expr]) -> String {
        form(head, &parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>())
    }

    fn tag(&self, id: AlgebraId, index: usize) -> String {
        let mut names = Names::reserving("");
        self.program.constructors(id)[..=index].iter().fold(String::new(), |_, it| names.fresh(&it.name, Style::Upper))
    }

    fn expr(&mut self, expr: &Expr) -> String {
        match expr {
            Expr::Var(var) => self.vars[var].clone(),
            Expr::Number(number) => number.to_string(),
            Expr::Primitive(primitive, _, operands) => self.form(operator(*primitive), operands),
            Expr::Construct(Type::Algebra(id, _), index, fields) => match *id {
                AlgebraId::BOOLE => if *index == 0 { "#t" } else { "#f" }.to_owned(),
                _ if Some(*id) == self.program.list && fields.is_empty() => "'()".to_owned(),
                _ if Some(*id) == self.program.list || *id == AlgebraId::PAIR => self.form("cons", fields),
                _ => self.form(&format!("vector '{}", self.tag(*id, *index)), fields),
            },
            Expr::Project(side, pair) => form(side.pick("car", "cdr"), &[self.expr(pair)]),
            Expr::Call(id, _, arguments) => self.form(&self.functions[*id], arguments),
            Expr::Apply(function, argument) => form(&self.expr(function), &[self.expr(argument)]),
            Expr::Lambda(var, body) => {
                let lambda = form(&format!("lambda ({})", self.bind(var)), &[self.expr(body)]);
                if self.program.remembering.contains(var) { form("with-table", &[lambda]) } else { lambda }
            }
            Expr::Let(..) => {
                let (mut pairs, mut rest) = (Vec::new(), expr);
                while let Expr::Let(var, value, body) = rest {
                    let value = self.expr(value);
                    pairs.push((self.bind(var), value));
                    rest = body;
                }
                bindings(&pairs, self.expr(rest))
            }
            Expr::Case(subject, ty, branches) if self.program.signature.is_coinductive(ty) => {
                let pair = (self.names.fresh("cell", Style::Lower), form("force-lazy", &[self.expr(subject)]));
                let body = self.case(&pair.0, ty, branches);
                bindings(&[pair], body)
            }
            Expr::Case(subject, ty, branches) if matches!(**subject, Expr::Var(_)) || *ty == Type::boole() => {
                let subject = self.expr(subject);
                self.case(&subject, ty, branches)
            }
            Expr::Case(subject, ty, branches) => {
                let pair = (self.names.fresh("subject", Style::Lower), self.expr(subject));
                let body = self.case(&pair.0, ty, branches);
                bindings(&[pair], body)
            }
            Expr::Construct(..) | Expr::Absurd(_) => "'any".to_owned(),
        }
    }

    fn case(&mut self, subject: &str, ty: &Type, branches: &[(Vec<Var>, Expr)]) -> String {
        let is_cons = matches!(ty, Type::Algebra(id, _) if Some(*id) == self.program.list || *id == AlgebraId::PAIR);
        let field = |position: usize| match ty.numeric() {
            Some(Numeric::Nat) => format!("(- {subject} 1)"),
            Some(_) => format!("(rat-div {subject} 2)"),
            None if is_cons => format!("({} {subject})", ["car", "cdr"][position]),
            None => format!("(vector-ref {subject} {})", position + 1),
        };
        let bodies = branches.iter().map(|(fields, body)| {
            let mut inner = self.clone();
            let used = fields.iter().enumerate().filter(|(_, var)| body.uses(var) > 0);
            bindings(
                &used.map(|(position, var)| (inner.bind(var), field(position))).collect::<Vec<_>>(),
                inner.expr(body),
            )
        });
        let bodies: Vec<String> = bodies.collect();
        match (ty, &bodies[..]) {
            (_, [only]) => only.clone(),
            (Type::Algebra(AlgebraId::BOOLE, _), _) => form(&format!("if {}", hang(subject, 4)), &bodies),
            (Type::Algebra(..), _) if is_cons => form(&format!("if (null? {subject})"), &bodies),
            (Type::Algebra(id, _), _) => {
                let clause = |(index, body): (usize, &String)| {
                    form(&format!("({})", self.tag(*id, index)), std::slice::from_ref(body))
                };
                form(
                    &format!("case (vector-ref {subject} 0)"),
                    &bodies.iter().enumerate().map(clause).collect::<Vec<_>>(),
                )
            }
            (_, [one, rest @ ..]) if rest.len() == 2 => {
                form(&format!("if (= {subject} 1)"), &[one.clone(), form(&format!("if (even? {subject})"), rest)])
            }
            _ => form(&format!("if (zero? {subject})"), &bodies),
        }
    }
}

fn operator(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "+",
        Primitive::Subtract | Primitive::Negate => "-",
        Primitive::Multiply => "*",
        Primitive::Divide => "rat/",
        Primitive::Power => "rat-expt",
        Primitive::Abs => "abs",
        Primitive::Min => "min",
        Primitive::Max => "max",
        Primitive::Floor => "floor",
        Primitive::Div => "rat-div",
        Primitive::Mod => "rat-mod",
        Primitive::AtMost => "<=",
        Primitive::Less => "<",
        Primitive::Equal => "equal?",
    }
}
