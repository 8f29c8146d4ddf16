//! From a file to its text, for the readers of CSV and GPX. The text comes as a stream, which can be
//! opened any number of times.

mod content;
mod kind;

use std::fmt::Display;

pub use content::Content;

use crate::error::{Error, Refusal};

pub type Stream<'a> = Box<dyn std::io::Read + 'a>;

/// The most that a packed file may hold, which is eight times the largest `bytea`.
pub const MOST_BYTES: u64 = 8 << 30;
/// The most bytes in a row of CSV, with all its lines, or in a tag or a text of GPX.
pub const LONGEST_ROW: usize = 1 << 20;

pub fn in_file(message: impl Into<String>, hint: &'static str) -> Error {
    Refusal::BadFile.with(message, hint)
}

pub fn at_line(line: u64, message: impl Display, hint: &'static str) -> Error {
    in_file(format!("line {line}: {message}"), hint)
}

pub fn too_long(what: impl Display, hint: &'static str) -> Error {
    Refusal::Limit.with(format!("{what} is longer than {LONGEST_ROW} bytes"), hint)
}

/// Text from the file in quotes, or the start of it.
pub fn quoted(text: &str) -> String {
    format!("\"{text:.80}{}\"", text.chars().nth(80).map_or("", |_| "..."))
}
