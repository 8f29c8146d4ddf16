//! The stored rows of a timeline that share time with a window, a page at a time.

use std::collections::VecDeque;

use super::records::Records;
use crate::error::Result;
use crate::geometry::Span;
use crate::query::Part;

const ROWS_AT_A_TIME: usize = 1024;

pub struct Rows {
    /// The time that has not been read.
    left: Span,
    ready: VecDeque<Part>,
}

impl Rows {
    pub fn new(window: Span) -> Self {
        Self { left: window, ready: VecDeque::new() }
    }

    /// The rows are whole, and so the first and the last may reach out of the window.
    pub fn peek(&mut self, records: &impl Records) -> Result<Option<Part>> {
        let Span { start, end } = self.left;
        if self.ready.is_empty() && start < end {
            let mut page = records.rows_over(Span::new(start, end - 1), ROWS_AT_A_TIME)?;
            let is_full = page.len() == ROWS_AT_A_TIME;
            page.retain(|row| start < row.span.end);
            self.left.start = page.last().filter(|_| is_full).map_or(end, |row| row.span.end);
            self.ready = page.into();
        }
        Ok(self.ready.front().copied())
    }

    pub fn next(&mut self, records: &impl Records) -> Result<Option<Part>> {
        self.peek(records)?;
        Ok(self.ready.pop_front())
    }
}
