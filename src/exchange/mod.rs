//! Trajectories and answers in the forms that other programs read and write.

mod answer;
pub mod binary;
pub mod ewkb;
pub mod geojson;
mod json;
mod lines;
mod literal;
pub mod mfjson;
pub mod text;

pub use answer::Answer;
pub use lines::Lines;
