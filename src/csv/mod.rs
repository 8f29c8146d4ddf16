//! Fixes from a CSV file as people save it.
//!
//! A file is read as a stream, in these steps:
//!
//! | Module | Gives |
//! | --- | --- |
//! | `bytes/` | The text, unpacked, and as UTF-8 if it was UTF-16 |
//! | `records`, `record` | Records with their line numbers, for a given separator |
//! | `header`, `columns`, `names` | The separator, the header, and which column is which |
//! | `table`, `alignment` | The records that are rows of data, each checked against the header |
//! | `reader`, `when`, `position`, `values/` | Their ids, times and coordinates |
//!
//! Where a value can be read in two ways, as `01/02/2024` can, a second stream
//! looks through the file for a value that settles it.

mod alignment;
mod bytes;
mod columns;
mod fault;
mod header;
mod names;
mod position;
mod reader;
mod record;
mod records;
mod table;
mod values;
mod when;

pub use bytes::File;
pub use columns::Names;
pub use reader::{Options, Reader, Row};
pub use values::Times;

/// The most that a packed file may hold. A day of MarineCadastre has about a quarter of it.
pub const MOST_BYTES: u64 = 4 << 30;
/// The most bytes in a row, with all its lines.
pub const LONGEST_ROW: usize = 1 << 20;
