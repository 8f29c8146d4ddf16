//! Working in the user's database: queries, transactions, the catalog and triggers.
//!
//! pgrx's `Spi` is not used. It keeps all rows of a result in memory, plans each statement anew,
//! and needs the database's encoding to be UTF-8.

mod arguments;
mod catalog;
mod expression;
mod fields;
mod locks;
mod opaque;
mod policy;
mod query;
mod transaction;
mod trigger;

pub use arguments::Placed;
pub use catalog::{Anchor, Relation, c_string, quote_name, quote_text};
pub use expression::Expression;
pub use fields::{Row, altered};
pub use locks::{briefly, once_briefly, patiently};
pub use opaque::{Opaque, Wrapped};
pub use policy::guard_statistics;
pub use query::{Planning, Query, run_script};
pub use transaction::{
    FIXED_SPELLING, as_role, attempt, commit, is_read_committed, is_replicating, now,
    with_own_memory, with_settings,
};
pub use trigger::{Attribute, Changed, Doomed, Fired, Log};

pub use super::runtime::{notice, warning};
pub use super::values::types::{Array, Local, Parameter};
