//! The boundary with PostgreSQL.
//!
//! `functions/` holds what SQL calls, as ordinary Rust functions. `server/`
//! makes the server's interfaces safe for them, and has the only `unsafe`.

mod functions;
#[allow(unsafe_code)]
mod server;
