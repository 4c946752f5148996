//! Going through the declarations of a file, and following its imports.

use std::io;

use super::{
    Checker, Diagnostic, Location,
    activity::{Activity, Task},
    cache::{Memo, Memory},
    file::{File, Origin, too_large},
    library::{self, PRELUDE, file_name},
    lookup::{Lookup, missing, passed_by},
    source::Source,
    unit::{Findings, Link, Record, Text, Unit},
};
use crate::{
    elab::{DiagnosticKind, Fault, ModuleId, Outcome, Provenance},
    guard::deep,
    syntax::{
        FileId, Span,
        ast::{self, DeclarationKind, Visibility},
        parse_around,
    },
};

impl Checker {
    /// Declares what is in a file, unless that has been done for its present text.
    pub(super) fn load(&mut self, file: File) -> io::Result<FileId> {
        if let Some(&id) = self.files.get(&file.key()) {
            if self.chain.contains(&id) {
                return Ok(id);
            }
            self.retire_outdated(id);
            if !self.is_retired(id) {
                return Ok(id);
            }
        }
        let (text, place) = (self.read(&file)?, if file.can_be_read_again() { Text::Stored } else { Text::Given });
        Ok(self.load_text(file, &text, place))
    }

    pub(super) fn load_text(&mut self, file: File, text: &str, place: Text) -> FileId {
        let id = FileId(self.units.len() as u32);
        let project = self.project_of(&file);
        let module = self.modules.add(file.module_names(project.as_deref()), file.provenance());
        let prelude = file.bundled(PRELUDE).filter(|prelude| prelude.origin != file.origin);
        self.files.insert(file.key(), id);
        self.round.current.insert(id);
        let source = Source::new(&file.name, "");
        self.units.push(Unit {
            source,
            file,
            project,
            module,
            text: place,
            prelude: None,
            memory: Memory::default(),
            records: Vec::new(),
            stop: None,
        });
        match prelude.map(|prelude| self.load(prelude)) {
            Some(Ok(prelude)) => {
                self.unit_mut(id).prelude = Some(prelude);
                self.modules.import(module, self.unit(prelude).module);
            }
            Some(Err(error)) => {
                let stop = Diagnostic::new(format!("cannot read the prelude: {error}"));
                self.unit_mut(id).stop = Some(stop.of_kind(DiagnosticKind::Import));
                return id;
            }
            None => {}
        }
        deep(|| self.revise(id, text));
        id
    }

    /// Gives a file a new text, and declares it again from the first declaration that has changed.
    pub(super) fn revise(&mut self, id: FileId, text: &str) {
        let (max_bytes, bounds) = (self.options.file_size(), self.options.bounds());
        let unit = &mut self.units[id.0 as usize];
        // A checkout's own theories are no user's input, so a low limit spares them.
        let is_too_large = text.len() > max_bytes && unit.file.provenance() == Provenance::User;
        let source = Source::new(&unit.file.name, if is_too_large { "" } else { text });
        let old = std::mem::replace(&mut unit.source, source);
        unit.stop = is_too_large
            .then(|| Diagnostic::at(&unit.source, 0..0, too_large(max_bytes)).of_kind(DiagnosticKind::Limit));
        let memos = self.open_memory(id);
        let (unit, given) = (&mut self.units[id.0 as usize], memos.iter().filter_map(Memo::stand_in));
        let declarations = match self.signature.limits.watch(|| parse_around(&unit.source.text, id, bounds, given)) {
            Ok(declarations) => declarations,
            Err(error) => {
                let location = Some(Location::new(&unit.source, 0..0));
                unit.stop = Some(Diagnostic { location, ..Diagnostic::of_kernel(error) });
                Vec::new()
            }
        };

        let unchanged = old.text.bytes().zip(unit.source.text.bytes()).take_while(|(old, new)| old == new).count();
        let is_kept = |(record, new): &(&Record, &ast::Declaration)| {
            record.declaration.span == new.span && new.span.range().end <= unchanged
        };
        let kept = unit.records.iter().zip(&declarations).take_while(is_kept).count();
        // The digest has begun anew, and would miss the imports that are kept.
        unit.memory.digest.take_if(|_| kept > 0);
        let (module, first) = (unit.module, unit.records.drain(kept..).next());
        if let Some(first) = first {
            self.forget_from(module, first.stamp);
        }
        self.tell(Activity::Found);
        self.chain.push(id);
        let mut memos = memos.iter().peekable();
        for declaration in declarations.into_iter().skip(kept) {
            let memo = memos.next_if(|memo| memo.declaration.span == declaration.span);
            self.tell(Activity::At(Task { unit: self.unit(id), declaration: &declaration, done: None }));
            let record = self.record(id, declaration, memo);
            let unit = &mut self.units[id.0 as usize];
            if self.options.cancel.is_due() {
                unit.stop = Some(Diagnostic::interrupted(&unit.source, record.declaration.span));
                self.forget_from(module, record.stamp);
                break;
            }
            let has_news = record.findings.has_news();
            unit.records.push(record);
            if has_news {
                self.tell(Activity::Found);
            }
        }
        self.chain.pop();
    }

    fn record(&mut self, id: FileId, declaration: ast::Declaration, memo: Option<&Memo>) -> Record {
        let (module, mut findings) = (self.unit(id).module, Findings::default());
        let DeclarationKind::Import(path) = &declaration.kind else {
            let stamp = self.modules.begin(declaration.visibility);
            let rests_on = self.unit(id).memory.digest;
            if let Some(findings) = memo.and_then(|memo| self.recall(id, &declaration, memo)) {
                return Record { declaration, stamp, rests_on, findings, link: None };
            }
            let declaration = self.unit(id).reread(&declaration).unwrap_or(declaration);
            return Record {
                findings: self.declare_at_pace(id, &declaration, stamp),
                declaration,
                stamp,
                rests_on,
                link: None,
            };
        };
        let name = path.iter().map(|part| &*part.text).collect::<Vec<_>>().join(".");
        let mut link = Link { name, found: None, passed: Vec::new(), target: None };
        let imported = self.import(id, &mut link, declaration.span, &mut findings);
        let stamp = self.modules.begin(Visibility::Public);
        let digest = link.target.filter(|_| imported.is_ok()).and_then(|target| self.unit(target).memory.digest);
        self.unit_mut(id).memory.import(digest);
        match imported {
            Ok(imported) => self.modules.import(module, imported),
            Err(fault) => {
                self.modules.fail_import(module);
                findings.errors.extend(self.diagnose(fault.of_kind(DiagnosticKind::Import)));
            }
        }
        Record { declaration, stamp, rests_on: None, findings, link: Some(link) }
    }

    pub(super) fn read(&self, file: &File) -> io::Result<String> {
        match &file.origin {
            Origin::Resolved(name) if let Some(answer) = self.resolve(name) => answer.map_err(io::Error::other),
            _ => self.buffers.text_of(file).map_or_else(|| file.read(self.options.file_size()), Ok),
        }
    }

    pub(super) fn resolve(&self, name: &str) -> Option<Result<String, String>> {
        let resolver = self.resolver.as_ref()?;
        self.round.resolved().entry(name.to_owned()).or_insert_with(|| resolver(name).transpose()).clone()
    }

    /// Follows an import, and notes in `link` how far it leads.
    fn import(&mut self, id: FileId, link: &mut Link, span: Span, findings: &mut Findings) -> Outcome<ModuleId> {
        let (dotted, relative) = (&link.name, file_name(&link.name));
        let refusal = |reason: String| Fault::new(span, format!("cannot import `{dotted}`: {reason}"));
        let (importer, project) = (self.unit(id).file.clone(), self.unit(id).project.clone());
        let Lookup { found, passed, needs_project } = self.look_up(&importer, dotted);
        (link.found, link.passed) = (found.as_ref().map(File::key), passed.iter().map(File::key).collect());
        let flaws = project.iter().filter(|_| needs_project).flat_map(|project| project.flaws.clone());
        findings.errors.extend(flaws.map(|flaw| flaw.of_kind(DiagnosticKind::Import)));
        let file = match found {
            Some(file) => file,
            None if findings.errors.is_empty() => return Err(missing(&importer, project.as_deref(), dotted, span)),
            None => return Err(Fault::Echo),
        };
        if let (Some(passed), Some(project)) = (passed.first(), &project) {
            findings.warnings.extend(self.diagnose(passed_by(&file, passed, project, dotted, span)));
        }
        let unread = |error: io::Error| refusal(error.to_string()).of_kind(DiagnosticKind::of_reading(&error));
        let target = *link.target.insert(self.load(file).map_err(unread)?);
        if let Some(start) = self.chain.iter().position(|importer| *importer == target) {
            let names: Vec<_> =
                self.chain[start..].iter().chain([&target]).map(|id| &*self.unit(*id).file.name).collect();
            return Err(refusal(format!("the imports form a cycle: {}", names.join(" -> "))));
        }
        let unit = self.unit(target);
        if unit.file.provenance() == Provenance::User && library::compiled(&relative).is_some() {
            let message = format!("this imports your `{}` in place of the bundled `{dotted}`", unit.file.name);
            let fault =
                Fault::new(span, message).note("bundled theories keep using their own; rename yours to use both");
            findings.warnings.extend(self.diagnose(fault));
        }
        if unit.stop.is_some() { Err(Fault::Echo) } else { Ok(unit.module) }
    }
}
