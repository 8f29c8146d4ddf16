//! A call from SQL.

use std::marker::PhantomData;

use pgrx::pg_catalog::pg_proc::PgProc;
use pgrx::pg_sys::{self, Datum, FunctionCallInfo, NodeTag, Oid};

use crate::error::{Error, Result};
use crate::pg::server::runtime::{Kept, cast, place_in};

/// What the server gets from a function: a value, NULL or an error.
pub type Outcome = Result<Option<Datum>>;

/// `'call` is how long the executor keeps the call and its arguments: until the
/// function returns, or until a set's last row. What the function itself
/// allocates in the server's current context does not last that long.
#[derive(Clone, Copy)]
pub struct Call<'call> {
    pub(super) info: FunctionCallInfo,
    /// How many of its arguments have been taken.
    taken: usize,
    /// Whether the value being given is a field of the result. Only the last field may be a row.
    pub(super) is_field: bool,
    lifetime: PhantomData<&'call ()>,
}

impl<'call> Call<'call> {
    /// # Safety
    /// `info` is the call in progress, and stays so for the lifetime.
    pub unsafe fn new(info: FunctionCallInfo) -> Self {
        Self { info, taken: 0, is_field: false, lifetime: PhantomData }
    }

    pub fn field(self) -> Self {
        Self { is_field: true, ..self }
    }

    /// The next argument, unless this overload lacks it.
    pub fn peek(self) -> Option<pg_sys::NullableDatum> {
        // SAFETY: the call has that many arguments.
        unsafe { (*self.info).args.as_slice((*self.info).nargs as usize).get(self.taken).copied() }
    }

    /// Takes the next argument. `None` for NULL, and if this overload lacks it.
    pub fn datum(&mut self) -> Option<Datum> {
        let argument = self.peek();
        self.taken += 1;
        argument.filter(|argument| !argument.isnull).map(|argument| argument.value)
    }

    /// The type that the next argument is declared with.
    pub fn declared_type(self) -> Oid {
        PgProc::new(self.function().fn_oid).expect("the function exists").proargtypes()[self.taken]
    }

    /// What a trigger, a window or the like passes besides the arguments, if the caller is one.
    ///
    /// # Safety
    /// A node with that tag is a `T`.
    pub unsafe fn context<T>(self, tag: NodeTag) -> Option<&'call mut T> {
        // SAFETY: the context is a node or null.
        unsafe { cast((*self.info).context, tag) }
    }

    /// The function's catalog entry. Its memory context lasts as long as its place in the query.
    pub fn function(self) -> pg_sys::FmgrInfo {
        // SAFETY: the call is in progress.
        *unsafe { (*self.info).flinfo.as_ref() }.expect("the server passes the catalog entry")
    }

    /// The `T` that this place in a query keeps between its calls. It is dropped with the
    /// function's memory context, also after an error, and must then not unwind.
    #[inline(always)]
    pub fn kept<T: Default + 'static>(self) -> &'call T {
        let pg_sys::FmgrInfo { fn_extra: mut kept, fn_mcxt, .. } = self.function();
        // SAFETY: only this uses the `fn_extra` of the library's functions, and the
        // context lasts as long as the function.
        unsafe {
            if kept.is_null() {
                kept = place_in::<Kept>(fn_mcxt).cast();
                (*(*self.info).flinfo).fn_extra = kept;
            }
            (*kept.cast::<Kept>()).get()
        }
    }

    pub fn aggregate_context(self) -> Result<pg_sys::MemoryContext> {
        let mut context = std::ptr::null_mut();
        // SAFETY: the call is in progress.
        match unsafe { pg_sys::AggCheckCallContext(self.info, &mut context) } {
            0 => Err(Error::Misuse("aggregate support function called outside an aggregate")),
            _ => Ok(context),
        }
    }
}
