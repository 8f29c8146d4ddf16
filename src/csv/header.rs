//! Finding the separator and the header.
//!
//! The header is the first line that names a time and two coordinates when it is split at one
//! of the usual separators. What stands above it is a title.

use std::cmp::Reverse;
use std::io::Read;

use super::columns::{Candidate, Columns, Names};
use super::records::{Record, Records};
use crate::Poll;
use crate::error::{Error, Result};
use crate::file::{Content, LONGEST_ROW, in_file};

/// The header must be among this many records at the start of the file.
const MOST_RECORDS: usize = 200;

#[derive(Clone)]
pub struct Header {
    pub separator: u8,
    pub names: Record,
    pub columns: Columns,
}

pub fn find(content: &Content, names: Names, poll: Poll) -> Result<Header> {
    let head = |separator| {
        Records::new(Box::new(content.text().take(2 * LONGEST_ROW as u64)), separator, poll)
    };
    let mut first = head(b',');
    // The error is the first that ends the search with one of the separators.
    let (mut best, mut fault) = (None, first.advance().err());
    // Excel declares a separator with a line such as `sep=;`.
    let separators = match first.written.trim_start_matches('"').as_bytes().split_at_checked(4) {
        Some((b"sep=" | b"SEP=" | b"Sep=", &[own @ 1..=127, ..])) if own != b'"' => vec![own],
        _ => b",;\t|".into(),
    };
    for separator in separators {
        let mut records = head(separator);
        for _ in 0..MOST_RECORDS {
            if !records.advance().map_err(|error| _ = fault.get_or_insert(error)).unwrap_or(false) {
                break;
            }
            let record = &records.record;
            let score = Candidate::new(record, names, poll)?.score();
            // If no header is found, the error describes the record that is most like one.
            let rank = (score, record.width().min(3), Reverse(record.line), record.width());
            if best.as_ref().is_none_or(|&(other, _, _)| rank > other) {
                best = Some((rank, separator, record.clone()));
            }
            if matches!(&best, Some(((3, ..), _, header)) if header.line <= record.line) {
                break;
            }
        }
    }
    match (best, fault) {
        (_, Some(fault @ Error::OutOfMemory(_))) | (None | Some(((0, ..), ..)), Some(fault)) => {
            Err(fault)
        }
        (None, None) => Err(in_file("the file is empty", "CSV starts with the names of columns.")),
        (Some((_, separator, record)), _) => {
            let columns = Candidate::new(&record, names, poll)?.columns()?;
            Ok(Header { separator, names: record, columns })
        }
    }
}
