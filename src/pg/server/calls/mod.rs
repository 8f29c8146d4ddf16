//! The path of a call: from the exported symbol, through the arguments, to the result.

mod argument;
mod call;
mod call_site;
mod export;
mod returned;
mod row;
mod set;
mod signature;

pub(crate) use argument::argument;
pub use argument::{Argument, Internal, required};
pub use call::{Call, Outcome};
pub use call_site::kept;
pub(crate) use export::export;
pub use export::{Datum, Function, FunctionCallInfo, Pg_finfo_record, run, signature};
pub use returned::Returned;
pub(crate) use returned::returned;
pub use row::form;
pub(crate) use row::row;
pub use set::Set;
pub use signature::{Joined, join};
