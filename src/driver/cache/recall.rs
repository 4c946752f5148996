//! Taking a memo in place of a check.

use super::{
    Memory,
    memo::{Memo, Subject},
    store::Slot,
    terms::{Own, TermReader},
    wire::Reader,
};
use crate::{
    classical::Mark,
    driver::{
        Checker, Options,
        unit::{Findings, Unit},
    },
    elab::ModuleId,
    kernel::{Assumption, Const, Evidence, Statement, Term},
    syntax::{FileId, ast::Declaration},
};

/// A memo, with the objects of this run.
pub enum Recalled {
    Theorem { statement: Statement, evidence: Evidence, program: Option<Program> },
    Evaluation,
    Termination(Evidence),
}

pub struct Program {
    pub body: Term,
    pub soundness: Evidence,
}

impl TermReader<'_> {
    fn evidence(&mut self, Mark(classical): Mark) -> Option<Evidence> {
        let mark = (self.number()? == 1).then_some(classical);
        let assumptions = (self.number()? == 1).then_some(Assumption::Invariance).into_iter().collect();
        Some(Evidence { proof: None, assumptions, cited: self.list(Self::theorem)?.into_iter().chain(mark).collect() })
    }
}

impl Checker {
    /// Begins the memory of a file whose text is known, and gives its memos in order. A named file has none.
    pub(in crate::driver) fn open_memory(&mut self, id: FileId) -> Vec<Memo> {
        let Options { cache, allow_admit, no_axioms, soundness, limits, threads: _, cells: _, cancel: _ } =
            &self.options;
        let Some(folder) = cache else { return Vec::new() };
        let Unit { file, module, source, prelude, .. } = self.unit(id);
        let own = &self.modules[*module];
        let names = (&own.name, &own.long_name, &own.path_names);
        let slot = Slot::new((file.key(), names, allow_admit, no_axioms, soundness, limits), &source.text);
        let (digest, slot) = (slot.map(|slot| slot.seal), slot.filter(|_| !self.named.contains(&file.key())));
        let read = |bytes: Vec<u8>| Reader { bytes: &bytes, names: (id, &*source.text) }.list(Reader::memo);
        let memos = slot.and_then(|slot| slot.read(folder)).and_then(read).unwrap_or_default();
        let mut memory = Memory { digest, slot, is_stored: !memos.is_empty(), is_recalled: false };
        prelude.inspect(|prelude| memory.import(self.unit(*prelude).memory.digest));
        self.unit_mut(id).memory = memory;
        memos
    }

    /// Declares what a memo stands for, if it still holds. `declaration` is the memo's own, unless that was read.
    pub(in crate::driver) fn recall(&mut self, id: FileId, declaration: &Declaration, memo: &Memo) -> Option<Findings> {
        let Unit { module, memory, .. } = *self.unit(id);
        let limits = self.signature.limits.clone();
        let holds = memory.digest == Some(memo.rests_on);
        let recalled = holds.then(|| limits.watch(|| self.read_details(module, memo)).ok()?).flatten();
        let memory = &mut self.unit_mut(id).memory;
        match recalled {
            Some(_) => memory.is_recalled = true,
            None => memory.is_stored = false,
        }
        Some(self.declare(module, declaration, Some(recalled?)))
    }

    fn read_details(&mut self, module: ModuleId, memo: &Memo) -> Option<Recalled> {
        let mut reader = Reader { bytes: &memo.details, names: (&self.modules, module, Own::default()) };
        let statement = match memo.subject {
            Subject::Evaluation => return Some(Recalled::Evaluation),
            Subject::Termination => return reader.evidence(self.toolkit.classical).map(Recalled::Termination),
            Subject::Theorem => reader.statement()?,
        };
        let evidence = reader.evidence(self.toolkit.classical)?;
        if reader.bytes.is_empty() {
            return Some(Recalled::Theorem { statement, evidence, program: None });
        }
        let soundness = reader.evidence(self.toolkit.classical)?;
        for recursor in reader.list(TermReader::recursor)? {
            let operators = self.extractor.operators(&mut self.signature, recursor).ok()?;
            reader.names.2.operators.extend(operators.into_iter().map(Const::Defined));
        }
        Some(Recalled::Theorem { statement, evidence, program: Some(Program { body: reader.term()?, soundness }) })
    }
}
