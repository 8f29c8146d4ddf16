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

pub struct Parser<'a> {
    pub text: &'a str,
    pub rest: &'a str,
    pub dialect: &'a dyn Dialect,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, dialect: &'a dyn Dialect) -> Self {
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
        let is_next = self.rest.get(..token.len()).is_some_and(|it| it.eq_ignore_ascii_case(token));
        self.rest = &self.rest[if is_next { token.len() } else { 0 }..];
        is_next
    }

    pub fn require(&mut self, token: &str) -> Result<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.expected(self.rest, &format!("\"{token}\""))),
        }
    }

    pub fn expected(&self, at: &str, what: &str) -> Error {
        let found =
            if at.is_empty() { "the end of the input" } else { &format!("\"{at:.QUOTED$}\"") };
        self.error(at, format!("expected {what} but found {found}"))
    }

    /// `at` is the rest of the input, from where the fault is.
    pub fn error(&self, at: &str, message: String) -> Error {
        let position = self.text[..self.text.len() - at.len()].chars().count() + 1;
        Error::Text { position, message }
    }
}
