//! What the text of one value means.

mod number;
mod pattern;
mod scanner;
mod stamp;
mod times;
mod words;

pub use number::{Mark, Number};
pub use stamp::{Orders, Stamp, is_clock};
pub use times::Times;
pub use words::{is_abbreviation, is_missing, trimmed};

/// What is wrong with a value, and the remedy. The first text continues a sentence that starts with
/// the value.
pub type Fault = (&'static str, &'static str);
