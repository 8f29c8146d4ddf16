//! The boundary with PostgreSQL.
//!
//! `functions/` holds what SQL calls, as ordinary Rust functions, and `fleet/` those
//! that keep and ask a fleet. `server/` makes the server's interfaces safe for them,
//! and has the only `unsafe`.

// A function has as many parameters as its declaration in SQL.
#![allow(clippy::too_many_arguments)]

mod fleet;
mod functions;
#[allow(unsafe_code)]
mod server;
