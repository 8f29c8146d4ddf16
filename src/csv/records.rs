//! Records, as `csv_core` splits them, with their line numbers.
//!
//! That parser accepts any input. So each quoted value is checked here, since a stray quote
//! would otherwise swallow the values or rows after it.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::LONGEST_ROW;
use super::bytes::{Text, decoded};
use super::fault::{Quoted, at_line};
use super::record::Record;
use super::values::trimmed;
use crate::Poll;
use crate::error::{Error, Result, push, reserve};

pub const STRAY_QUOTE: &str =
    "Remove the quote, or put the whole value in quotes and double each quote within it.";

#[derive(Clone, Copy)]
pub struct Dialect {
    pub separator: u8,
    /// Whether the start of the file is mostly Windows-1252.
    pub is_windows: bool,
}

pub struct Records<'a> {
    /// The one that was read last.
    pub record: Record,
    separator: u8,
    parser: csv_core::Reader,
    /// The rest of the text, unless all of it is in the buffer.
    text: Option<Text<'a>>,
    buffer: Vec<u8>,
    /// Where the last record lies in the buffer, without its line end.
    start: usize,
    end: usize,
    /// Whether it has a line break in a quoted value.
    has_breaks: bool,
    line: u64,
    poll: Poll,
}

impl<'a> Records<'a> {
    /// The records of `head` and then of `text`.
    pub fn new(
        mut head: Vec<u8>,
        text: Option<Text<'a>>,
        Dialect { separator, is_windows }: Dialect,
        poll: Poll,
    ) -> Result<Self> {
        if text.is_none() {
            push(&mut head, b'\n')?;
        }
        let (record, parser) = (
            Record { is_windows, ..Record::default() },
            ReaderBuilder::new().delimiter(separator).build(),
        );
        let (start, end, has_breaks, line) = (0, 0, false, 1);
        Ok(Self {
            record,
            separator,
            parser,
            text,
            buffer: head,
            start,
            end,
            has_breaks,
            line,
            poll,
        })
    }

    /// Goes to the next record that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            (self.poll)();
            self.start = self.end;
            self.skip_empty_lines();
            let is_whole = self.split()?;
            let written = if is_whole { self.written() } else { &self.buffer[self.start..] };
            if let Some(at) = memchr::memchr(0, written) {
                return Err(self.nul_byte(at));
            }
            if is_whole && written.len() <= LONGEST_ROW {
                self.line += if self.has_breaks { line_ends(written) } else { 0 };
                if self.record.first_value_from(0)?.is_some() {
                    return Ok(true);
                }
            } else if written.len() > LONGEST_ROW || self.text.is_none() && !written.is_empty() {
                return Err(self.endless(is_whole));
            } else if !self.refill()? {
                return Ok(false);
            }
        }
    }

    /// The record as the file has it.
    pub fn written(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The lines of a record that has more than one, with their numbers.
    pub fn lines_if_several(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let mut rest = self.has_breaks.then(|| self.written());
        let lines = std::iter::from_fn(move || {
            let text = rest?;
            let (line, after) =
                text.split_at(memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len()));
            rest = after.strip_prefix(b"\r\n").or(after.get(1..));
            Some(line)
        });
        (self.record.line..).zip(lines)
    }

    /// Drops what has been read, and says whether there was more text to add.
    fn refill(&mut self) -> Result<bool> {
        let Some(text) = &mut self.text else { return Ok(false) };
        self.buffer.drain(..self.start);
        (self.start, self.end) = (0, 0);
        self.parser.reset();
        if text.append_to(&mut self.buffer)? {
            self.text = None;
            push(&mut self.buffer, b'\n')?;
        }
        Ok(true)
    }

    fn skip_empty_lines(&mut self) {
        loop {
            self.start += padding(&self.buffer[self.start..], self.separator);
            self.start += match self.buffer[self.start..] {
                [b'\r', b'\n', ..] => 2,
                [b'\n', ..] | [b'\r', _, ..] => 1,
                _ => return,
            };
            self.line += 1;
        }
    }

    /// Reads the record at `start`, unless the buffer ends first.
    fn split(&mut self) -> Result<bool> {
        let (input, record) = (&self.buffer[self.start..], &mut self.record);
        let missing = input.len().saturating_sub(record.values.len());
        reserve(&mut record.values, missing)?;
        record.values.resize(record.values.len() + missing, 0);
        record.ends.clear();
        (record.line, self.has_breaks) = (self.line, false);
        let (mut read, mut length) = (0, 0);
        loop {
            // The parser would take a quote after a space as part of the value.
            read += padding(&input[read..], self.separator);
            if read == input.len() {
                return Ok(false);
            }
            let out = &mut record.values[length..];
            let (result, taken, mut given) = self.parser.read_field(&input[read..], out);
            let ReadFieldResult::Field { record_end } = result else { return Ok(false) };
            let field = &input[read..read + taken - 1];
            if field.starts_with(b"\"") {
                let has_break = memchr::memchr2(b'\r', b'\n', field).is_some();
                self.has_breaks |= has_break;
                if !is_well_quoted(field)? {
                    if has_break || out[..given].contains(&self.separator) {
                        return Err(open_quote(self.line + line_ends(&input[..read]), field));
                    }
                    // A value such as `"Big" Joe` has swallowed nothing, and keeps its quotes.
                    given = field.len();
                    out[..given].copy_from_slice(field);
                }
            }
            (read, length) = (read + taken, length + given);
            push(&mut record.ends, length)?;
            if record_end {
                self.end = self.start + read - 1;
                return Ok(true);
            }
        }
    }

    #[cold]
    fn nul_byte(&self, at: usize) -> Error {
        let before = &self.buffer[self.start..][..at];
        let value = before.rsplit(|&byte| [self.separator, b'\r', b'\n'].contains(&byte)).next();
        let value = excerpt(value.unwrap_or_default());
        at_line(
            self.line + line_ends(before),
            format!("a NUL byte follows {}", Quoted(&value)),
            "Text has no such byte. Remove it, or export the file again.",
        )
    }

    /// The error for a record that reaches the end of the file or the size limit without ending.
    #[cold]
    fn endless(&self, is_whole: bool) -> Error {
        let rest = &self.buffer[self.start..];
        if !is_whole && memchr::memchr2(b'\r', b'\n', rest).is_some_and(|end| end <= LONGEST_ROW) {
            return open_quote(self.line, rest);
        }
        Error::CsvLimit {
            message: format!("line {} is longer than {LONGEST_ROW} bytes", self.line),
            hint: "Leave the long column out of the file, or check that it is CSV.",
        }
    }
}

/// The number of bytes to ignore at the start of `text`: spaces, no-break spaces in either
/// encoding, byte order marks, and the mark that DOS puts at the end of a file.
#[inline]
fn padding(text: &[u8], separator: u8) -> usize {
    let mut count = 0;
    loop {
        count += match text[count..] {
            [byte @ (b' ' | b'\t' | 0xa0 | 0x1a), ..] if byte != separator => 1,
            [0xc2, 0xa0, ..] => 2,
            [0xef, 0xbb, 0xbf, ..] => 3,
            _ => return count,
        };
    }
}

/// Whether a field that starts with a quote also ends with one, and doubles every quote in between.
fn is_well_quoted(field: &[u8]) -> Result<bool> {
    let last = memchr::memrchr(b'"', field).unwrap_or(0);
    Ok(last > 0
        && field[1..last].split(|&byte| byte != b'"').all(|quotes| quotes.len() % 2 == 0)
        && trimmed(&decoded(&field[last + 1..])?).is_empty())
}

fn line_ends(text: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\r', b'\n', text).filter(|&at| !text[at..].starts_with(b"\r\n")).count()
        as u64
}

/// The start of the first line of `text`, for a message.
pub fn excerpt(text: &[u8]) -> String {
    let end = memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len());
    String::from_utf8_lossy(&text[..end.min(400)]).into_owned()
}

#[cold]
fn open_quote(line: u64, text: &[u8]) -> Error {
    at_line(line, format!("a quote never closes in {}", Quoted(&excerpt(text))), STRAY_QUOTE)
}
