//! What aggregates and window functions keep from row to row.

pub mod chunk_list;
pub mod state;
pub mod window;
