//! Rendering a template into memory that may run out.

use std::fmt::{self, Display, Formatter, Write};

use askama::Template;
use askama::filters::HtmlSafe;

use crate::error::{Error, Result, push_str};

/// Markup in ASCII, which a database in any encoding can hold. It has no indentation.
#[derive(Default)]
pub struct Markup {
    pub text: String,
    failure: Option<Error>,
}

impl Markup {
    pub fn of(template: &impl Template) -> Result<Self> {
        let mut markup = Self::default();
        match template.render_into(&mut markup) {
            Ok(()) => Ok(markup),
            Err(_) => Err(markup.failure.unwrap_or(Error::Misuse("a template has failed"))),
        }
    }

    fn add(&mut self, mut text: &str) -> Result<()> {
        loop {
            if self.text.ends_with('\n') {
                text = text.trim_start_matches([' ', '\n']);
            }
            let plain = text.bytes().position(|byte| !matches!(byte, b' '..=b'~'));
            let (plain, rest) = text.split_at(plain.unwrap_or(text.len()));
            push_str(&mut self.text, plain)?;
            let mut rest = rest.chars();
            match rest.next() {
                None => return Ok(()),
                Some('\n') => push_str(&mut self.text, "\n")?,
                // XML forbids these.
                Some('\0'..='\u{9f}' | '\u{fffe}' | '\u{ffff}') => push_str(&mut self.text, " ")?,
                Some(other) => push_str(&mut self.text, &format!("&#{};", u32::from(other)))?,
            }
            text = rest.as_str();
        }
    }
}

impl Write for Markup {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.failure = self.add(text).err();
        if self.failure.is_some() { Err(fmt::Error) } else { Ok(()) }
    }
}

impl Display for Markup {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl HtmlSafe for Markup {}
