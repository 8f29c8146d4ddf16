//! Any stored bytes give answers, or are called damaged or newer. Checksums are
//! ignored, since they would stop nearly every input at the door.
#![no_main]

use hotspot::error::Error;
use hotspot::format::Trajectory;

#[path = "../../tests/support/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for error in exercise::errors(|| Trajectory::open_without_checksums(input)) {
        assert!(matches!(error, Error::Damaged(_) | Error::NewerFormat(_)), "{error}");
    }
});
