//! The SQL types, as parameters and results.

mod answer;
pub mod blob;
pub mod datum;
pub mod dialect;
pub mod json;
pub mod jsonb;
pub mod open_values;
pub mod settings;
pub mod spatial;
pub mod stored;
pub mod text;
pub mod toast;
pub mod types;
pub mod zone;
