//! A call from SQL.

use std::marker::PhantomData;

use pgrx::pg_sys::{self, Datum, FunctionCallInfo};

use crate::error::{Error, Result};

/// What the server gets from a function: a value, NULL or an error.
pub type Outcome = Result<Option<Datum>>;

/// `'call` is how long the executor keeps the call and its arguments: until the
/// function returns, or until a set's last row. What the function itself
/// allocates in the server's current context does not last that long.
#[derive(Clone, Copy)]
pub struct Call<'call>(FunctionCallInfo, PhantomData<&'call ()>);

impl Call<'_> {
    /// # Safety
    /// `info` is the call in progress, and stays so for the lifetime.
    #[inline]
    pub(in crate::pg::server) unsafe fn new(info: FunctionCallInfo) -> Self {
        Self(info, PhantomData)
    }

    #[inline]
    pub(in crate::pg::server) fn info(self) -> FunctionCallInfo {
        self.0
    }

    #[inline]
    pub(in crate::pg::server) fn count(self) -> usize {
        // SAFETY: the call is in progress.
        unsafe { (*self.0).nargs as usize }
    }

    /// `None` for NULL, and for an argument that this overload lacks.
    #[inline]
    pub(in crate::pg::server) fn datum(self, position: usize) -> Option<Datum> {
        // SAFETY: the call has `count` arguments.
        let argument = unsafe { (*self.0).args.as_slice(self.count()).get(position)? };
        (!argument.isnull).then_some(argument.value)
    }

    /// The function's catalog entry, which lasts as long as its place in the query.
    #[inline]
    pub(in crate::pg::server) fn function(self) -> Result<*mut pg_sys::FmgrInfo> {
        // SAFETY: the call is in progress.
        let function = unsafe { (*self.0).flinfo };
        match function.is_null() {
            true => Err(Error::Misuse("function called without its catalog entry")),
            false => Ok(function),
        }
    }

    /// The memory context for the state of the aggregate that is calling.
    pub(in crate::pg::server) fn aggregate_context(self) -> Result<pg_sys::MemoryContext> {
        let mut context = std::ptr::null_mut();
        // SAFETY: the call is in progress.
        match unsafe { pg_sys::AggCheckCallContext(self.0, &mut context) } {
            0 => Err(Error::Misuse("aggregate support function called outside an aggregate")),
            _ => Ok(context),
        }
    }
}
