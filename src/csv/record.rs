//! The values of one record.

use std::borrow::Cow;

use super::bytes::{decoded, decoded_in_windows};
use super::values::trimmed;
use crate::error::{Result, collect};

#[derive(Default)]
pub struct Record {
    /// The line on which it starts, from 1.
    pub line: u64,
    /// The values, one after the other, and some spare room.
    pub values: Vec<u8>,
    /// Where each value ends.
    pub ends: Vec<usize>,
    pub is_windows: bool,
}

impl Record {
    pub fn copy(&self) -> Result<Self> {
        let used = &self.values[..self.ends.last().copied().unwrap_or(0)];
        let values = collect(used.iter().copied().map(Ok))?;
        Ok(Self { values, ends: collect(self.ends.iter().copied().map(Ok))?, ..*self })
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Without its quotes. It is empty for a column past the end.
    #[inline]
    pub fn bytes(&self, column: usize) -> &[u8] {
        let Some(&end) = self.ends.get(column) else { return &[] };
        &self.values[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    /// Without the spaces round it.
    #[inline]
    pub fn value(&self, column: usize) -> Result<Cow<'_, str>> {
        let bytes = self.bytes(column);
        Ok(match if self.is_windows { decoded_in_windows(bytes)? } else { decoded(bytes)? } {
            Cow::Borrowed(text) => trimmed(text).into(),
            Cow::Owned(mut text) => {
                let start = trimmed(&text).as_ptr().addr() - text.as_ptr().addr();
                text.truncate(start + trimmed(&text).len());
                text.drain(..start);
                text.into()
            }
        })
    }

    /// The first column from `start` on that is not blank.
    pub fn first_value_from(&self, start: usize) -> Result<Option<usize>> {
        for column in start..self.width() {
            if !self.value(column)?.is_empty() {
                return Ok(Some(column));
            }
        }
        Ok(None)
    }
}
