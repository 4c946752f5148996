//! The syntax tree. Terms, formulas, patterns and proof expressions are all [`Expr`]; the elaborator tells them apart.

use std::fmt;
use std::sync::Arc;

use super::{Span, SyntaxError};
use crate::{guard::deep, number::Rational};

/// A piece of syntax that can nest. However deep it is, it can be cloned, printed and dropped.
pub struct Node<Kind: Default> {
    pub kind: Kind,
    pub span: Span,
}

pub type Type = Node<TypeKind>;
pub type Expr = Node<ExprKind>;
pub type Tactic = Node<TacticKind>;

impl<Kind: Default> Node<Kind> {
    pub fn into_kind(mut self) -> Kind {
        std::mem::take(&mut self.kind)
    }
}

impl<Kind: Default> Drop for Node<Kind> {
    fn drop(&mut self) {
        crate::guard::deep_drop(|| self.kind = Kind::default());
    }
}

impl<Kind: Default + Clone> Clone for Node<Kind> {
    fn clone(&self) -> Self {
        Self { kind: deep(|| self.kind.clone()), span: self.span }
    }
}

impl<Kind: Default + fmt::Debug> fmt::Debug for Node<Kind> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| self.kind.fmt(f))
    }
}

/// A name as written: that of a type variable has its `'`, and one being bound may be `_`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

impl Name {
    pub fn is_wildcard(&self) -> bool {
        &*self.text == "_"
    }
}

/// A use of a name: `Map` or `Map@list`.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: Name,
    pub module: Option<Name>,
}

impl Reference {
    /// A name that stands in no text.
    pub fn new(written: &str, span: Span) -> Self {
        let word = |text: &str| Name { text: text.into(), span };
        let (name, module) = written.split_once('@').map_or((written, None), |(name, module)| (name, Some(module)));
        Self { name: word(name), module: module.map(word) }
    }
}

#[derive(Clone, Debug, Default)]
pub enum TypeKind {
    /// `_`, a type to infer.
    #[default]
    Hole,
    Variable(Name),
    /// `nat`, `prop`, `list 'a`.
    Named(Reference, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    Sum(Box<Type>, Box<Type>),
    Product(Box<Type>, Box<Type>),
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub ty: Option<Type>,
}

#[derive(Clone, Debug, Default)]
pub enum ExprKind {
    /// `_`
    #[default]
    Hole,
    Name(Reference),
    /// In a text it is never negative: `-1` is a negation.
    Numeral(Rational),
    /// A head, which is no application itself, and at least one argument.
    Apply(Box<Expr>, Vec<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Quantified(Quantifier, Vec<Binder>, Box<Expr>),
    Lambda(Vec<Binder>, Box<Expr>),
    /// The variable, its value and the body.
    Let(Box<Binder>, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Case(Box<Expr>, Vec<Branch>),
    /// `(a, b, c)` is `(a, (b, c))`.
    Pair(Box<Expr>, Box<Expr>),
    /// `(t : type)`
    Annotated(Box<Expr>, Box<Type>),
    /// `t.name`
    Field(Box<Expr>, Name),
}

impl ExprKind {
    /// The expressions directly inside this one.
    pub fn parts(&self) -> Vec<&Expr> {
        match self {
            Self::Hole | Self::Name(_) | Self::Numeral(_) => Vec::new(),
            Self::Apply(head, arguments) => std::iter::once(&**head).chain(arguments).collect(),
            Self::Negate(a) | Self::Not(a) | Self::Quantified(_, _, a) | Self::Lambda(_, a) | Self::Annotated(a, _) => {
                vec![a]
            }
            Self::Field(a, _) => vec![a],
            Self::Binary(_, a, b) | Self::Let(_, a, b) | Self::Pair(a, b) => vec![a, b],
            Self::If(a, b, c) => vec![a, b, c],
            Self::Case(subject, branches) => {
                std::iter::once(&**subject).chain(branches.iter().flat_map(|it| [&it.pattern, &it.body])).collect()
            }
        }
    }
}

/// `| pattern -> body`: a branch of a `case`, or a rule of a `const`, whose pattern is the whole left side.
#[derive(Clone, Debug)]
pub struct Branch {
    pub pattern: Expr,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    AllNc,
    Ex,
    ExNc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Iff,
    Implies,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `===`, which means what a `notation` says.
    Equivalent,
    Cons,
    Append,
    Add,
    Subtract,
    Multiply,
    /// `/` and `#`
    Divide,
    Power,
}

impl Operator {
    /// The ASCII spelling.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Iff => "<->",
            Self::Implies => "->",
            Self::Or => "or",
            Self::And => "&",
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::Equivalent => "===",
            Self::Cons => "::",
            Self::Append => ":+:",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Power => "**",
        }
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Equivalent)
    }
}

#[derive(Clone, Debug, Default)]
pub enum TacticKind {
    Assume(Vec<Name>),
    Use(Expr),
    Have(Box<Have>),
    Obtain(Vec<Name>, Expr),
    Witness(Vec<Expr>),
    Split,
    Left,
    Right,
    Ind,
    Coind,
    /// `ind x` or `ind F x y`
    IndOn(Expr),
    Induct(Vec<Expr>, Disclosure),
    /// `ind measure t`
    IndMeasure(Expr),
    Cases(Expr),
    Elim(Expr),
    /// `elim` alone, for mutual predicates.
    ElimTogether,
    Rewrite(Vec<Expr>, Target),
    Unfold(Vec<Reference>, Target),
    Ng(Target),
    Simp(Hypotheses, Vec<Expr>, Target),
    Ring,
    Arith(Vec<Expr>),
    Auto(Vec<Expr>),
    Contra(Name),
    /// `classical` or `classical Fact`
    Classical(Option<Expr>),
    Set(Name, Expr),
    Revert(Vec<Name>),
    Clear(Vec<Name>),
    Try(Box<Tactic>),
    Repeat(Box<Tactic>),
    /// `first a | b`
    First(Vec<Tactic>),
    /// The leftmost term of the chain, and at least one step.
    Calc(Expr, Vec<CalcStep>),
    #[default]
    Admit,
    /// `{ … }`, with the span of the closing brace.
    Block(Vec<Tactic>, Span),
    /// `first then rest`
    Then(Box<Tactic>, Box<Tactic>),
    /// An unknown or misshapen tactic, which fails this proof alone. Whoever runs the proof reports the message.
    Invalid(String),
}

impl Tactic {
    /// The offset after the tactic and its justifications.
    pub fn end(&self) -> u32 {
        let mut last = self;
        loop {
            last = match &last.kind {
                TacticKind::Have(have) if let Justification::Tactic(tactic) = &have.justification => tactic,
                TacticKind::Calc(_, steps) if let Some(step) = steps.last() => &step.justification,
                TacticKind::Then(_, rest) | TacticKind::Try(rest) | TacticKind::Repeat(rest) => rest,
                TacticKind::First(choices) if let Some(choice) = choices.last() => choice,
                _ => return last.span.end,
            };
        }
    }
}

#[derive(Clone, Debug)]
pub struct Have {
    pub name: Name,
    /// Always present if the justification is a tactic.
    pub statement: Option<Expr>,
    pub justification: Justification,
}

#[derive(Clone, Debug)]
pub enum Justification {
    /// `:= e`
    Expr(Expr),
    /// `by tactic;` or a block.
    Tactic(Tactic),
}

/// `_ <= right by justification;`
#[derive(Clone, Debug)]
pub struct CalcStep {
    pub relation: Operator,
    pub right: Expr,
    pub justification: Tactic,
    /// The comparison, without its justification.
    pub span: Span,
}

/// What a rewriting tactic acts on.
#[derive(Clone, Debug)]
pub enum Target {
    Goal,
    Hypothesis(Name),
}

/// Which hypotheses a tactic uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hypotheses {
    Named,
    All,
}

/// Whether `induct` prints the script that it finds.
#[derive(Clone, Debug)]
pub enum Disclosure {
    Silent,
    /// With the text of the facts, which the script repeats.
    Script(String),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub visibility: Visibility,
    /// The `///` lines before it, without their slashes.
    pub doc: Option<String>,
    pub span: Span,
}

/// Whether the files that import a declaration see it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Public,
    Private,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// The parts of a dotted path.
    Import(Vec<Name>),
    Var(Vec<Name>, Type),
    /// Algebras joined by `and`, as constants and predicates can be.
    Algebra(Vec<Algebra>),
    Const(Vec<Constant>),
    Def(Definition),
    Inductive(Vec<Inductive>),
    /// A `theorem` or a `lemma`.
    Theorem(Statement, Proof),
    Axiom(Statement),
    Rule(Vec<Reference>),
    Notation(Symbol, Reference),
    Eval(Expr),
    /// A theorem with its name, or an `eval`, whose text was passed over because its outcome is known.
    Unread(Option<Name>),
    /// A declaration with a syntax error, and the names it seems to declare, so that their uses raise no more errors.
    Broken {
        names: Vec<Name>,
        error: SyntaxError,
    },
}

impl DeclarationKind {
    /// The names that it introduces, each of a group before its constructors or clauses.
    pub fn names(&self) -> Vec<&Name> {
        use std::iter::once;
        match self {
            Self::Algebra(group) => {
                group.iter().flat_map(|it| once(&it.name).chain(it.constructors.iter().map(|it| &it.name))).collect()
            }
            Self::Inductive(group) => {
                group.iter().flat_map(|it| once(&it.name).chain(it.clauses.iter().map(|it| &it.name))).collect()
            }
            Self::Const(group) => group.iter().map(|it| &it.name).collect(),
            Self::Def(Definition { name, .. })
            | Self::Theorem(Statement { name, .. }, _)
            | Self::Axiom(Statement { name, .. }) => vec![name],
            Self::Unread(name) => name.iter().collect(),
            Self::Broken { names, .. } => names.iter().collect(),
            _ => Vec::new(),
        }
    }
}

/// Whether a declaration begins with `coinductive`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Genesis {
    Inductive,
    Coinductive,
}

#[derive(Clone, Debug)]
pub struct Algebra {
    pub genesis: Genesis,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Option<Name>,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub ty: Type,
    pub rules: Vec<Branch>,
    pub measure: Option<Box<Measure>>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub result: Option<Type>,
    pub body: Expr,
    pub measure: Option<Box<Measure>>,
}

/// `measure size`, after a recursive definition.
#[derive(Clone, Debug)]
pub struct Measure {
    pub size: Expr,
    pub decrease: Decrease,
}

/// How a measure is shown to decrease at the recursive calls.
#[derive(Clone, Debug)]
pub enum Decrease {
    Automatic,
    /// `by tactic;`, which serves for each call.
    Each(Proof),
    /// `proof … qed`, which starts with a goal for each call.
    InTurn(Proof),
}

#[derive(Clone, Debug)]
pub struct Inductive {
    pub genesis: Genesis,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub ty: Type,
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub name: Name,
    pub formula: Expr,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub formula: Expr,
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub tactics: Vec<Tactic>,
    /// Where goals left open are reported: `qed`, or the whole of `by tactic;`.
    pub end: Span,
    /// If the text of the proof does not parse, the tactics are those before this error, and no text closes them.
    pub error: Option<SyntaxError>,
}

/// What a `notation` overloads.
#[derive(Clone, Debug)]
pub enum Symbol {
    Operator(Operator),
    Name(Name),
    /// `_`, the silent embedding of one type in another.
    Embedding,
}
