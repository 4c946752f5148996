//! Writing the entries of the imports that have passed.

use std::collections::BTreeSet;

use super::{
    memo::{Memo, Subject},
    store,
    terms::{Addresses, Own, TermWriter},
    wire::Writer,
};
use crate::{
    driver::{
        Checker,
        unit::{Record, Standing, Unit},
    },
    kernel::{Assumption, Body, Const, TheoremId},
    syntax::ast::{Declaration, DeclarationKind},
};

impl Checker {
    pub(in crate::driver) fn remember(&mut self) {
        let Some(folder) = self.options.cache.clone() else { return };
        if self.has_skipped() {
            return;
        }
        let mut has_written = false;
        for id in self.live() {
            let unit = self.unit(id);
            let Some(slot) = unit.memory.slot.filter(|_| !unit.memory.is_stored) else { continue };
            let waits = unit.records.iter().any(|record| record.findings.is_waiting());
            if !waits && unit.errors().next().is_none() {
                has_written |= self.entry(unit).is_some_and(|bytes| slot.write(&folder, &bytes).is_ok());
                self.unit_mut(id).memory.is_stored = true;
            }
        }
        if has_written {
            store::prune(&folder);
        }
    }

    /// `None` if there is nothing to remember.
    fn entry(&self, unit: &Unit) -> Option<Vec<u8>> {
        let addresses = Addresses::new(&self.modules, unit.module);
        let memos: Vec<Memo> = unit.records.iter().filter_map(|record| self.memo(unit, record, &addresses)).collect();
        let mut writer = Writer { bytes: Vec::new(), names: () };
        writer.list(&memos, Writer::memo).filter(|()| !memos.is_empty()).map(|()| writer.bytes)
    }

    fn memo(&self, unit: &Unit, record: &Record, addresses: &Addresses) -> Option<Memo> {
        let Record { declaration: Declaration { kind, visibility, doc, span }, findings, rests_on, .. } = record;
        // What the name of a recursion operator means depends on more than the imports.
        if self.modules.helper_names().any(|name| unit.source.text[span.range()].contains(name)) {
            return None;
        }
        // A proof that prints its script does so at every check.
        if !findings.warnings.is_empty() {
            return None;
        }
        let proved = findings.claim_that_is(Standing::Proved).or(findings.claim_that_is(Standing::Recalled));
        let mut writer = Writer { bytes: Vec::new(), names: (addresses, Own::default()) };
        let subject = match kind {
            DeclarationKind::Eval(_) => findings.value.as_ref().map(|_| Subject::Evaluation),
            DeclarationKind::Unread(None) => Some(Subject::Evaluation),
            DeclarationKind::Theorem(..) | DeclarationKind::Unread(_) => {
                self.write_theorem(&mut writer, proved?).map(|()| Subject::Theorem)
            }
            _ => self.write_evidence(&mut writer, proved?).map(|()| Subject::Termination),
        }?;
        let kind = DeclarationKind::Unread(kind.names().first().copied().cloned());
        let declaration = Declaration { kind, visibility: *visibility, doc: doc.clone(), span: *span };
        Some(Memo { subject, declaration, rests_on: (*rests_on)?, details: writer.bytes })
    }

    fn write_theorem(&self, writer: &mut TermWriter, id: TheoremId) -> Option<()> {
        let statement = &self.signature.theorem(id).statement;
        writer.statement(statement)?;
        self.write_evidence(writer, id)?;
        if !self.signature.has_content(&statement.formula) {
            return Some(());
        }
        // The proof of a generic theorem is translated afresh for each use, so it must be at hand.
        let is_generic = self.signature.is_generic(id);
        let (program, soundness) = self.extractor.program(id).filter(|_| !is_generic && !self.lacks_content(id))?;
        let Body::Definition(body) = &self.signature.constant(*program).body else { return None };
        self.write_evidence(writer, *soundness.as_ref().ok()?)?;
        writer.list(self.extractor.recursors_of(id), |writer, (recursor, operators)| {
            writer.names.1.operators.extend(operators.iter().copied().map(Const::Defined));
            writer.recursor(recursor)
        })?;
        writer.term(body)
    }

    /// A cited theorem without a name gives way to those that it cites.
    fn write_evidence(&self, writer: &mut TermWriter, id: TheoremId) -> Option<()> {
        let (mut seen, mut unnamed, mut cited, mut needs_invariance) = (BTreeSet::new(), vec![id], Vec::new(), false);
        while let Some(id) = unnamed.pop() {
            let evidence =
                self.evidence(id).filter(|it| it.assumptions.iter().all(|it| *it == Assumption::Invariance))?;
            needs_invariance |= !evidence.assumptions.is_empty();
            for id in evidence.cited.iter().filter(|id| seen.insert(**id)) {
                match writer.names.0.theorems.get(id) {
                    Some(address) => cited.push(*address),
                    None => unnamed.push(*id),
                }
            }
        }
        writer.number(seen.contains(&self.toolkit.classical.0).into())?;
        writer.number(needs_invariance.into()).and(writer.list(&cited, |writer, address| writer.address(*address)))
    }
}
