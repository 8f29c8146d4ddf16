//! The errors for a file that cannot be read.

use std::fmt::{self, Display, Formatter};

use crate::error::Error;

pub fn in_file(message: impl Into<String>, hint: &'static str) -> Error {
    Error::Csv { message: message.into(), hint }
}

pub fn at_line(line: u64, message: impl Display, hint: &'static str) -> Error {
    in_file(format!("line {line}: {message}"), hint)
}

/// Text from the file in quotes, or the start of it.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 80;
        let cut = self.0.chars().nth(LONGEST).map_or("", |_| "...");
        write!(f, "\"{:.LONGEST$}{cut}\"", self.0)
    }
}
