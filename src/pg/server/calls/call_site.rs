//! What one place in a query keeps between its calls.

use std::any::Any;
use std::cell::OnceCell;

use super::call::Call;
use crate::error::Result;
use crate::pg::server::runtime::context::place_in;

/// A list with at most one value of each type.
#[derive(Default)]
struct CallSite(OnceCell<(Box<dyn Any>, Box<CallSite>)>);

/// This place's `T`. It is dropped with the function's memory context, also
/// after an error, and must then not unwind.
#[inline]
pub fn kept<T: Default + 'static>(call: Call<'_>) -> Result<&T> {
    let function = call.function()?;
    // SAFETY: only this uses the `fn_extra` of the library's functions, and the
    // context lasts as long as the function.
    let mut site = unsafe {
        if (*function).fn_extra.is_null() {
            (*function).fn_extra = place_in::<CallSite>((*function).fn_mcxt).cast();
        }
        &*(*function).fn_extra.cast::<CallSite>()
    };
    loop {
        let (value, rest) = site.0.get_or_init(|| (Box::new(T::default()), Box::default()));
        match value.downcast_ref() {
            Some(value) => return Ok(value),
            None => site = rest,
        }
    }
}
