//! The SQL types, as parameters and results.

mod answer;
pub mod datum;
pub mod jsonb;
pub mod settings;
pub mod spatial;
pub mod stored;
pub mod text;
pub mod times;
pub mod toast;
pub mod types;
