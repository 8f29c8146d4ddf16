//! The server's interfaces, made safe.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `calls/` | The path of a call, for any types |
//! | `values/` | Each SQL type as a parameter or a result |
//! | `aggregates/` | What aggregates and window functions keep from row to row |
//! | `database/` | Queries, transactions, the catalog and triggers, for fleets |
//! | `runtime/` | Loading, memory, errors, warnings and the planner |
//!
//! **A call enters** at the symbol that `export!` made, in `calls/export.rs`. Inside
//! the guard of `runtime/caught.rs`, each parameter's type takes its own arguments, as
//! an `Argument`. Then the ordinary Rust function runs.
//!
//! **A value leaves** through the result's type, a `Returned`, which copies it into
//! the server's memory. A struct that `row!` declares is a row, and a `Set` gives one
//! row for each call. An `Err` becomes the server's error in `runtime/report.rs`.
//! While an error crosses Rust frames it is a panic, so destructors run. The guard
//! raises it again, and whole if it was the server's own.
//!
//! All this is safe on one condition: the install scripts declare each function with
//! the types that its Rust signature stands for. A test compares the two.
//!
//! pgrx's `#[pg_extern]` is not used: it reads whole values out of TOAST, and exports
//! other names than the released scripts refer to.

mod aggregates;
pub mod calls;
pub mod database;
mod runtime;
mod values;

pub use aggregates::chunk_list::ChunkList;
pub use aggregates::state::{Accumulator, Buffer, PackedState};
pub use aggregates::window::Partition;
pub use calls::{Internal, Set, required};
pub(crate) use calls::{derived, export, row};
pub use runtime::{poll, warn};
pub use values::datum::Blob;
pub use values::jsonb::{Json, Jsonb};
pub use values::settings::AnySettings;
pub use values::spatial::{Ewkb, Geometry};
pub use values::stored::{Built, Cached, Merged, Unopened};
pub use values::text::{Literal, Message, Printed, Text};
pub use values::times::{Server, ServerZone};
pub use values::types::{Bounds, During, Elapsed, Interval, Texts, Time};
