//! A `bytea` argument that may be large, and that a set goes on reading.

use pgrx::varlena::varlena_to_byte_slice;
use pgrx::{PgMemoryContexts, pg_sys};

use super::datum::in_place;
use crate::pg::server::calls::argument;

pub struct Blob<'call> {
    bytes: &'call [u8],
    /// The value that `bytes` lie in, if it had to be fetched or decompressed.
    copy: Option<*mut pg_sys::varlena>,
}

// SAFETY: the datum is a varlena that lives as long as the call. The current memory context
// ends with each row, so a copy goes into the function's. A set that holds the copy is dropped
// before that context is.
argument!("bytea" => Blob<'call>, |datum, call| unsafe {
    if let Some(bytes) = in_place(datum) {
        return Ok(Some(Blob { bytes, copy: None }));
    }
    let copy = PgMemoryContexts::For((*call.function()?).fn_mcxt)
        .switch_to(|_| pg_sys::detoast_attr(datum.cast_mut_ptr()));
    Ok(Some(Blob { bytes: varlena_to_byte_slice(copy), copy: Some(copy) }))
});

impl AsRef<[u8]> for Blob<'_> {
    fn as_ref(&self) -> &[u8] {
        self.bytes
    }
}

impl Drop for Blob<'_> {
    fn drop(&mut self) {
        if let Some(copy) = self.copy {
            // SAFETY: the copy is this value's own, and its context is live.
            unsafe { pg_sys::pfree(copy.cast()) };
        }
    }
}
