//! Sets that are returned a row at a time, so that in a select list `LIMIT` stops the work.
//!
//! This follows the server's value-per-call protocol. The `SRF_` helpers are not used, since they
//! need `fn_extra`, which `Call::kept` already uses.

use std::cell::Cell;
use std::marker::PhantomData;

use pgrx::pg_sys::{self, Datum, ExprDoneCond, NodeTag, ReturnSetInfo};

use super::call::{Call, Outcome};
use super::signature::{Returned, join, returned};
use crate::error::{Error, Result};
use crate::pg::server::runtime::cast;

/// The rows of a set. They may borrow from the function's arguments.
pub struct Set<'call, T>(Next<'call>, PhantomData<T>);

type Next<'call> = Box<dyn FnMut(Call<'call>) -> Outcome + 'call>;

impl<'call, T: Returned<'call> + 'call> Set<'call, T> {
    /// `next` gives the next row, or `None` after the last.
    pub fn new(mut next: impl FnMut() -> Result<Option<T>> + 'call) -> Self {
        // SAFETY: it only runs once the set has been given as a result of that type.
        Self(Box::new(move |call| unsafe { next().give(call) }), PhantomData)
    }

    pub fn of(rows: impl IntoIterator<Item = T> + 'call) -> Self {
        let mut rows = rows.into_iter();
        Self::new(move || Ok(rows.next()))
    }
}

/// The set that a call site is returning. It is taken out while it runs.
#[derive(Default)]
struct Running(Cell<Option<Next<'static>>>);

/// The executor calls this when it abandons a set before its last row, as for a rescan.
unsafe extern "C-unwind" fn abandon(running: Datum) {
    // SAFETY: the query's memory, and so the site, outlives its expression contexts.
    unsafe { (*running.cast_mut_ptr::<Running>()).0.take() };
}

fn protocol(call: Call<'_>) -> Result<(*mut ReturnSetInfo, &Running)> {
    // SAFETY: the call is in progress, and the tag says what the node is.
    match unsafe { cast((*call.info).resultinfo, NodeTag::T_ReturnSetInfo) } {
        Some(set) => Ok((set, call.kept())),
        None => {
            Err(Error::Misuse("set-valued function called in context that cannot accept a set"))
        }
    }
}

returned!(join(&["setof ", T::SQL]).as_str() => Set<'call, T> where [T: Returned<'call>], |rows, call| {
    let (set, running) = protocol(call)?;
    // SAFETY: the executor keeps the arguments until the last row, or calls `abandon`.
    unsafe {
        let address = std::ptr::from_ref(running).into();
        pg_sys::RegisterExprContextCallback((*set).econtext, Some(abandon), address);
        running.0.set(Some(std::mem::transmute::<Next<'call>, Next<'static>>(rows.0)));
    }
    resume(call).unwrap_or(Ok(None))
});

/// The next row, if the call only continues a set.
pub fn resume(call: Call) -> Option<Outcome> {
    // SAFETY: the nodes live for the call. The rows are only run within the call
    // that they borrow from, and dropping them reads nothing borrowed.
    unsafe {
        (*call.info).flinfo.as_ref().filter(|function| function.fn_retset)?;
        let (set, running) = protocol(call).ok()?;
        (*set).isDone = ExprDoneCond::ExprEndResult;
        let mut next = running.0.take()?;
        let row = next(Call::new(call.info));
        if let Ok(Some(_)) = row {
            (*set).isDone = ExprDoneCond::ExprMultipleResult;
            running.0.set(Some(next));
        } else {
            let address = std::ptr::from_ref(running).into();
            pg_sys::UnregisterExprContextCallback((*set).econtext, Some(abandon), address);
        }
        Some(row)
    }
}
