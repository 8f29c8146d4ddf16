//! The path of a call: from the exported symbol, through the arguments, to the result.

pub(super) mod argument;
pub(super) mod call;
pub mod export;
pub(super) mod returned;
pub mod row;
pub(super) mod set;
pub(super) mod signature;
pub(super) mod site;
