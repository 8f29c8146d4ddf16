//! Taking words from a text, and errors that say where it is wrong.

use crate::calendar::Micros;
use crate::error::{Error, Result};

/// The most characters of the input that an error quotes.
const QUOTED: usize = 40;

/// Reads times and intervals in other forms than the ones that the output uses.
pub trait Dialect {
    /// `None` if the text is not a time.
    fn time(&self, text: &str) -> Option<Micros>;

    /// `None` if the text is not an interval. An interval with no fixed length, such as a month, is
    /// an error.
    fn max_gap(&self, text: &str) -> Option<Result<Micros>>;
}

/// The dialect that accepts only the forms that the output uses.
pub struct OutputOnly;

impl Dialect for OutputOnly {
    fn time(&self, _: &str) -> Option<Micros> {
        None
    }

    fn max_gap(&self, _: &str) -> Option<Result<Micros>> {
        None
    }
}

pub struct Parser<'a, D> {
    pub text: &'a str,
    pub rest: &'a str,
    pub dialect: &'a D,
}

impl<'a, D> Parser<'a, D> {
    pub fn new(text: &'a str, dialect: &'a D) -> Self {
        Self { text, rest: text.trim_start_matches('\u{feff}'), dialect }
    }

    pub fn is_over(&self) -> bool {
        self.rest.trim_start().is_empty()
    }

    /// Takes the input up to the first byte for which `is_end` is true. That must be ASCII or the
    /// first byte of a character. Returns the input from the start of what was taken, and what was
    /// taken, without white space.
    pub fn until(&mut self, is_end: impl Fn(u8) -> bool) -> (&'a str, &'a str) {
        let at = self.rest.trim_start();
        let (taken, rest) = at.split_at(at.bytes().position(is_end).unwrap_or(at.len()));
        self.rest = rest;
        (at, taken.trim_end())
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        match self.rest.split_at_checked(token.len()) {
            Some((word, rest)) if word.eq_ignore_ascii_case(token) => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    pub fn require(&mut self, token: &str) -> Result<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.expected(self.rest, &format!("\"{token}\""))),
        }
    }

    pub fn expected(&self, at: &str, what: &str) -> Error {
        let found = match at.chars().take(QUOTED).collect::<String>() {
            nothing if nothing.is_empty() => "the end of the input".into(),
            found => format!("\"{found}\""),
        };
        self.error(at, format!("expected {what} but found {found}"))
    }

    /// `at` is the rest of the input, from where the fault is.
    pub fn error(&self, at: &str, message: String) -> Error {
        let position = self.text[..self.text.len() - at.len()].chars().count() + 1;
        Error::Text { position, message }
    }
}
