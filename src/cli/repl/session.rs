//! The state of a REPL: a text that grows by entries, and that is checked as a file would be.

use std::{fs::File, io::Write, path::Path};

use crate::{
    Cancel, Diagnostic, Numerals, Options,
    cli::{Failure, Status, lookup, print_run, terminal},
    driver::workbench::Document,
    syntax::{Opening, opening},
};

pub struct Session {
    document: Document,
    cancel: Cancel,
    /// The file that the session started from.
    base: String,
    entries: Vec<Entry>,
}

struct Entry {
    text: String,
    /// Whether a proof is in progress after it.
    is_in_proof: bool,
}

impl Session {
    pub fn new(file: Option<&Path>, options: Options) -> Result<Self, Failure> {
        let cancel = options.cancel.clone();
        let mut document = match file {
            Some(file) => lookup::open(file, options)?,
            None => Document::at(Path::new("<repl>"), "", options),
        };
        document.prove();
        document.checker().warnings().iter().for_each(terminal::warning);
        document.checker().errors().iter().for_each(terminal::error);
        let base = file.map(|_| format!("{}\n", document.source().text)).unwrap_or_default();
        Ok(Self { document, cancel, base, entries: Vec::new() })
    }

    pub fn document(&self) -> &Document {
        &self.document
    }

    pub fn is_proving(&self) -> bool {
        self.entries.last().is_some_and(|entry| entry.is_in_proof)
    }

    pub fn script(&self) -> String {
        self.entries.iter().map(|entry| &*entry.text).collect()
    }

    pub fn save(&self, path: &Path) -> Status {
        let written = File::create_new(path).and_then(|mut file| file.write_all(self.text().as_bytes()));
        let refusal =
            |error| Diagnostic::new(format!("cannot write `{}`: {error}", path.display())).note("name a new file");
        Ok(written.map_err(refusal)?)
    }

    /// Checks all again if an import has changed. Entries that no longer hold stay, so that they can be saved.
    pub fn notice_changes(&mut self) -> Status {
        if !self.document.is_outdated() {
            return Ok(());
        }
        terminal::remark("An import has changed, so all is checked again.");
        self.check();
        let mut errors = self.document.checker().errors();
        if let Some(goals) = self.document.goals_in_progress() {
            // The last is that the proof has no end yet.
            errors.pop();
            errors.extend(goals.errors);
        }
        errors.iter().for_each(terminal::error);
        if errors.is_empty() { Ok(()) } else { Err(Failure::Input) }
    }

    pub fn enter(&mut self, entry: &str) -> Status {
        match (opening(entry), self.is_proving()) {
            (_, true) if entry.lines().all(|line| line.trim_start().starts_with("//")) => {
                self.extend(format!("  {entry}\n"))
            }
            (Opening::Declaration | Opening::Statement, true) => Err(Diagnostic::new("a proof is in progress")
                .note("end it with `qed`, or take it back with `:abort`")
                .into()),
            (Opening::Proof, true) if entry == "proof" => Ok(()),
            (_, true) => {
                let step =
                    entry.strip_prefix("proof").filter(|_| opening(entry) == Opening::Proof).unwrap_or(entry).trim();
                let text = match step.strip_suffix("qed") {
                    Some("") => "qed\n".to_owned(),
                    _ if step.ends_with([';', '{', '}']) || step.ends_with(" qed") || step.contains("//") => {
                        format!("  {step}\n")
                    }
                    _ => format!("  {step};\n"),
                };
                self.extend(text)
            }
            (Opening::Statement, false) => self.extend(format!("{entry}\nproof\n")),
            (Opening::Declaration, false) => self.extend(format!("{entry}\n")),
            (Opening::Proof | Opening::Other, false) => {
                print_run(&self.document.theory().eval(entry, Numerals::Fractions)?)
            }
        }
    }

    pub fn undo(&mut self) -> Status {
        self.entries.pop().ok_or(Diagnostic::new("there is nothing to take back"))?;
        self.check();
        if self.is_proving() { self.print_goals() } else { Ok(()) }
    }

    pub fn abort(&mut self) -> Status {
        while self.entries.pop_if(|entry| entry.is_in_proof).is_some() {}
        self.check();
        Ok(())
    }

    pub fn print_goals(&self) -> Status {
        let goals = self.document.goals_at(self.document.source().text.len()).filter(|_| self.is_proving());
        terminal::print(&goals.ok_or(Diagnostic::new("no proof is in progress"))?.to_string())
    }

    fn text(&self) -> String {
        self.base.clone() + &self.script()
    }

    fn check(&mut self) {
        self.document.revise(&self.text());
        self.document.prove();
    }

    /// Keeps an entry, unless it has an error or is interrupted.
    fn extend(&mut self, text: String) -> Status {
        let (values, warnings) = (self.document.theory().evaluations().len(), self.document.own_warnings().count());
        let unfinished = self.entries.iter().rev().take_while(|entry| entry.is_in_proof);
        let first_line =
            self.text().lines().count() + 1 - unfinished.map(|entry| entry.text.lines().count()).sum::<usize>();
        self.entries.push(Entry { text, is_in_proof: false });
        self.check();
        let mut errors = self.document.own_errors();
        errors.retain(|error| error.location.as_ref().is_none_or(|location| location.start().line >= first_line));
        let goals = self.document.goals_in_progress();
        if let Some(goals) = &goals {
            errors = goals.errors.clone();
        }
        if !errors.is_empty() || self.cancel.is_raised() {
            errors.iter().for_each(terminal::error);
            self.entries.pop();
            self.cancel.lower();
            self.check();
            return Err(Failure::Input);
        }
        self.document.own_warnings().skip(warnings).for_each(terminal::warning);
        if let (Some(goals), Some(entry)) = (goals, self.entries.last_mut()) {
            entry.is_in_proof = true;
            return terminal::print(&goals.to_string());
        }
        let steps = self.entries.iter().rev().skip(1).take_while(|entry| entry.is_in_proof).count();
        if steps > 0 {
            terminal::print(
                self.entries[self.entries.len() - steps - 1..]
                    .iter()
                    .map(|it| &*it.text)
                    .collect::<String>()
                    .trim_end(),
            )?;
        }
        self.document.theory().evaluations().into_iter().skip(values).try_for_each(terminal::print)
    }
}
