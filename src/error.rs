//! Everything that can go wrong, and the remedy for each.

use std::collections::BinaryHeap;

use crate::MAX_FIXES;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{message}")]
    Refused { why: Refusal, message: String, hint: Option<String> },
    /// `position` counts characters from 1.
    #[error("invalid trajectory at character {position}: {message}")]
    Text { position: usize, message: String },
    #[error("invalid binary trajectory: {0}")]
    Binary(String),
    #[error("a trajectory cannot hold more than {MAX_FIXES} fixes")]
    TooManyFixes,
    #[error("the path has more than {0} positions, which do not fit in a jsonb value")]
    TooLargeForJson(usize),
    #[error("trajectory has format version {0}, which is newer than this release")]
    NewerFormat(u64),
    #[error("stored trajectory is damaged: {0}")]
    Damaged(String),
    #[error("out of memory for {0} bytes of trajectory data")]
    OutOfMemory(usize),
    #[error("{0}")]
    File(String),
    /// A lock was not to be had in time. It has the OIDs of the wanted tables, if they are known.
    #[error("canceling statement due to lock timeout")]
    Busy(Vec<u32>),
    /// A call that the server never makes for the functions as installed.
    #[error("{0}")]
    Misuse(&'static str),
}

/// Why a call is refused. Each reason has its own SQLSTATE.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Argument,
    Syntax,
    BadFile,
    Limit,
    /// The fleet or its source needs mending first.
    State,
    Rights,
    Isolation,
    /// The rows of an object could not be applied.
    Failure,
}

impl Refusal {
    pub fn with(self, message: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::Refused { why: self, message: message.into(), hint: Some(hint.into()) }
    }
}

impl Error {
    pub fn parameter(message: impl Into<String>) -> Self {
        Self::Refused { why: Refusal::Argument, message: message.into(), hint: None }
    }

    pub fn with_hint(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Refusal::Argument.with(message, hint)
    }

    #[cold]
    pub fn damaged(message: impl Into<String>) -> Self {
        Self::Damaged(message.into())
    }

    /// The remedy, where there is one.
    pub fn hint(&self) -> Option<&str> {
        match self {
            Self::Refused { hint, .. } => hint.as_deref(),
            Self::Text { .. } => Some(
                "A trajectory looks like \
                 SIDE=100;[POINT(1 2)@2024-01-01 00:00:00+00, POINT(3 4)@2024-01-01 00:01:00+00].",
            ),
            Self::TooManyFixes => Some(
                "Store the history in chunks, such as one for each day or month, \
                 and query them with hotspot_agg.",
            ),
            Self::Busy(_) => Some(
                "Another transaction holds a lock on the fleet or its source. Try again later.",
            ),
            Self::TooLargeForJson(_) => Some("Give a shorter window with t0 and t1."),
            Self::NewerFormat(_) => Some("Install a newer release of the hotspot extension."),
            Self::Damaged(_) => Some("Restore the value from a backup, or build it from its rows."),
            Self::Binary(_) | Self::OutOfMemory(_) | Self::File(_) | Self::Misuse(_) => None,
        }
    }
}

/// Makes room in a vector that grows with the data. A failed allocation would
/// otherwise abort the process, and with it the server.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items
        .try_reserve(more)
        .map_err(|_| Error::OutOfMemory((items.len() + more).saturating_mul(size_of::<T>())))
}

/// [`Vec::push`] that reports a failed allocation.
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// [`Vec::extend_from_slice`] that reports a failed allocation.
pub fn append<T: Clone>(items: &mut Vec<T>, more: &[T]) -> Result<()> {
    reserve(items, more.len()).map(|()| items.extend_from_slice(more))
}

/// A copy of the items, or an error if there is no room for it.
pub fn copied<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    append(&mut copy, items).map(|()| copy)
}

/// [`BinaryHeap::push`] that reports a failed allocation.
pub fn push_to_heap<T: Ord>(heap: &mut BinaryHeap<T>, item: T) -> Result<()> {
    heap.try_reserve(1).map_err(|_| Error::OutOfMemory(size_of_val(heap.as_slice())))?;
    heap.push(item);
    Ok(())
}

/// A vector of `count` copies, or an error if there is no room for it.
pub fn filled<T: Clone>(item: T, count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, count)?;
    items.resize(count, item);
    Ok(items)
}

/// Collects results, and reports a failed allocation.
pub fn collect<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = Vec::new();
    results.into_iter().try_for_each(|item| push(&mut items, item?))?;
    Ok(items)
}

/// Checks that this much memory is available, by allocating and freeing it. Call it before a
/// dependency that will need that much, and would abort without it.
pub fn require_room(bytes: usize) -> Result<()> {
    reserve(std::hint::black_box(&mut Vec::<u8>::new()), bytes)
}

/// [`String::push_str`] that reports a failed allocation.
pub fn push_str(text: &mut String, more: &str) -> Result<()> {
    (text.try_reserve(more.len())).map_err(|_| Error::OutOfMemory(text.len() + more.len()))?;
    text.push_str(more);
    Ok(())
}

/// A `float8` in its shortest form that reads back to the same bits.
pub struct Number(pub f64);

impl std::fmt::Display for Number {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut buffer = ryu::Buffer::new();
        f.write_str(match buffer.format(self.0) {
            "inf" => "Infinity",
            "-inf" => "-Infinity",
            digits => digits.strip_suffix(".0").unwrap_or(digits),
        })
    }
}
