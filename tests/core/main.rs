//! Tests of everything but `src/pg/`. They need no server.

#[path = "../support/exercise.rs"]
mod exercise;
mod journey;
mod oracle;
#[path = "../support/resealed.rs"]
mod resealed;
mod scenario;
mod together;
mod tracks;

mod any_side;
mod approximate;
mod areas;
mod cache;
mod chunks;
mod csv;
mod damage;
mod despike;
mod diary;
mod encounters;
mod exact;
mod exchange;
mod extremes;
mod false_stops;
mod fleet;
mod golden;
mod header;
mod jumps;
mod layout;
mod long_edges;
mod packing;
mod period;
mod places;
mod ranking;
mod shortcuts;
mod silences;
mod srid;
mod stand_ins;
mod stats;
mod stop_windows;
mod stops;
mod strays;
mod timeline;
mod total;
mod visits;
