//! Line breaking. Text gathers in a string until a break is possible, so what stays on one line costs only its bytes.

use std::mem;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::Writer;

const WIDTH: usize = 100;
/// Groups nested deeper stay on one line: their indentation would fill the page, and take quadratic space.
const MAX_DEPTH: usize = 64;
/// So do larger terms, which no one reads by their layout, and whose blocks would take more memory than they do.
pub const MAX_BROKEN_SIZE: usize = 100_000;
pub const INDENT: isize = 2;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

pub struct Layout<'d> {
    arena: &'d Arena<'d>,
    /// The innermost open block, up to `pending`.
    block: Doc<'d>,
    pending: String,
    depth: usize,
}

impl<'d> Layout<'d> {
    pub fn new(arena: &'d Arena<'d>) -> Self {
        Self { arena, block: arena.nil(), pending: String::new(), depth: 0 }
    }

    pub fn is_flat(&self) -> bool {
        self.depth >= MAX_DEPTH
    }

    pub fn text(&mut self, text: &str) {
        self.pending.push_str(text);
    }

    fn take(&mut self) -> Doc<'d> {
        mem::replace(&mut self.block, self.arena.nil()).append(mem::take(&mut self.pending))
    }

    pub fn render(mut self) -> String {
        self.take().group().pretty(WIDTH).to_string()
    }
}

impl<'d> Writer<'_, 'd> {
    pub fn text(&mut self, text: &str) {
        self.layout.text(text);
    }

    /// A space, or a new line if the enclosing group does not fit.
    pub fn line(&mut self) {
        if self.layout.is_flat() {
            self.text(" ");
        } else {
            self.layout.block = self.layout.take().append(self.layout.arena.line());
        }
    }

    pub fn new_line(&mut self) {
        self.layout.block = self.layout.take().append(self.layout.arena.hardline());
    }

    /// Breaks all of its own lines or none.
    pub fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.layout.depth += 1;
        self.block(write, Doc::group);
        self.layout.depth -= 1;
    }

    pub fn indent(&mut self, columns: isize, write: impl FnOnce(&mut Self)) {
        self.block(write, |doc| doc.nest(columns));
    }

    /// Goes on after a space, or indented on the next line.
    pub fn hang(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent(INDENT, |writer| {
            writer.line();
            write(writer);
        });
    }

    pub fn on_one_line(&mut self, write: impl FnOnce(&mut Self)) {
        let depth = mem::replace(&mut self.layout.depth, MAX_DEPTH);
        write(self);
        self.layout.depth = depth;
    }

    pub fn bracketed(&mut self, write: impl FnOnce(&mut Self)) {
        self.text("(");
        self.indent(1, write);
        self.text(")");
    }

    fn block(&mut self, write: impl FnOnce(&mut Self), finish: impl FnOnce(Doc<'d>) -> Doc<'d>) {
        if self.layout.is_flat() {
            return write(self);
        }
        let before = self.layout.take();
        write(self);
        self.layout.block = before.append(finish(self.layout.take()));
    }
}
