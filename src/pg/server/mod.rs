//! The server's interfaces, made safe on one condition: the install scripts
//! declare each function with the types that its Rust signature stands for. A
//! test compares the two.
//!
//! pgrx turns the server's errors into panics and back, so destructors run. Its
//! `#[pg_extern]` is not used: that reads whole values out of TOAST, and exports
//! other names than the released scripts refer to.

mod allocator;
mod answer;
mod argument;
mod call;
mod chunk_list;
mod context;
mod datum;
mod dialect;
pub mod export;
mod guard;
mod jsonb;
mod load;
mod open_values;
mod planner;
mod prepared;
mod report;
mod returned;
mod row;
mod schema;
mod set;
mod site;
mod spatial;
mod state;
mod stored;
mod text;
mod toast;
mod types;
mod warnings;
mod window;
mod zone;

pub use argument::{Omissible, required};
pub use chunk_list::ChunkList;
pub use dialect::Server;
pub(crate) use export::export;
pub use jsonb::Jsonb;
pub use planner::{Column, SupportRequest};
pub use report::{Parsed, poll};
pub use set::Set;
pub use spatial::{Ewkb, Geometry};
pub use state::{Buffer, PackedState, State, Unused};
pub use stored::{Built, Cached, Kept, Unopened};
pub use text::{Ascii, Bytea, Json, Literal, Message, Streamed, Text};
pub use types::{During, Elapsed, Interval, Time};
pub use warnings::warn;
pub use window::{Partition, Ranks};
pub use zone::ServerZone;
