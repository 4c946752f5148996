//! Numbers, texts and lists as bytes. Only the binary that wrote them reads them, so the format is free to change.

use super::store::MAX_ENTRY_BYTES;

/// `T` is what gives names to the kernel's objects.
pub struct Writer<T> {
    pub bytes: Vec<u8>,
    pub names: T,
}

impl<T> Writer<T> {
    /// Fails once there is too much, as there may be of a term that shares its parts.
    pub fn number(&mut self, mut number: usize) -> Option<()> {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
        (self.bytes.len() < MAX_ENTRY_BYTES).then_some(())
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.number(bytes.len()).map(|()| self.bytes.extend(bytes))
    }

    pub fn text(&mut self, text: &str) -> Option<()> {
        self.bytes(text.as_bytes())
    }

    pub fn list<I>(&mut self, items: &[I], mut write: impl FnMut(&mut Self, &I) -> Option<()>) -> Option<()> {
        self.number(items.len())?;
        items.iter().try_for_each(|item| write(self, item))
    }
}

pub struct Reader<'b, T> {
    pub bytes: &'b [u8],
    pub names: T,
}

impl<'b, T> Reader<'b, T> {
    pub fn number(&mut self) -> Option<usize> {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = *self.bytes.split_off_first()?;
            number |= usize::from(byte & 0x7f).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
    }

    pub fn bytes(&mut self) -> Option<&'b [u8]> {
        let length = self.number()?;
        self.bytes.split_off(..length)
    }

    pub fn text(&mut self) -> Option<&'b str> {
        str::from_utf8(self.bytes()?).ok()
    }

    pub fn list<I>(&mut self, mut read: impl FnMut(&mut Self) -> Option<I>) -> Option<Vec<I>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }
}
