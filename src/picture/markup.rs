//! Rendering a template into memory that may run out.

use std::fmt::{self, Write};

use askama::Template;

use crate::error::{Error, Result, push_str};

/// Markup in ASCII, which a database in any encoding can hold. It has no indentation.
pub fn render(template: &impl Template) -> Result<String> {
    let mut markup = Markup(String::new());
    match template.render_into(&mut markup) {
        Ok(()) => Ok(markup.0),
        Err(askama::Error::Custom(cause)) => {
            Err(cause.downcast().map_or(Error::Misuse("a template has failed"), |own| *own))
        }
        Err(_) => Err(Error::OutOfMemory(markup.0.len())),
    }
}

struct Markup(String);

impl Write for Markup {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while !text.is_empty() {
            if self.0.is_empty() || self.0.ends_with('\n') {
                text = text.trim_start_matches([' ', '\n']);
            }
            let plain = text.bytes().position(|byte| !matches!(byte, b' '..=b'~'));
            let (plain, rest) = text.split_at(plain.unwrap_or(text.len()));
            let mut rest = rest.chars();
            let other = match rest.next() {
                None => "",
                Some('\n') => "\n",
                // XML forbids these.
                Some('\0'..='\u{9f}' | '\u{fffe}' | '\u{ffff}') => " ",
                Some(other) => &format!("&#{};", u32::from(other)),
            };
            push_str(&mut self.0, plain).and(push_str(&mut self.0, other)).or(Err(fmt::Error))?;
            text = rest.as_str();
        }
        Ok(())
    }
}
