//! The list of memos that an entry holds.

use super::{
    Digest,
    wire::{Reader, Writer},
};
use crate::syntax::{
    FileId, Span,
    ast::{Declaration, DeclarationKind, Name, Visibility},
};

/// What stands in for a check.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// The statement, what the proof cites, and the program if there is one.
    Theorem,
    /// That an `eval` comes to an end. The values of an import are not shown.
    Evaluation,
    /// What the proof cites that a measure decreases. The definition itself is read again.
    Termination,
}

const SUBJECTS: [Subject; 3] = [Subject::Theorem, Subject::Evaluation, Subject::Termination];

pub struct Memo {
    pub subject: Subject,
    /// It is [`DeclarationKind::Unread`].
    pub declaration: Declaration,
    /// The file's digest when it came to the declaration.
    pub rests_on: Digest,
    /// Read only once the declarations before it are known.
    pub details: Vec<u8>,
}

impl Memo {
    /// The declaration, if it need not be parsed.
    pub fn stand_in(&self) -> Option<Declaration> {
        (self.subject != Subject::Termination).then(|| self.declaration.clone())
    }
}

impl Writer<()> {
    fn span(&mut self, span: Span) -> Option<()> {
        self.number(span.range().start).and(self.number(span.range().len()))
    }

    pub fn memo(&mut self, Memo { subject, declaration, rests_on, details }: &Memo) -> Option<()> {
        self.number(SUBJECTS.iter().position(|other| other == subject)?)?;
        self.span(declaration.span)?;
        self.list(&declaration.kind.names(), |writer, name| writer.text(&name.text).and(writer.span(name.span)))?;
        self.number(usize::from(declaration.visibility == Visibility::Private))?;
        self.list(declaration.doc.as_slice(), |writer, doc| writer.text(doc))?;
        self.bytes(rests_on).and(self.bytes(details))
    }
}

impl Reader<'_, (FileId, &str)> {
    fn span(&mut self) -> Option<Span> {
        let ((file, text), start) = (self.names, self.number()?);
        let end = start.checked_add(self.number()?)?;
        text.get(start..end).map(|_| Span { file, start: start as u32, end: end as u32 })
    }

    pub fn memo(&mut self) -> Option<Memo> {
        let (subject, span) = (*SUBJECTS.get(self.number()?)?, self.span()?);
        let name = self.list(|reader| Some(Name { text: reader.text()?.into(), span: reader.span()? }))?.pop();
        let visibility = if self.number()? == 1 { Visibility::Private } else { Visibility::Public };
        let doc = self.list(|reader| reader.text().map(str::to_owned))?.pop();
        let declaration = Declaration { kind: DeclarationKind::Unread(name), visibility, doc, span };
        Some(Memo { subject, declaration, rests_on: self.bytes()?.try_into().ok()?, details: self.bytes()?.to_vec() })
    }
}
