//! The stored value: the only code that knows its bytes. `docs/format.md`
//! gives them one by one.

mod cache;
mod cbor;
mod check;
mod column;
mod fix_tree;
mod head;
mod header;
mod leaf;
mod node;
mod numbers;
mod page;
mod peak_tree;
mod reader;
mod settings;
mod spans;
mod strays;
mod tables;
mod writer;

pub use cache::CACHE_BYTES;
pub use column::{Unpacker, write_fixes};
pub use fix_tree::{Direction, Next};
pub use header::{FORMAT_VERSION, Header, Shape};
pub use leaf::Leaf;
pub use node::Branch;
pub use page::Storage;
pub use peak_tree::{PeakBranch, PeakPage};
pub use reader::Trajectory;
pub use strays::Points;
pub use tables::TableLayout;
pub use writer::Writer;
