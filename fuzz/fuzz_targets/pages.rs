//! Any stored bytes give answers, or are called damaged or newer. Checksums are
//! ignored, since they would stop nearly every input at the door.
#![no_main]

use hotspot::error::Error;

#[path = "../../tests/support/exercise.rs"]
mod exercise;
#[path = "../../tests/support/resealed.rs"]
mod resealed;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for error in exercise::errors(|| resealed::open(input)) {
        assert!(matches!(error, Error::Damaged(_) | Error::NewerFormat(_)), "{error}");
    }
});
