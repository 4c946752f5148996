use super::*;
use crate::driver::{
    Options, library,
    workbench::{Bench, Document, Home, Pace},
};

fn sketch(text: &str) -> Document {
    Bench::new(Options::default()).open(&Home::nowhere("test.mlg"), text, Pace::Sketch)
}

/// The text with each name that is declared in it followed by the number of its declaration, and `?` after a name that
/// is unknown or in doubt.
fn numbered(text: &str) -> String {
    let document = sketch(text);
    let names = document.checker.names(document.id());
    let declared: Vec<Span> = names.iter().filter(|it| it.declares).map(|it| it.span).collect();
    let mut shown = text.to_owned();
    for name in names.iter().rev() {
        if name.target == Target::Unknown || name.basis != Basis::Scope {
            shown.insert(name.span.range().end, '?');
        }
        if let Some(number) = declared.iter().position(|span| name.target.span() == Some(*span)) {
            shown.insert_str(name.span.range().end, &format!("·{number}"));
        }
    }
    shown
}

#[track_caller]
fn assert_numbered(expected: &str) {
    let mut parts = expected.split('·');
    let first = parts.next().into_iter();
    let text: String = first.chain(parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()))).collect();
    assert_eq!(numbered(&text.replace('?', "")), expected);
}

#[test]
fn types_and_terms_have_names_of_their_own() {
    assert_numbered("algebra t·0 'a·1 := L·2 | N·3 (t·0 'a·1) def t·4 (t·5 : t·0 nat) := t·5 eval t·4 L·2");
}

#[test]
fn a_declaration_hides_an_earlier_one_only_from_its_end() {
    assert_numbered("eval monus 1 2 def monus·0 (n·1 : nat) := monus n·1 1 eval monus·0 (monus@prelude 1 2)");
    assert_numbered("const toNat·0 : nat => nat | toNat·0 0 -> 0 | toNat·0 (Succ n·1) -> toNat·0 n·1");
    assert_numbered("eval Later? def Later·0 := 1");
}

#[test]
fn binders_reach_as_far_as_their_bodies() {
    assert_numbered(
        "def F·0 (x·1 : nat) := let x·2 := x·1 in ([x·3 : nat] x·3) x·2 + case [x·2] of x·4 :: _ -> x·4 | [] -> x·2 end",
    );
    assert_numbered(
        "inductive E·0 (k·1 : nat) : nat => ncprop | Z·2 : E·0 k·1 k·1 \
         and O·3 (k·1 : nat) : nat => ncprop | S·4 : all n·5. E·0 k·1 n·5 -> O·3 k·1 n·5",
    );
}

#[test]
fn generated_names_point_to_what_makes_them() {
    assert_numbered(
        "algebra tree·0 := L·1 | N·2 tree·0 \
         theorem T·3 : all t·4 : tree·0. ex n·5 : nat. 0 <= n·5 by ind t·4 then auto; \
         eval cT·3 L·1 + TreeRec·0 L·1 0 ([_, k·6 : _] k·6) rule TSound·3 \
         inductive I·7 : nat => prop | Z·8 : I·7 0 \
         lemma R·9 : all w·10 : IWitness·7. IRealized·7 CZ·8 0 by auto ZRealized·8; \
         def G·11 (n·12 : nat) : nat := if n·12 = 0 then 0 else G·11 (monus n·12 1) measure n·12 \
         rule GEquation·11 eval GFuel·11 1 1",
    );
    assert_numbered(
        "coinductive S·0 : prop | More·1 : S·0 -> S·0 \
         theorem T·2 : S·0 -> S·0 proof coind; assume _ H·3; have L·4 : SLater·0 by use SDone·0 H·3; use More·1 L·4; qed \
         def F·5 := SCorec·0 Unit Inr",
    );
}

#[test]
fn the_type_of_a_record_tells_its_field() {
    assert_numbered(
        "algebra a·0 := A·1 (x·2 : nat) | A'·3 (x·2 : nat) algebra b·4 := B·5 (x·6 : a·0) \
         def F·7 (ps·8 : list b·4) := case ps·8 of p·9 :: _ -> p·9.x·6.x·2 | [] -> 0 end \
         lemma L·10 : all p·11 : b·4. ex n·12 : nat. n·12 = p·11.x·6.x·2 proof assume p·13; witness p·13.x·6.x·2; ng; qed",
    );
}

#[test]
fn a_proof_has_the_contexts_that_its_text_tells() {
    assert_numbered(
        "lemma L·0 (A·1 : prop) (n·2 : nat) : A·1 -> (0 = n·2 -> n·2 = 0) & A·1 proof ind n·2 then assume H·3; \
         { split; assume H·4; arith only (sym H·4); use H·3; } admit; qed",
    );
    assert_numbered(
        "lemma L·0 (A·1 : prop) : A·1 -> A·1 proof assume H·2; have H·3 : all k·4 : nat. A·1 by ind k·4 then use H·2; \
         set k·5 := 1; have G·6 := H·3 k·5; clear H·3; simp at H·2, G·6; use H·2; qed",
    );
    assert_numbered(
        "lemma L·0 (A·1 : prop) : A·1 -> (A·1 -> A·1) & A·1 proof assume H·2; split; assume H·3; use H·3; use H·3?; qed",
    );
}

#[test]
fn text_that_does_not_parse_is_read_by_spelling() {
    assert_numbered("def F·0 := 1 def G·1 := F·0? + + lemma L·2 : False proof assume H·3; use H·3? F·0? ); qed");
}

#[test]
fn every_name_in_the_library_is_found() {
    let imports: String = library::import_names().map(|name| format!("import {name}\n")).collect();
    let (checker, mut lost) = (sketch(&imports).checker, Vec::new());
    for id in checker.live() {
        let (source, names) = (&checker.unit(id).source, checker.names(id));
        let whole = Span { file: id, start: 0, end: source.text.len() as u32 };
        let is_tactic = |word: &str| crate::syntax::tactic_names().any(|name| name == word);
        for written in crate::syntax::references(&source.text, whole) {
            let (text, span) = (&written.name.text, written.name.span);
            let own = names.get(names.partition_point(|it| it.span.end <= span.start));
            let is_right = match own.filter(|it| it.span.start <= span.start).map(|it| (it.target, it.basis)) {
                Some((Target::Global(declared) | Target::Local(declared), Basis::Scope | Basis::Likelihood)) => {
                    let declared = &checker.unit(declared.file).source.text[declared.range()];
                    text.contains(declared) || text.starts_with(&capitalised(declared))
                }
                Some((target, basis)) => target != Target::Unknown && basis == Basis::Scope,
                None => is_tactic(text),
            };
            lost.extend((!is_right).then(|| format!("{text} at {:?}", crate::Location::new(source, span.range()))));
        }
    }
    assert!(lost.is_empty(), "{lost:#?}");
}
