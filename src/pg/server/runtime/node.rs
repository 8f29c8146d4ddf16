//! The server's nodes, each of which starts with a tag that says what it is.

use pgrx::PgList;
use pgrx::pg_sys::{List, NodeTag};

/// The node, if it has that tag.
///
/// # Safety
/// `node` is null, or a node that lives for `'a`. One with that tag is a `T`.
pub unsafe fn cast<'a, T>(node: *mut impl Sized, tag: NodeTag) -> Option<&'a mut T> {
    // SAFETY: as the caller promises.
    unsafe { pgrx::is_a(node.cast(), tag).then(|| &mut *node.cast()) }
}

/// # Safety
/// `list` is null, or a list of pointers.
pub unsafe fn items<T>(list: *mut List) -> Vec<*mut T> {
    // SAFETY: as the caller promises.
    unsafe { PgList::from_pg(list) }.iter_ptr().collect()
}
