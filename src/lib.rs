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

#[cfg(any(
    feature = "pg14",
    feature = "pg15",
    feature = "pg16",
    feature = "pg17",
    feature = "pg18"
))]
mod pg;

/// Called often by long-running work. It cancels the work by unwinding.
pub type Poll = fn();

/// The most fixes in one trajectory, so that its text form fits in 1 GB.
pub const MAX_FIXES: usize = 10_000_000;
