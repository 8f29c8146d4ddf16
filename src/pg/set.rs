//! Sets that are returned a row at a time, so that in a select list `LIMIT`
//! stops the work.
//!
//! It follows the server's value-per-call protocol. The `SRF_` helpers are not
//! used, since they would take `fn_extra` from the [`Site`].

use pgrx::pg_sys::{self, Datum, ExprDoneCond, NodeTag, ReturnSetInfo};

use super::Outcome;
use super::call::Call;
use super::report::misuse;
use super::site::Site;
use crate::error::Result;

/// Gives the next row, or `None` after the last.
pub type Rows = Box<dyn FnMut(&Call) -> Outcome>;

/// Returns the next row of the set that `start` opens. `None` is the empty set.
pub fn of<R>(call: &Call, start: impl FnOnce() -> Result<Option<R>>) -> Outcome
where
    R: FnMut(&Call) -> Outcome + 'static,
{
    /// The executor calls this when it gives a set up early, as for a rescan.
    unsafe extern "C-unwind" fn abandon(site: Datum) {
        // SAFETY: the query's memory, and so the site, outlives its expression contexts.
        unsafe { (*site.cast_mut_ptr::<Site>()).rows.take() };
    }

    // SAFETY: the tag says whether the node is a `ReturnSetInfo`.
    let set = match unsafe { (*call.0).resultinfo.as_mut() } {
        Some(node) if node.type_ == NodeTag::T_ReturnSetInfo => unsafe {
            &mut *std::ptr::from_mut(node).cast::<ReturnSetInfo>()
        },
        _ => misuse("set-valued function called in context that cannot accept a set"),
    };
    let site = call.site();
    let address = Datum::from(std::ptr::from_ref(site));
    set.isDone = ExprDoneCond::ExprEndResult;
    let mut rows = match site.rows.take() {
        Some(rows) => rows,
        None => {
            let rows: Rows = Box::new(super::or_null!(start()?));
            // SAFETY: see `abandon`.
            unsafe { pg_sys::RegisterExprContextCallback(set.econtext, Some(abandon), address) };
            rows
        }
    };
    let row = rows(call)?;
    if row.is_some() {
        set.isDone = ExprDoneCond::ExprMultipleResult;
        site.rows.set(Some(rows));
    } else {
        // SAFETY: it only unlinks the callback.
        unsafe { pg_sys::UnregisterExprContextCallback(set.econtext, Some(abandon), address) };
    }
    Ok(row)
}
