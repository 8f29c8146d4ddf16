//! Taking words from a text, and errors that say where it is wrong.

use crate::calendar::Micros;
use crate::error::{Error, Result};

/// The most characters of the input that an error quotes.
const QUOTED: usize = 40;

/// Reads the times and intervals that are not written as the output has them.
pub trait Dialect {
    /// `None` if the text is no time.
    fn time(&self, text: &str) -> Option<Micros>;

    /// `None` if the text is no interval, an error if it is one of no fixed length.
    fn max_gap(&self, text: &str) -> Option<Result<Micros>>;
}

/// The dialect that takes nothing but what the output has.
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

    /// Takes the input up to an ASCII delimiter or a character's first byte. It
    /// returns the input from there on, and what it took, without white space.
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

    /// `at` is the input from the fault on.
    pub fn error(&self, at: &str, message: String) -> Error {
        let position = self.text[..self.text.len() - at.len()].chars().count() + 1;
        Error::Text { position, message }
    }
}
