//! The bytes of a file, which several streams may read at once.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::rc::Rc;

use super::BLOCK;
use crate::Poll;

pub type File<'a> = Rc<dyn AsRef<[u8]> + 'a>;

/// What is left to read of a part of a file.
#[derive(Clone)]
pub struct Source<'a> {
    file: File<'a>,
    range: Range<usize>,
    pub poll: Poll,
}

impl<'a> Source<'a> {
    pub fn new(file: File<'a>, poll: Poll) -> Self {
        Self { range: 0..(*file).as_ref().len(), file, poll }
    }

    pub fn rest(&self) -> &[u8] {
        &(*self.file).as_ref()[self.range.clone()]
    }

    /// `range` lies within [`Self::rest`].
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { range: self.range.start + range.start..self.range.start + range.end, ..self.clone() }
    }
}

/// Reading checks for a cancel, since a decoder may consume any amount of input before it gives a
/// byte.
impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        (self.poll)();
        Ok(&self.rest()[..self.range.len().min(BLOCK)])
    }

    fn consume(&mut self, amount: usize) {
        self.range.start += amount;
    }
}

impl Read for Source<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
