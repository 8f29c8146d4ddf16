//! Where did a moving object stay longest?
//!
//! Each module imports only from those listed before it: [`geometry`],
//! [`format`], [`build`], [`search`], [`query`], [`clock`], [`fleet`], [`exchange`], [`file`](mod@file),
//! [`csv`], [`gpx`], [`picture`], [`report`], and `pg`, which alone knows PostgreSQL.
//! `docs/how-it-works.md` explains the algorithms.

pub mod calendar;
pub mod error;
pub mod settings;
pub mod srid;

pub mod build;
pub mod clock;
pub mod csv;
pub mod exchange;
pub mod file;
pub mod fleet;
pub mod format;
pub mod geometry;
pub mod gpx;
pub mod picture;
pub mod query;
pub mod report;
pub mod search;

#[cfg(feature = "server")]
mod pg;

/// What [`poll`] calls. The server sets it when it loads the library.
pub static ON_POLL: std::sync::OnceLock<fn()> = std::sync::OnceLock::new();

/// Long-running work calls this often. It cancels the work by unwinding.
pub fn poll() {
    ON_POLL.get().inspect(|check| check());
}

/// The most fixes in one trajectory, so that its text form fits in 1 GB.
pub const MAX_FIXES: usize = 10_000_000;
