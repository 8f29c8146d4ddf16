//! Sets that are returned a row at a time, so that in a select list `LIMIT` stops the work.
//!
//! This follows the server's value-per-call protocol. The `SRF_` helpers are not used, since they
//! need `fn_extra`, which `site.rs` already uses.

use std::cell::Cell;

use pgrx::pg_sys::{self, Datum, ExprDoneCond, NodeTag, ReturnSetInfo};

use super::call::{Call, Outcome};
use super::returned::{Returned, Target};
use super::signature::join;
use super::site::kept;
use crate::error::{Error, Result};
use crate::pg::server::runtime::node::cast;

/// The rows of a set. They may borrow from the function's arguments.
pub struct Set<'call, T>(Box<dyn FnMut() -> Result<Option<T>> + 'call>);

impl<'call, T: 'call> Set<'call, T> {
    /// `next` gives the next row, or `None` after the last.
    pub fn new(next: impl FnMut() -> Result<Option<T>> + 'call) -> Self {
        Self(Box::new(next))
    }

    pub fn of(rows: impl IntoIterator<Item = T> + 'call) -> Self {
        let mut rows = rows.into_iter();
        Self::new(move || Ok(rows.next()))
    }
}

type Rows<'call> = Box<dyn FnMut(Target<'call>) -> Outcome + 'call>;

/// The set that a site is returning. It is taken out while it runs.
#[derive(Default)]
struct Running(Cell<Option<Rows<'static>>>);

/// The executor calls this when it abandons a set before its last row, as for a rescan.
unsafe extern "C-unwind" fn abandon(running: Datum) {
    // SAFETY: the query's memory, and so the site, outlives its expression contexts.
    unsafe { (*running.cast_mut_ptr::<Running>()).0.take() };
}

fn protocol(call: Call<'_>) -> Result<(*mut ReturnSetInfo, &Running)> {
    // SAFETY: the call is in progress, and the tag says what the node is.
    match unsafe { cast((*call.info()).resultinfo, NodeTag::T_ReturnSetInfo) } {
        Some(set) => Ok((set, kept(call)?)),
        None => {
            Err(Error::Misuse("set-valued function called in context that cannot accept a set"))
        }
    }
}

impl<'call, T: Returned<'call> + 'call> Returned<'call> for Set<'call, T> {
    const SQL: &'static str = join(&["setof ", T::SQL]).as_str();

    unsafe fn give(self, target: Target<'call>) -> Outcome {
        let (Self(mut next), (set, running)) = (self, protocol(target.call)?);
        // SAFETY: each row has the type that the caller promises. The executor
        // keeps the arguments until the last row, or calls `abandon`.
        unsafe {
            let rows: Rows<'call> = Box::new(move |target| next().give(target));
            let address = std::ptr::from_ref(running).into();
            pg_sys::RegisterExprContextCallback((*set).econtext, Some(abandon), address);
            running.0.set(Some(std::mem::transmute::<Rows<'call>, Rows<'static>>(rows)));
            Self::resume(target.call).unwrap_or(Ok(None))
        }
    }

    unsafe fn resume(call: Call<'call>) -> Option<Outcome> {
        let (set, running) = match protocol(call) {
            Ok(found) => found,
            Err(error) => return Some(Err(error)),
        };
        // SAFETY: the node lives for the call. The rows are only run within the call
        // that they borrow from, and dropping them reads nothing borrowed.
        unsafe {
            (*set).isDone = ExprDoneCond::ExprEndResult;
            let mut rows = running.0.take()?;
            let row = rows(Target { call: Call::new(call.info()), is_field: false });
            if let Ok(Some(_)) = row {
                (*set).isDone = ExprDoneCond::ExprMultipleResult;
                running.0.set(Some(rows));
            } else {
                let address = std::ptr::from_ref(running).into();
                pg_sys::UnregisterExprContextCallback((*set).econtext, Some(abandon), address);
            }
            Some(row)
        }
    }
}
