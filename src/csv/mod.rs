//! Fixes from a CSV file as people save it.
//!
//! | Module | Gives |
//! | --- | --- |
//! | `records` | Records with their line numbers, for a given separator |
//! | `header`, `columns`, `names` | The separator, the header, and which column is which |
//! | `table`, `alignment` | The records that are rows of data, each checked against the header |
//! | `object`, `when`, `position` | Their ids, times and coordinates |
//! | `times`, `pattern`, `number` | What the text of one value means |
//!
//! The file is read as a stream. Where a value can be read in two ways, as `01/02/2024` can, a
//! second stream looks through the file for a value that settles it.

mod alignment;
mod columns;
mod header;
mod names;
mod number;
mod object;
mod pattern;
mod position;
mod reader;
mod records;
mod table;
mod times;
mod when;

pub use columns::Names;
pub use reader::{Reader, Row};
pub use times::Times;
