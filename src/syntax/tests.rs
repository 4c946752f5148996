use super::ast::*;
use super::*;

const FILE: FileId = FileId(0);

const BOUNDS: Bounds = Bounds { nesting: usize::MAX, digits: 100_000 };

/// The declarations, and the errors of those that are broken.
fn parse_file(text: &str, file: FileId) -> (Vec<Declaration>, Vec<SyntaxError>) {
    let declarations = super::parse_file(text, file, BOUNDS);
    let errors = declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Broken { error, .. } => Some(error.clone()),
        _ => None,
    });
    (declarations.clone(), errors.collect())
}

fn parse_expression(text: &str, file: FileId) -> Result<Expr, SyntaxError> {
    super::parse_expression(text, file, BOUNDS)
}

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(" ")
}

fn show_type(ty: &Type) -> String {
    match &ty.kind {
        TypeKind::Hole => "_".into(),
        TypeKind::Variable(name) => name.text.to_string(),
        TypeKind::Named(head, arguments) if arguments.is_empty() => head.name.text.to_string(),
        TypeKind::Named(head, arguments) => format!("({} {})", head.name.text, joined(arguments, show_type)),
        TypeKind::Function(a, b) => format!("({} => {})", show_type(a), show_type(b)),
        TypeKind::Sum(a, b) => format!("({} + {})", show_type(a), show_type(b)),
        TypeKind::Product(a, b) => format!("({} * {})", show_type(a), show_type(b)),
    }
}

fn show_binder(Binder { name, ty }: &Binder) -> String {
    ty.as_ref().map_or(name.text.to_string(), |ty| format!("{}:{}", name.text, show_type(ty)))
}

/// The expression with every parenthesis written out.
fn show(expr: &Expr) -> String {
    let branch = |branch: &Branch| format!("| {} -> {}", show(&branch.pattern), show(&branch.body));
    let inside = match &expr.kind {
        ExprKind::Hole => return "_".into(),
        ExprKind::Numeral(value) => return value.to_string(),
        ExprKind::Name(Reference { name, module: None }) => return name.text.to_string(),
        ExprKind::Name(Reference { name, module: Some(module) }) => return format!("{}@{}", name.text, module.text),
        ExprKind::Apply(head, arguments) => format!("{} {}", show(head), joined(arguments, show)),
        ExprKind::Binary(operator, a, b) => format!("{} {} {}", show(a), operator.symbol(), show(b)),
        ExprKind::Negate(a) => format!("-{}", show(a)),
        ExprKind::Not(a) => format!("not {}", show(a)),
        ExprKind::Quantified(kind, binders, a) => format!("{kind:?} {}. {}", joined(binders, show_binder), show(a)),
        ExprKind::Lambda(binders, a) => format!("[{}] {}", joined(binders, show_binder), show(a)),
        ExprKind::Let(binder, a, b) => format!("let {} := {} in {}", show_binder(binder), show(a), show(b)),
        ExprKind::If(a, b, c) => format!("if {} then {} else {}", show(a), show(b), show(c)),
        ExprKind::Case(a, branches) => format!("case {} {}", show(a), joined(branches, branch)),
        ExprKind::Pair(a, b) => format!("{}, {}", show(a), show(b)),
        ExprKind::Field(a, name) => format!("{}.{}", show(a), name.text),
        ExprKind::Annotated(a, ty) => format!("{} : {}", show(a), show_type(ty)),
    };
    format!("({inside})")
}

fn declarations(text: &str) -> Vec<Declaration> {
    let (declarations, errors) = parse_file(text, FILE);
    assert_eq!(errors, []);
    declarations
}

fn proof(script: &str) -> Proof {
    match declarations(&format!("theorem T : A proof {script} qed")).remove(0).kind {
        DeclarationKind::Theorem(_, proof) => proof,
        other => panic!("{other:?}"),
    }
}

fn tactics(script: &str) -> Vec<TacticKind> {
    proof(script).tactics.into_iter().map(Node::into_kind).collect()
}

#[test]
fn expressions_group_by_precedence() {
    for (text, grouped) in [
        ("A <-> B -> C -> D or E & not F", "(A <-> (B -> (C -> (D or (E & (not F))))))"),
        ("not a = b & c", "((not (a = b)) & c)"),
        ("a - b - c * d / e", "((a - b) - ((c * d) / e))"),
        ("-2 ** -p ** q * 1#3", "(((-(2 ** (-(p ** q)))) * 1) / 3)"),
        ("a + 1 :: b :+: c === d", "(((a + 1) :: (b :+: c)) === d)"),
        ("(f a) b -1<-0.25", "(((f a b) - 1) < (-1/4))"),
        ("A & all (n : nat) x. B -> C", "(A & (All n:nat x. (B -> C)))"),
        ("1 + if a then b else c + 2", "(1 + (if a then b else (c + 2)))"),
        ("[x, y : rat, _ z] let u : 'a := x in u", "([x:rat y:rat _ z] (let u:'a := x in u))"),
        ("(a, b, Map@list _)", "(a, (b, (Map@list _)))"),
        ("case t of Nil -> A -> B | x :: xs -> u end", "(case t | Nil -> (A -> B) | (x :: xs) -> u)"),
        ("(f : list 'a * b * c + d => e => prop)", "(f : ((((list 'a) * (b * c)) + d) => (e => prop)))"),
        ("\u{feff}∀α.∃φ'.¬α≤φ'∧allα≠x0→A∨B", "(All α. (Ex φ'. (((not (α <= φ')) & (allα != x0)) -> (A or B))))"),
    ] {
        assert_eq!(parse_expression(text, FILE).map(|expr| show(&expr)).as_deref(), Ok(grouped));
    }
}

#[test]
fn every_kind_of_declaration_parses() {
    use DeclarationKind::*;
    let parsed = declarations(
        "import reals.real  var n m : nat
         /// A tree.
         /// It branches.
         algebra tree 'a := | Leaf /// Not documentation.
           | Node (tree 'a) (as : nat => 'a)
         const F : nat => nat | F n -> G n and G : nat => nat
         def Close (a b : rat) p := a
         inductive Even (k : nat) : nat => prop | Start : Even k 0
         lemma L (A : prop) : A by auto;
         axiom X : A  rule L, X@other  notation ** := F  notation _ := G  eval 1",
    );
    let docs: Vec<_> = parsed.iter().filter_map(|declaration| declaration.doc.as_deref()).collect();
    assert_eq!(docs, ["A tree.\nIt branches."]);
    let kinds: Vec<_> = parsed.into_iter().map(|declaration| declaration.kind).collect();
    assert!(
        matches!(&kinds[..6], [Import(_), Var(..), Algebra(_), Const(group), Def(_), Inductive(_)] if group.len() == 2)
    );
    assert!(matches!(
        &kinds[6..],
        [Theorem(..), Axiom(_), Rule(_), Notation(..), Notation(Symbol::Embedding, _), Eval(_)]
    ));
}

#[test]
fn tactics_are_classified() {
    use TacticKind::*;
    assert!(matches!(&tactics("assume x _ H;")[..], [Assume(names)] if names.len() == 3 && names[1].is_wildcard()));
    assert!(matches!(&tactics("simp A b, C at H;")[..], [Simp(_, facts, Target::Hypothesis(_))] if facts.len() == 2));
    assert!(matches!(&tactics("obtain x H := E; set y := x; { split; }")[..], [Obtain(..), Set(..), Block(..)]));
    assert!(matches!(&tactics("have H : A := E; have K := E; have L : A { ring; }")[..], [Have(_), Have(_), Have(_)]));
    let chain = tactics("calc a <= b by arith; _ = c { ring; } _ < d by use H; left;");
    assert!(matches!(&chain[..], [Calc(_, steps), Left] if steps.len() == 3));
    let [Have(have)] = &tactics("have H : A by split then auto;")[..] else { panic!("not one `have`") };
    assert!(matches!(&have.justification, Justification::Tactic(Node { kind: Then(..), .. })));
}

#[test]
fn a_bad_tactic_spoils_only_its_proof() {
    for (script, wanted) in [
        ("asume x;", "there is no tactic `asume`; did you mean `assume`?"),
        ("split H;", "`split` is written `split;`"),
        ("assume x + 1;", "`assume` is written `assume x H;`"),
        ("_ = b by ring;", "a step that begins with `_` must follow `calc` or another such step"),
        ("use (H;", "expected `:`, `,` or `)`, but found `;`"),
        ("use H", "expected `;` to end the tactic, but found `qed`"),
        ("{ use H;", "expected a tactic or `}`, but found `qed`"),
    ] {
        let message = match proof(script) {
            Proof { error: Some(error), .. } => error.message,
            Proof { ref tactics, .. } if let TacticKind::Invalid(message) = &tactics[0].kind => message.clone(),
            _ => panic!("accepted: {script}"),
        };
        assert_eq!(message, wanted);
    }
}

#[test]
fn an_error_spoils_only_its_declaration() {
    let (parsed, errors) = parse_file("algebra t := A ( | B\ndef F := 1\ndef G := $\neval F", FILE);
    assert_eq!(errors.len(), 2);
    let summary = joined(&parsed, |declaration| match &declaration.kind {
        DeclarationKind::Broken { names, .. } => joined(names, |name| name.text.to_string()),
        _ => "fine".into(),
    });
    assert_eq!(summary, "t A B fine G fine");
}

#[test]
fn errors_say_what_was_expected_and_where() {
    for (text, place, message) in [
        ("eval 1 + )", ")", "expected an expression, but found `)`"),
        ("eval (1 eval 2", "1", "expected `:`, `,` or `)` before the next declaration"),
        ("def F : := 1", ":=", "expected a type, but found `:=`"),
        ("def end := 1", "end", "expected a name, but found `end`, which is a reserved word"),
        ("theorem T : A", "A", "expected `proof` or `by` before the end of the file"),
        ("theorm T", "theorm", "expected a declaration, such as `def`, `const` or `theorem`, but found `theorm`"),
        ("eval a < b <= c", "<=", "comparisons do not chain, so join them with `&`"),
        ("const F : nat -> nat", "->", "function types are written with `=>`"),
        ("eval f let x := 1 in x", "let", "needs parentheses"),
        ("coinductive s := C s", ":=", "declared by `coinductive algebra`"),
        ("eval a\u{202e}b", "\u{202e}", "the invisible character U+202E changes the direction of text; remove it"),
        ("eval \u{1b}", "\u{1b}", "U+001B can make text look different from what it is; remove it"),
    ] {
        let (_, errors) = parse_file(text, FILE);
        let [error] = &errors[..] else { panic!("{text}: {errors:?}") };
        assert!(error.message.ends_with(message), "{text}: {error}");
        assert_eq!(&text[error.span.range()], place);
    }
    assert!(parse_expression(&"1".repeat(100_001), FILE).unwrap_err().message.contains("digits"));
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let nested =
        |open: &str, middle: &str, close: &str| [&open.repeat(100_000), middle, &close.repeat(100_000)].concat();
    for text in [
        format!("eval {}", nested("(f ", "x", ")")),
        format!("eval {}", nested("1 :: ", "Nil", " + 1")),
        format!("var x : {}", nested("nat => ", "nat", "")),
        format!("lemma L : A by {}", nested("{ split then ", "auto;", "}")),
    ] {
        assert!(format!("{:?}", declarations(&text).clone()).len() > 100_000);
    }
}

proptest::proptest! {
    #[test]
    fn errors_in_arbitrary_text_point_into_it(text in "(eval |def |lemma L : |by |[ -~]|[α∀≤'é€😀]|\\PC){0,30}") {
        for error in parse_file(&text, FILE).1 {
            assert!(text.get(error.span.range()).is_some());
        }
    }
}
