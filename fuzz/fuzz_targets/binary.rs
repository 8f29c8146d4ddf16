//! Any message is refused, or gives a sound value that survives being sent and received.
#![no_main]

use hotspot::exchange::binary;
use hotspot::format::Trajectory;

#[path = "../../tests/support/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(value) = binary::read(input, || {}) {
        let open = || Trajectory::open(&value[..], || {});
        assert!(exercise::errors(open).is_empty());
        let sent = binary::write(&open().unwrap()).unwrap();
        assert_eq!(binary::read(&sent, || {}).unwrap(), value);
    }
});
