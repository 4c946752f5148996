//! Giving something another name. The edits are tried on a copy, and refused if any name would mean something else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Document, Occurrence, Place, Survey, Target,
    index::{AFFIXES, Basis, Typing, capitalised},
    survey::{Texts, family},
};
use crate::{
    driver::{Checker, Diagnostic, unit::Record},
    elab::Provenance,
    kernel::Type,
    print::Names,
    syntax::{FileId, KEYWORDS, Span, ast::DeclarationKind, canonical, is_name},
};

/// Why a name stays as it is, in words for the user.
pub struct Objection(pub String);

fn object<T>(reason: String) -> Result<T, Objection> {
    Err(Objection(reason))
}

struct Edit {
    span: Span,
    name: String,
    /// For a binder that had its type from a `var` declaration, or would get one from there.
    annotation: Option<String>,
}

impl Edit {
    fn text(&self) -> String {
        self.annotation.as_ref().map_or(self.name.clone(), |ty| format!("({} : {ty})", self.name))
    }
}

/// Some files as they are, and the occurrences in each.
struct Indexed {
    checker: Checker,
    files: Vec<(FileId, Vec<Occurrence>)>,
}

struct Renaming<'s> {
    survey: &'s Survey,
    texts: Texts,
    before: Indexed,
    /// The name in its declaration.
    origin: Occurrence,
    old: String,
    new: String,
}

impl Survey {
    /// The name at `offset` and that which it was declared by, which differ for `cT`, if it may be renamed.
    pub fn renamable(&self, document: &Document, offset: usize) -> Result<Option<(Place, String)>, Objection> {
        let (Some(name), checker) = (document.name_at(offset), &document.checker) else { return Ok(None) };
        let written = checker.spelling(name.span);
        let origin = match name.target {
            Target::Global(span) | Target::Local(span) => span,
            Target::File(_) => return object(format!("`{written}` is the name of a file; rename the file itself")),
            Target::BuiltIn => return object(format!("`{written}` is built in, so it cannot be renamed")),
            Target::Unknown => return object(format!("it is not known where `{written}` is declared")),
        };
        let (old, home) = (checker.spelling(origin), &checker.unit(origin.file).file);
        let is_global = matches!(name.target, Target::Global(_));
        if home.provenance() == Provenance::Bundled && (is_global || home.path().is_none()) {
            return object(format!("`{old}` is from a bundled theory, so it cannot be renamed"));
        }
        let root = document.unit().file.path().and_then(|path| self.root_of(path));
        if origin.file != document.id() && !home.path().zip(root).is_some_and(|(path, root)| path.starts_with(root)) {
            return object(format!("`{old}` is declared outside this project, in `{}`; rename it there", home.name));
        }
        Ok(Some((checker.place(name.span), old)))
    }

    /// The new text of each place, file by file and in order.
    pub fn rename(&self, document: &Document, offset: usize, new: &str) -> Result<Vec<(Place, String)>, Objection> {
        let (Some(name), Some((_, old))) = (document.name_at(offset), self.renamable(document, offset)?) else {
            return object("there is no name here".to_owned());
        };
        let new = spelt_like(&old, &canonical(new.trim()))?;
        if new == old {
            return Ok(Vec::new());
        }
        let texts = self.texts(document, name.target, &[&old, &new]);
        if let Some((file, error)) = texts.unreadable.iter().find(|(file, _)| file.can_be_read_again()) {
            return object(format!("`{}` may use `{old}`, but cannot be read: {error}", file.name));
        }
        let before = self.indexed(&texts);
        let own = before.names().find(|it| it.span == Span { file: before.files[0].0, ..name.span });
        let Some(&origin) = own.and_then(|own| before.names().find(|it| it.declares && it.target == own.target)) else {
            return object(format!("the declaration of `{old}` has changed; try again"));
        };
        let renaming = Renaming { survey: self, texts, before, origin, old, new };
        Ok(renaming.edits()?.iter().map(|edit| (renaming.before.checker.place(edit.span), edit.text())).collect())
    }

    fn indexed(&self, texts: &Texts) -> Indexed {
        let (checker, files) = self.sketch(texts);
        Indexed { files: files.into_iter().map(|file| (file, checker.names(file))).collect(), checker }
    }
}

/// `new`, as a type variable if `old` is one.
fn spelt_like(old: &str, new: &str) -> Result<String, Objection> {
    match new.strip_prefix('\'').unwrap_or(new) {
        letters if old.starts_with('\'') && is_name(&format!("{letters}'")) => Ok(format!("'{letters}")),
        _ if is_name(new) => Ok(new.to_owned()),
        _ if KEYWORDS.split_whitespace().any(|word| word == new) => {
            object(format!("`{new}` is a reserved word; choose another name"))
        }
        _ => object(format!(
            "`{}` is not a name; a name starts with a letter, and has only letters, digits, `_` and `'`",
            new.escape_debug().to_string().replace("\\'", "'")
        )),
    }
}

impl Indexed {
    fn names(&self) -> impl Iterator<Item = &Occurrence> {
        self.files.iter().flat_map(|(_, names)| names)
    }

    fn record(&self, span: Span) -> &Record {
        let records = &self.checker.unit(span.file).records;
        &records[records.partition_point(|it| it.declaration.span.start <= span.start) - 1]
    }

    /// The type that a `var` declaration would give to `name` at a place.
    fn var_type(&self, span: Span, name: &str) -> Option<Type> {
        self.checker.scope_of(self.checker.unit(span.file), self.record(span)).default_type(name)
    }

    /// The errors and warnings of each declaration.
    fn complaints(&self, file: FileId) -> impl Iterator<Item = Vec<&Diagnostic>> {
        let records = self.checker.unit(file).records.iter();
        records.map(|record| record.findings.errors.iter().chain(&record.findings.warnings).collect())
    }
}

impl Renaming<'_> {
    fn edits(&self) -> Result<Vec<Edit>, Objection> {
        let targets = self.targets()?;
        let edits = |annotates: &dyn Fn(Span) -> bool| {
            let edit = |it: &Occurrence| Edit {
                span: it.span,
                name: self.renamed(&self.before.checker.spelling(it.span)),
                annotation: self.annotation(it).filter(|_| annotates(it.span)),
            };
            Vec::from_iter(self.before.names().filter(|it| targets.contains(&it.target)).map(edit))
        };
        // A type that can be inferred need not be written, but only for a statement or definition can that be tried.
        let (sparing, full) = (edits(&|span| !self.is_elaborated(span)), edits(&|_| true));
        match self.try_out(&sparing) {
            Err(_) if !sparing.iter().map(Edit::text).eq(full.iter().map(Edit::text)) => {
                self.try_out(&full).map(|()| full)
            }
            outcome => outcome.map(|()| sparing),
        }
    }

    /// All that has to be renamed together.
    fn targets(&self) -> Result<FxHashSet<Target>, Objection> {
        let Self { before, origin, old, new, .. } = self;
        let (checker, own) = (&before.checker, &before.files[0].1);
        let (mut targets, is_local) = (family(origin.target, own), matches!(origin.target, Target::Local(_)));
        let is_spelt = |it: &&Occurrence, word: &str| checker.spelling(it.span) == word;
        let is_near = |it: &&Occurrence| before.record(it.span).stamp == before.record(origin.span).stamp;
        if is_local {
            // Where only the goals tell the binders of one name apart, they keep one name.
            let namesakes = || own.iter().filter(is_near).filter(|it| is_spelt(it, old) && it.target.span().is_some());
            if namesakes().any(|it| it.basis == Basis::Likelihood) {
                targets.extend(namesakes().map(|it| it.target).filter(|it| matches!(it, Target::Local(_))));
            }
        }
        let is_in_var = |it: &&Occurrence| matches!(before.record(it.span).declaration.kind, DeclarationKind::Var(..));
        if old.starts_with('\'')
            && let Some(shared) = own.iter().filter(is_in_var).find(|it| is_spelt(it, old) || is_spelt(it, new))
        {
            let (name, place) = (checker.spelling(shared.span), checker.place(shared.span).location);
            return object(format!("the `var` declaration at {place} brings `{name}` into other declarations"));
        }
        for (file, names) in &before.files {
            let sees_it = checker.reached([*file], &Default::default()).contains(&origin.span.file);
            for it in names.iter().filter(|it| sees_it && it.basis != Basis::Scope) {
                let (place, may_be_it) =
                    (checker.place(it.span).location, it.target == Target::Unknown && is_spelt(&it, old));
                if it.basis == Basis::Spelling && (targets.contains(&it.target) || may_be_it && !is_local) {
                    return object(format!(
                        "`{old}` is used at {place}, in text that has a syntax error; mend that first"
                    ));
                } else if it.basis == Basis::Likelihood && may_be_it {
                    return object(format!("it is not clear whether `{old}` at {place} is this one"));
                }
            }
        }
        Ok(targets)
    }

    /// What becomes of a written name, which may be generated from the old one, or be covered by it as a `var`.
    fn renamed(&self, written: &str) -> String {
        let (old, new) = (&self.old, &self.new);
        let generated = AFFIXES.iter().find(|(prefix, suffix)| written == format!("{prefix}{old}{suffix}"));
        match (generated, written.strip_prefix(&capitalised(old)).filter(|rest| rest.ends_with("Rec"))) {
            (Some((prefix, suffix)), _) => format!("{prefix}{new}{suffix}"),
            (None, Some(rest)) => capitalised(new) + rest,
            (None, None) => written.replacen(old, new, 1),
        }
    }

    fn is_var(&self) -> bool {
        matches!(self.before.record(self.origin.span).declaration.kind, DeclarationKind::Var(..))
    }

    /// The type of a binder, if its new name would not give it the same.
    fn annotation(&self, binder: &Occurrence) -> Option<String> {
        (binder.typing != Typing::Given && !self.is_var()).then_some(())?;
        let [old, new] = [&self.old, &self.new].map(|name| self.before.var_type(binder.span, name));
        (old != new).then_some(())?;
        let (checker, record) = (&self.before.checker, self.before.record(binder.span));
        let unit = checker.unit(binder.span.file);
        let inferred = || checker.binders(unit, record).into_iter().find(|it| *it.name == *self.old).map(|it| it.ty);
        let ty = old.or_else(|| inferred().filter(|_| self.is_elaborated(binder.span)))?;
        Some(checker.scope_of(unit, record).printer().ty(&ty))
    }

    /// Whether a sketch has the types of the variables at this place.
    fn is_elaborated(&self, span: Span) -> bool {
        let record = self.before.record(span);
        let is_outside_proofs = match &record.declaration.kind {
            DeclarationKind::Theorem(statement, _) => span.start < statement.formula.span.end,
            DeclarationKind::Def(definition) => definition.measure.is_none(),
            DeclarationKind::Const(group) => group.iter().all(|it| it.measure.is_none()),
            _ => true,
        };
        is_outside_proofs && !self.before.checker.binders(self.before.checker.unit(span.file), record).is_empty()
    }

    fn try_out(&self, edits: &[Edit]) -> Result<(), Objection> {
        let Self { before, old, new, .. } = self;
        let (mut texts, mut shifts) = (self.texts.clone(), Shifts::default());
        for ((file, _), (_, text)) in before.files.iter().zip(&mut texts.found) {
            *text = shifts
                .apply(&before.checker.unit(*file).source.text, edits.iter().filter(|it| it.span.file == *file))
                .into();
        }
        let after = self.survey.indexed(&texts);
        let refuse = |why: String| object(format!("cannot rename `{old}` to `{new}`: {why}"));
        for ((file, _), (same, _)) in before.files.iter().zip(&after.files) {
            for (then, now) in before.complaints(*file).zip(after.complaints(*same)) {
                let is_new = |it: &&&Diagnostic| then.iter().all(|known| known.message != it.message);
                if let Some(complaint) = now.iter().find(is_new).filter(|_| now.len() > then.len()) {
                    return refuse(complaint.to_string());
                }
            }
        }
        let by_start: FxHashMap<_, _> = after.names().map(|it| ((it.span.file, it.span.start), it)).collect();
        for then in before.names() {
            let (name, place) = (|| before.checker.spelling(then.span), || before.checker.place(then.span).location);
            let now = by_start.get(&shifts.start(then.span));
            let Some(now) = now.filter(|now| shifts.keeps(then.target, now.target) && then.basis == now.basis) else {
                return refuse(format!("`{}` at {} would mean something else", name(), place()));
            };
            let var_type = |side: &Indexed, span| side.var_type(span, &side.checker.spelling(span));
            let is_tried = || !self.is_var() && self.is_elaborated(then.span);
            if now.typing != Typing::Given && var_type(before, then.span) != var_type(&after, now.span) && !is_tried() {
                return refuse(format!("a `var` declaration would change the type of `{}` at {}", name(), place()));
            }
        }
        if matches!(self.origin.target, Target::Local(_)) && !old.starts_with('\'') {
            let [then, now] = [before, &after].map(|Indexed { checker, files }| {
                let unit = checker.unit(files[0].0);
                Vec::from_iter(unit.records.iter().flat_map(|it| checker.binders(unit, it)).map(|it| it.ty))
            });
            if then != now {
                return refuse("a `var` declaration would change its type; write the type out".to_owned());
            }
        }
        Ok(())
    }
}

/// For each file, offsets in order, each with where it is after the edits. What lies between moves along.
#[derive(Default)]
struct Shifts(FxHashMap<FileId, Vec<(u32, u32)>>);

impl Shifts {
    fn apply<'e>(&mut self, text: &str, edits: impl Iterator<Item = &'e Edit>) -> String {
        let (mut edited, mut done) = (String::new(), 0);
        for edit in edits {
            let marks = self.0.entry(edit.span.file).or_default();
            edited += &text[done..edit.span.range().start];
            marks.push((edit.span.start, edited.len() as u32 + u32::from(edit.annotation.is_some())));
            edited += &edit.text();
            marks.push((edit.span.end, edited.len() as u32));
            done = edit.span.range().end;
        }
        edited + &text[done..]
    }

    fn start(&self, span: Span) -> (FileId, u32) {
        let marks = self.0.get(&span.file).map_or(&[][..], Vec::as_slice);
        let (then, now) = *marks[..marks.partition_point(|mark| mark.0 <= span.start)].last().unwrap_or(&(0, 0));
        (span.file, span.start - then + now)
    }

    fn keeps(&self, then: Target, now: Target) -> bool {
        match (then.span(), now.span()) {
            (Some(then), Some(now)) => self.start(then) == (now.file, now.start),
            _ => then == now,
        }
    }
}
