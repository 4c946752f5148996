//! Between a host's values and a theory's terms.

use super::{Diagnostic, Value};
use crate::{
    derived::finite_part::is_omitted,
    elab::{DiagnosticKind, Meaning, Scope},
    guard::deep,
    kernel::{AlgebraId, Const, Term},
    print::{Names, Spelling},
    syntax::{
        FileId, Span,
        ast::{Expr, ExprKind, Reference},
    },
};

/// A host compares, prints and drops a value by recursion, on a stack that we cannot grow. Lists are flat.
const MAX_DEPTH: usize = 1000;

/// The value as if it had been written, so that it is typed and embedded as any other argument is.
pub fn expression(value: &Value, span: Span) -> Result<Expr, Diagnostic> {
    let part = |value: &Value| deep(|| expression(value, span));
    let apply = |name: &str, fields: Vec<Expr>| {
        let head = Expr { kind: ExprKind::Name(Reference::new(name, span)), span };
        if fields.is_empty() { head } else { Expr { kind: ExprKind::Apply(head.into(), fields), span } }
    };
    Ok(match value {
        Value::Number(number) => Expr { kind: ExprKind::Numeral(number.clone().into()), span },
        Value::Bool(truth) => apply(if *truth { "True@prelude" } else { "False@prelude" }, Vec::new()),
        Value::List(items) => items.iter().try_rfold(apply("Nil@prelude", Vec::new()), |rest, item| {
            part(item).map(|item| apply("Cons@prelude", vec![item, rest]))
        })?,
        Value::Pair(left, right) => Expr { kind: ExprKind::Pair(part(left)?.into(), part(right)?.into()), span },
        Value::Constructor(name, fields) => apply(name, fields.iter().map(part).collect::<Result<_, _>>()?),
        Value::Omitted => {
            return Err(Diagnostic::new("an argument is only the beginning of a coinductive value")
                .of_kind(DiagnosticKind::Conversion)
                .note("define a function that makes the value and passes it on, and call that"));
        }
    })
}

/// A normal form as data.
pub fn value(scope: Scope, term: &Term) -> Result<Value, Diagnostic> {
    Reader { scope, list: list_algebra(scope) }.read(term, MAX_DEPTH)
}

pub fn list_algebra(scope: Scope) -> Option<AlgebraId> {
    match scope.lookup(&Reference::new("Nil@prelude", Span { file: FileId(0), start: 0, end: 0 })) {
        Some(Meaning::Constant(Const::Constructor(list, _))) => Some(*list),
        _ => None,
    }
}

struct Reader<'a> {
    scope: Scope<'a>,
    list: Option<AlgebraId>,
}

impl Reader<'_> {
    fn read(&self, term: &Term, room: usize) -> Result<Value, Diagnostic> {
        let too_deep = || {
            Diagnostic::new(format!("the result is nested more than {MAX_DEPTH} deep"))
                .of_kind(DiagnosticKind::Limit)
                .note("return a list")
        };
        let room = room.checked_sub(1).ok_or_else(too_deep)?;
        let part = |term: &Term| deep(|| self.read(term, room));
        if let Some(number) = term.as_number() {
            return Ok(Value::Number(number.to_big()));
        } else if is_omitted(term) {
            return Ok(Value::Omitted);
        }
        let (constructor, algebra, fields) = self.constructor(term)?;
        Ok(match (algebra, &fields[..]) {
            (AlgebraId::BOOLE, _) => Value::Bool(*term == Term::boolean(true)),
            (AlgebraId::PAIR, [left, right]) => Value::Pair(part(left)?.into(), part(right)?.into()),
            _ if Some(algebra) == self.list => {
                let (mut items, mut fields) = (Vec::new(), fields);
                while let [item, rest] = fields[..] {
                    items.push(part(item)?);
                    fields = self.constructor(rest)?.2;
                }
                Value::List(items)
            }
            _ => Value::Constructor(
                self.scope.constant(constructor, Spelling::Shortest),
                fields.into_iter().map(part).collect::<Result<_, _>>()?,
            ),
        })
    }

    fn constructor<'t>(&self, term: &'t Term) -> Result<(Const, AlgebraId, Vec<&'t Term>), Diagnostic> {
        let (head, fields) = term.spine();
        match head.as_const() {
            Some(constructor @ Const::Constructor(algebra, index))
                if self.scope.signature.algebra(algebra).constructors[index].fields.len() == fields.len() =>
            {
                Ok((constructor, algebra, fields.to_vec()))
            }
            _ => Err(Diagnostic::new("the result holds a function, or a call that does not compute")
                .of_kind(DiagnosticKind::Conversion)
                .note("give all the arguments, or define a function that applies the result and call that")),
        }
    }
}
