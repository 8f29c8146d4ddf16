//! The path of a call: from the exported symbol, through the arguments, to the result.

mod argument;
mod call;
mod export;
mod returned;
mod row;
mod set;
mod signature;
mod site;

pub(crate) use argument::argument;
pub use argument::{Argument, Internal, Omissible, required};
pub use call::{Call, Outcome};
pub(crate) use export::export;
pub use export::{Datum, Function, FunctionCallInfo, Pg_finfo_record, run, signature};
pub(crate) use returned::returned;
pub use returned::{Returned, Target};
pub use row::form;
pub(crate) use row::row;
pub use set::Set;
pub use signature::{Joined, join};
pub use site::kept;
