//! Fleets in the database: their schemas, their triggers, and the procedures that keep them.
//!
//! A fleet is ordinary objects that its creator owns. `sql/` has their definitions and every
//! statement that runs on them. They reach this code through the functions `hotspot_fleet_*`,
//! whose first argument is the fleet's table `fleet`.

mod archive;
mod arrays;
mod attach;
mod batch;
mod create;
mod effort;
mod encounters;
mod handle;
mod ids;
mod keeping;
mod leaves;
mod log;
mod migration;
mod parts;
mod questions;
mod records;
mod refresh;
mod report;
mod save;
mod schema;
mod security;
mod sites;
mod source;
mod statements;
mod step;
mod store;
mod take;
mod timeline;
mod triggers;
mod verify;
mod visits;
