//! The boundary with PostgreSQL.
//!
//! `functions/` holds what SQL calls, as ordinary Rust functions, and `fleet/` those
//! that keep and ask a fleet. `server/` makes the server's interfaces safe for them,
//! and has the only `unsafe`.

mod fleet;
mod functions;
#[allow(unsafe_code)]
mod server;
