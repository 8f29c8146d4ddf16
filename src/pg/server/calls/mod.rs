//! The path of a call: from the exported symbol, through the arguments, to the result.

mod call;
mod export;
mod row;
mod set;
mod signature;

pub use call::{Call, Outcome};
pub(crate) use export::export;
pub use export::{Datum, Function, FunctionCallInfo, Pg_finfo_record, run, signature};
pub use row::Composite;
pub(crate) use row::row;
pub use set::Set;
pub use signature::{Argument, Internal, Joined, Returned, join, required};
pub(crate) use signature::{argument, derived, returned};
