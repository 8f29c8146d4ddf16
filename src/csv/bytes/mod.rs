//! From a file to its text, a block at a time.

mod encoding;
mod kind;
mod source;
mod unpack;
mod zip;
mod zstd;

pub use encoding::{Text, decoded, decoded_in_windows, is_mostly_windows};
pub use source::File;
pub use unpack::Content;

/// The bytes that are handled between two polls.
const BLOCK: usize = 64 << 10;
