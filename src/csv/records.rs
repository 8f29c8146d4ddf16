//! Records, as the crate `csv` splits them, with their line numbers.
//!
//! That crate accepts any input. So a value that holds a separator or a line break is checked here,
//! since a stray quote would otherwise swallow the values or rows after it.

use std::fmt::Display;
use std::io::{self, Read};

use csv::{ReaderBuilder, StringRecord};

use crate::error::{Error, Result, require_room};
use crate::file::{LONGEST_ROW, Stream, at_line, quoted, too_long};
use crate::poll;

/// Any white space, the two spaces that have no width, and DOS's mark for the end of a file.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a')
}

/// Whether the text is a mark for a missing value in R, SQL, spreadsheets, Python or `COPY`.
pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 9] = ["", "NA", "NULL", "N/A", "#N/A", "NaN", "NaT", "None", "\\N"];
    text.len() <= 4 && MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark))
}

#[derive(Clone, Default)]
pub struct Record {
    /// The line on which it starts, from 1.
    pub line: u64,
    fields: StringRecord,
}

impl Record {
    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// Without the spaces round it. It is empty for a column past the end.
    pub fn value(&self, column: usize) -> &str {
        let field = self.fields.get(column).unwrap_or_default();
        if let [b'!'..=b'~', .., b'!'..=b'~'] = field.as_bytes() {
            return field;
        }
        // The parser keeps quotes that follow a space, as in `1, "a"`.
        let within = quote_after_space(field).and_then(|rest| rest.strip_suffix('"'));
        within.unwrap_or(field).trim_matches(is_space)
    }

    pub fn quoted(&self, column: usize) -> String {
        quoted(self.value(column))
    }

    pub fn refuse<T>(&self, message: impl Display, hint: &'static str) -> Result<T> {
        Err(at_line(self.line, message, hint))
    }

    pub fn values(&self, start: usize) -> impl Iterator<Item = &str> {
        (start..self.width()).map(|column| self.value(column))
    }
}

/// What follows the quote in a field that starts with spaces and a quote.
fn quote_after_space(field: &str) -> Option<&str> {
    field.strip_prefix(is_space)?.trim_matches(is_space).strip_prefix('"')
}

/// Keeps the text that the parser takes. The next record starts at `next`.
struct Tap<'a> {
    text: Stream<'a>,
    kept: Vec<u8>,
    next: usize,
}

impl Read for Tap<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // The parser asks for more only when all that is left belongs to one record.
        self.kept.drain(..std::mem::take(&mut self.next));
        // It would abort without memory. Each byte may start a value, which is also copied.
        require_room(64 * self.kept.len()).map_err(io::Error::other)?;
        let count = if self.kept.len() > LONGEST_ROW { 0 } else { self.text.read(out)? };
        self.kept.extend_from_slice(&out[..count]);
        Ok(count)
    }
}

pub struct Records<'a> {
    /// The one that was read last, and its text without line ends.
    pub record: Record,
    pub written: String,
    parser: csv::Reader<Tap<'a>>,
    separator: u8,
    /// The line end after `written`.
    ending: Option<char>,
}

impl<'a> Records<'a> {
    pub fn new(text: Stream<'a>, separator: u8) -> Self {
        let mut parser = ReaderBuilder::new();
        parser.delimiter(separator).has_headers(false).flexible(true);
        let parser = parser.from_reader(Tap { text, kept: Vec::new(), next: 0 });
        let record = Record { line: 1, fields: StringRecord::new() };
        Self { record, written: String::new(), parser, separator, ending: None }
    }

    /// Goes to the next record that is not blank, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.split()? {
            let is_plain = memchr::memchr2(b'\0', b'"', self.written.as_bytes()).is_none();
            if !is_plain && let Some((before, _)) = self.written.split_once('\0') {
                let hint = "Remove it. A file in UTF-16 needs a byte order mark.";
                return self.record.refuse(format!("a NUL byte follows {}", quoted(before)), hint);
            } else if !is_plain && self.closed_quotes().is_none() {
                return self.refuse_quote("never closes");
            } else if self.record.values(0).any(|value| !value.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads a record, and finds its text and its line.
    fn split(&mut self) -> Result<bool> {
        poll();
        let before = self.parser.position().byte();
        let found = self.parser.read_record(&mut self.record.fields);
        let length = (self.parser.position().byte() - before) as usize;
        let tap = self.parser.get_mut();
        let taken = str::from_utf8(&tap.kept[tap.next..][..length]).unwrap_or_default();
        tap.next += length;
        // The parser's count misses a lone CR. So count from the last record's start to this one's.
        let (text, last) = (taken.trim_start_matches(['\r', '\n']), &mut self.written);
        last.extend(self.ending.into_iter().chain(taken[..taken.len() - text.len()].chars()));
        let ends = memchr::memchr2_iter(b'\r', b'\n', last.as_bytes());
        self.record.line += ends.filter(|&at| !last[at..].starts_with("\r\n")).count() as u64;
        text.trim_end_matches(['\r', '\n']).clone_into(&mut self.written);
        self.ending = text.chars().next_back();
        match found.map_err(csv::Error::into_kind) {
            Err(csv::ErrorKind::Io(_)) => Err(Error::OutOfMemory(64 * tap.kept.len())),
            Ok(found) if length <= LONGEST_ROW => Ok(found),
            _ if self.written.contains(['\r', '\n']) => self.refuse_quote("never closes"),
            _ => Err(too_long(format!("line {}", self.record.line), "Leave the long column out.")),
        }
    }

    /// A field with a separator or a line break must stand between two quotes. So must a field
    /// with a quote after a space, and it can hold no others.
    fn closed_quotes(&self) -> Option<()> {
        let mut rest = &*self.written;
        for field in &self.record.fields {
            if memchr::memchr3(self.separator, b'\r', b'\n', field.as_bytes()).is_some() {
                let opened = format!("\"{}", field.trim_end_matches(is_space).replace('"', "\"\""));
                let mut ends =
                    rest.match_indices(&opened).map(|(at, _)| &rest[at + opened.len()..]);
                rest = ends.find_map(|end| end.trim_start_matches(is_space).strip_prefix('"'))?;
            } else if let Some(after) = quote_after_space(field) {
                after.strip_suffix('"').filter(|within| !within.contains('"'))?;
            }
        }
        Some(())
    }

    pub fn refuse_quote<T>(&self, what: &str) -> Result<T> {
        const HINT: &str = "Remove the quote, or put the whole value in quotes, with no space \
                            before them, and double each quote within it.";
        self.record.refuse(format!("a quote {what} in {}", quoted(&self.written)), HINT)
    }
}
