//! Where values live, and the copying collector.

use std::{borrow::Cow, mem};

use super::{
    code::Code,
    limbs::Limbs,
    shortcuts::on_integers,
    table::{Recall, Table},
    word::{Kind, Word},
};
use crate::{
    guard::{Excess, meter},
    kernel::{
        Error, Limits, Primitive,
        code::{Budget, FunctionId, Outcome},
    },
    number::{Dyadic, Rational},
};

/// More would overflow the index of a word.
const MAX_BYTES: u64 = 1 << 34;

struct Space {
    /// The first is not used.
    words: Vec<Word>,
    limbs: Limbs,
    /// None of these fits a word, so equal words are equal integers and the other way round.
    numbers: Vec<Rational>,
    /// Each belongs to one closure, and moves or dies with it.
    tables: Vec<Table>,
}

pub struct Heap {
    live: Space,
    /// Empty, except during a collection.
    old: Space,
    /// The meter's reading at the start.
    held_before: i64,
    /// The bytes in use elsewhere, such as those of the result so far.
    pub reserved: usize,
    pub collections: u64,
    limit: u64,
    growth: fn(usize) -> usize,
    /// The bytes at which the next collection is due.
    threshold: usize,
}

/// A value that holds its number itself if that is short, so that it needs no room in the heap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unboxed {
    Short(Dyadic),
    Boxed(Word),
}

impl Unboxed {
    #[inline(always)]
    pub fn short(number: Dyadic) -> Option<Self> {
        Rational::from(number).as_short().map(Self::Short)
    }

    #[inline(always)]
    pub fn integer(value: i64) -> Self {
        Self::Short(Dyadic::new(value, 0).expect("an integer needs no exponent"))
    }

    /// Its word, if it is no number.
    #[inline(always)]
    pub fn node(self) -> Option<Word> {
        match self {
            Self::Boxed(word) if !word.is_number() => Some(word),
            _ => None,
        }
    }
}

impl Space {
    #[inline(always)]
    fn result(&self, thunk: Word) -> Option<Word> {
        Some(self.words[thunk.index()]).filter(|result| !result.is(Kind::Moved))
    }

    #[inline(always)]
    fn settle(&mut self, first: Word) -> Word {
        if first.is(Kind::Thunk) { self.follow(first) } else { first }
    }

    fn follow(&mut self, first: Word) -> Word {
        let mut last = first;
        while last.is(Kind::Thunk)
            && let Some(result) = self.result(last)
        {
            last = result;
        }
        // Shortening the chain keeps a loop of suspended tail calls linear.
        let mut link = first;
        while link != last {
            link = mem::replace(&mut self.words[link.index()], last);
        }
        last
    }
}

impl Heap {
    pub fn new(limits: &Limits, growth: fn(usize) -> usize) -> Self {
        let space =
            || Space { words: vec![Word::ZERO], limbs: Limbs::new(limits.bits), numbers: vec![], tables: vec![] };
        let (live, old, limit) = (space(), space(), limits.memory.min(MAX_BYTES));
        let (reserved, collections, threshold) = Default::default();
        Self { live, old, held_before: meter::held(), reserved, collections, limit, growth, threshold }
    }

    /// Makes data, a neutral call, a closure or a thunk of `parts`.
    #[inline(always)]
    pub fn node(&mut self, kind: Kind, function: FunctionId, parts: impl ExactSizeIterator<Item = Word>) -> Word {
        let words = &mut self.live.words;
        let node = Word::new(kind, function, words.len());
        match kind {
            Kind::Closure => words.push(Word::count(parts.len())),
            Kind::Thunk => words.push(Word::PENDING),
            _ => {}
        }
        for part in parts {
            words.push(part);
        }
        node
    }

    /// Data with two fields, which is the commonest node.
    #[inline(always)]
    pub fn pair(&mut self, constructor: FunctionId, fields: [Word; 2]) -> Word {
        let node = Word::new(Kind::Data, constructor, self.size());
        self.live.words.extend_from_slice(&fields);
        node
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.live.words.len()
    }

    /// The fields or arguments of a node.
    #[inline(always)]
    pub fn parts(&self, code: &Code, node: Word) -> &[Word] {
        match node.kind() {
            Kind::Closure => self.captured(node),
            Kind::Thunk => self.words(node.index() + 1, code.arity(node.function())),
            _ => self.words(node.index(), code.arity(node.function())),
        }
    }

    #[inline(always)]
    pub fn captured(&self, closure: Word) -> &[Word] {
        self.words(closure.index() + 1, self.live.words[closure.index()].counted())
    }

    #[inline(always)]
    fn table_of(&self, closure: Word) -> Option<usize> {
        self.live.words[closure.index()].index().checked_sub(1)
    }

    #[inline(always)]
    pub fn has_table(&self, closure: Word) -> bool {
        self.table_of(closure).is_some()
    }

    #[inline(always)]
    pub fn table(&self, closure: Word) -> Option<&Table> {
        Some(&self.live.tables[self.table_of(closure)?])
    }

    #[inline(always)]
    pub fn recall(&mut self, closure: Word, argument: Word) -> Recall {
        let Some(table) = self.table_of(closure) else { return Recall::Wanted };
        let table = &mut self.live.tables[table];
        match argument.kind() {
            Kind::Integer => table.recall(&argument.value().into()),
            Kind::Dyadic => table.recall(&self.live.limbs.rational(argument)),
            Kind::Number => table.recall(&self.live.numbers[argument.index()]),
            _ => Recall::Unwanted,
        }
    }

    pub fn remember(&mut self, closure: Word, argument: Word, value: Word) {
        let Some(argument) = self.number(argument).map(Cow::into_owned) else { return };
        match self.table_of(closure) {
            Some(table) => self.live.tables[table].insert(argument, value),
            None => self.add_table(closure, Table::new(argument, value)),
        }
    }

    fn add_table(&mut self, closure: Word, table: Table) {
        self.live.tables.push(table);
        let count = &mut self.live.words[closure.index()];
        *count = count.at(self.live.tables.len());
    }

    /// Empties the tables, and tells whether there are any.
    pub fn forget(&mut self) -> bool {
        self.live.tables.iter_mut().for_each(Table::clear);
        !self.live.tables.is_empty()
    }

    #[inline(always)]
    pub fn words(&self, start: usize, count: usize) -> &[Word] {
        &self.live.words[start..start + count]
    }

    /// Follows thunks to their results. What is left is a thunk only if that has not been run.
    #[inline(always)]
    pub fn settle(&mut self, word: Word) -> Word {
        self.live.settle(word)
    }

    /// Replaces the second field of data that nothing has looked into yet.
    #[inline(always)]
    pub fn set_tail(&mut self, pair: Word, tail: Word) {
        self.live.words[pair.index() + 1] = tail;
    }

    pub fn update(&mut self, thunk: Word, result: Word) {
        self.live.words[thunk.index()] = result;
    }

    pub fn clear_arguments(&mut self, code: &Code, thunk: Word) {
        self.live.words[thunk.index() + 1..][..code.arity(thunk.function())].fill(Word::ZERO);
    }

    #[inline(always)]
    pub fn number(&self, word: Word) -> Option<Cow<'_, Rational>> {
        match word.kind() {
            Kind::Integer => Some(Cow::Owned(word.value().into())),
            Kind::Dyadic => Some(Cow::Owned(self.live.limbs.rational(word))),
            Kind::Number => Some(Cow::Borrowed(&self.live.numbers[word.index()])),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn add_number(&mut self, number: Rational) -> Word {
        number.to_i64().and_then(Word::integer).or_else(|| self.live.limbs.add(&number)).unwrap_or_else(|| {
            self.live.numbers.push(number);
            Word::indexed(Kind::Number, self.live.numbers.len() - 1)
        })
    }

    #[inline(always)]
    pub fn limbs(&mut self) -> &mut Limbs {
        &mut self.live.limbs
    }

    /// Runs a primitive, unless that needs the kernel or more room.
    #[inline(always)]
    pub fn compute_quickly(&mut self, primitive: Primitive, left: Word, right: Word) -> Option<Word> {
        match on_integers(primitive, left, right) {
            None => self.limbs().compute(primitive, left, right),
            integer => integer,
        }
    }

    /// Runs a primitive on any two numbers.
    #[inline(never)]
    pub fn compute(
        &mut self,
        budget: &mut Budget,
        primitive: Primitive,
        left: Word,
        right: Word,
    ) -> Result<Word, Error> {
        self.limbs().make_room();
        if let Some(result) = self.compute_quickly(primitive, left, right) {
            return Ok(result);
        }
        let number = |word| self.number(word).expect("the operands are numbers");
        let outcome = budget.compute(primitive, &number(left), &number(right))?;
        Ok(match outcome {
            Outcome::Number(number) => self.add_number(number),
            Outcome::Truth(truth) => Word::boolean(truth),
        })
    }

    #[inline(always)]
    pub fn load(&self, word: Word) -> Unboxed {
        match word.kind() {
            Kind::Integer => Unboxed::integer(word.value()),
            Kind::Dyadic => self.live.limbs.short(word).and_then(Unboxed::short).unwrap_or(Unboxed::Boxed(word)),
            _ => Unboxed::Boxed(word),
        }
    }

    #[inline(always)]
    pub fn store(&mut self, value: Unboxed) -> Word {
        match value {
            Unboxed::Short(number)
                if let (integer, 0) = number.parts()
                    && let Some(word) = Word::integer(integer) =>
            {
                word
            }
            Unboxed::Short(number) => self.add_short(number),
            Unboxed::Boxed(word) => word,
        }
    }

    fn add_short(&mut self, number: Dyadic) -> Word {
        self.live.limbs.add_short(number).unwrap_or_else(|| self.add_number(number.into()))
    }

    /// Whether the two are one number or one node.
    #[inline(always)]
    pub fn is_same(&self, value: Unboxed, word: Word) -> bool {
        match value {
            Unboxed::Short(_) => self.load(word) == value,
            Unboxed::Boxed(other) => other == word || self.are_equal_numbers(other, word),
        }
    }

    fn are_equal_numbers(&self, left: Word, right: Word) -> bool {
        match (left.kind(), right.kind()) {
            (Kind::Dyadic, Kind::Dyadic) => self.live.limbs.are_equal(left, right),
            (Kind::Number, Kind::Number) => self.live.numbers[left.index()] == self.live.numbers[right.index()],
            _ => false,
        }
    }

    /// The bytes in use, with `outside` more on stacks. What a collection copies counts twice.
    #[inline(always)]
    fn bytes(&self, outside: usize) -> usize {
        let digits = usize::try_from(meter::held() - self.held_before).unwrap_or(0);
        let Space { words, limbs, numbers, .. } = &self.live;
        2 * (size_of_val(&words[..]) + limbs.bytes() + size_of_val(&numbers[..])) + digits + self.reserved + outside
    }

    #[inline(always)]
    pub fn is_full(&self, outside: usize) -> bool {
        self.bytes(outside) > self.threshold
    }

    /// Frees all that the roots do not reach. `roots` must show each word that is used again, which gets its new index.
    pub fn collect(
        &mut self,
        code: &Code,
        outside: usize,
        roots: impl FnOnce(&mut dyn FnMut(&mut Word)),
    ) -> Result<(), Error> {
        mem::swap(&mut self.live, &mut self.old);
        let mut visited = 0;
        roots(&mut |root| (*root, visited) = (self.rescue(code, *root), visited + size_of::<Word>()));
        let (mut next, mut next_table) = (0, 0);
        loop {
            while let Some(&word) = self.live.words.get(next) {
                self.live.words[next] = self.rescue(code, word);
                next += 1;
            }
            let Some(mut table) = self.live.tables.get_mut(next_table).map(mem::take) else { break };
            table.words().for_each(|word| *word = self.rescue(code, *word));
            self.live.tables[next_table] = table;
            next_table += 1;
        }
        self.old.tables.clear();
        self.old.words.truncate(1);
        self.old.limbs.clear();
        self.old.numbers.clear();
        self.collections += 1;
        let bytes = self.bytes(outside);
        if bytes as u64 > self.limit {
            return Err(Error::Limit(Excess::TooMuchMemory(self.limit)));
        }
        let most = usize::try_from(self.limit + self.limit / 4).unwrap_or(usize::MAX);
        self.threshold = (self.growth)(bytes + visited).min(most);
        Ok(())
    }

    /// Moves a value to the live space, unless it is there already. Its parts follow when the scan reaches them.
    #[inline(always)]
    fn rescue(&mut self, code: &Code, word: Word) -> Word {
        let word = self.old.settle(word);
        let length = match word.kind() {
            Kind::Integer | Kind::Moved => return word,
            Kind::Dyadic => return self.live.limbs.rescue(&mut self.old.limbs, word),
            Kind::Number => return self.rescue_number(word),
            Kind::Data | Kind::Neutral if code.arity(word.function()) == 0 => return word,
            Kind::Data | Kind::Neutral => code.arity(word.function()),
            Kind::Thunk => 1 + code.arity(word.function()),
            Kind::Closure => 1,
        };
        let (start, first) = (word.index(), self.old.words[word.index()]);
        if first.is(Kind::Moved) && first != Word::PENDING {
            return word.at(first.index());
        }
        let length = length + if word.is(Kind::Closure) { first.counted() } else { 0 };
        let index = self.live.words.len();
        match &self.old.words[start..start + length] {
            pair @ [_, _] => self.live.words.extend_from_slice(pair),
            parts => parts.iter().for_each(|part| self.live.words.push(*part)),
        }
        self.old.words[start] = Word::indexed(Kind::Moved, index);
        if word.is(Kind::Closure) && first.index() > 0 {
            self.rescue_table(word.at(index), first.index() - 1);
        }
        word.at(index)
    }

    #[cold]
    fn rescue_table(&mut self, closure: Word, index: usize) {
        let table = mem::take(&mut self.old.tables[index]);
        self.add_table(closure, table);
    }

    /// A number that has moved leaves its new index behind, which no number in the heap could be.
    fn rescue_number(&mut self, word: Word) -> Word {
        let number = &mut self.old.numbers[word.index()];
        if let Some(index) = number.to_i64().and_then(|index| u32::try_from(index).ok()) {
            return word.at(index as usize);
        }
        let index = self.live.numbers.len();
        self.live.numbers.push(mem::replace(number, Rational::from(index as i64)));
        word.at(index)
    }
}
