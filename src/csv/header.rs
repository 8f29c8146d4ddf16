//! Finding the separator and the header.
//!
//! The header is the first line that names a time and two coordinates when it is split at one
//! of the usual separators. What stands above it is a title.

use std::cmp::Reverse;

use super::LONGEST_ROW;
use super::bytes::{Content, Text, is_mostly_windows};
use super::columns::{Candidate, Columns, Names};
use super::fault::in_file;
use super::record::Record;
use super::records::{Dialect, Records, excerpt};
use crate::Poll;
use crate::error::{Error, Result, reserve};

const SEPARATORS: &[u8] = b",;\t|";
/// The header must be among this many records at the start of the file.
const MOST_RECORDS: usize = 200;

pub struct Header {
    pub dialect: Dialect,
    pub record: Record,
    pub columns: Columns,
}

pub fn find(content: &Content, names: Names, poll: Poll) -> Result<Header> {
    let (mut text, mut head) = (Text::of(content)?, Vec::new());
    while !text.append_to(&mut head)? && head.len() <= 2 * LONGEST_ROW {}
    let is_windows = is_mostly_windows(&head);
    let records = |separator: u8| {
        let mut copy = Vec::new();
        reserve(&mut copy, head.len() + 1)?;
        copy.extend_from_slice(&head);
        Records::new(copy, None, Dialect { separator, is_windows }, poll)
    };
    let declared = declared_separator(&head);
    // The best record so far, and the first error that ended the search with one of the separators.
    let (mut best, mut fault) = (None, None);
    for &separator in declared.as_ref().map_or(SEPARATORS, std::slice::from_ref) {
        let mut records = records(separator)?;
        for _ in 0..MOST_RECORDS {
            match records.advance() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error @ Error::OutOfMemory(_)) => return Err(error),
                Err(error) => {
                    fault.get_or_insert(error);
                    break;
                }
            }
            let record = &records.record;
            let score = Candidate::new(record, names, poll)?.score();
            // If no header is found, the error describes the record that is most like one.
            let rank = (score, record.width().min(3), Reverse(record.line), record.width());
            if best.as_ref().is_none_or(|&(other, _)| rank > other) {
                best = Some((rank, separator));
            }
            if score == 3
                || best.is_some_and(|((score, _, line, _), _)| score == 3 && line.0 <= record.line)
            {
                break;
            }
        }
    }
    match (best, fault) {
        (None | Some(((0, ..), _)), Some(fault)) => Err(fault),
        (None, None) => {
            Err(in_file("the file is empty", "A CSV file starts with the names of its columns."))
        }
        (Some(((_, _, Reverse(line), _), separator)), _) => {
            let mut records = records(separator)?;
            while records.advance()? && records.record.line < line {}
            let columns = Candidate::new(&records.record, names, poll)?.columns()?;
            Ok(Header {
                dialect: Dialect { separator, is_windows },
                record: records.record,
                columns,
            })
        }
    }
}

/// The separator that a first line such as Excel's `sep=;` declares.
fn declared_separator(head: &[u8]) -> Option<u8> {
    let line = excerpt(head).to_ascii_lowercase();
    match line.trim_start_matches(['\u{feff}', '"']).strip_prefix("sep=")?.as_bytes() {
        [separator, ..] if separator.is_ascii() && *separator != b'"' => Some(*separator),
        _ => None,
    }
}
