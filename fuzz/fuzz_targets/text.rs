//! Any text is refused, or gives a sound value that survives being written and read.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/core/stand_ins.rs"]
mod stand_ins;

use hotspot::exchange::text;
use hotspot::format::Trajectory;

#[path = "../../tests/support/exercise.rs"]
mod exercise;
use stand_ins::OutputOnly;

libfuzzer_sys::fuzz_target!(|input: &str| {
    if let Ok(settings) = text::read_settings(input, &OutputOnly) {
        assert_eq!(text::read_settings(&settings.to_string(), &OutputOnly).unwrap(), settings);
    }
    if let Ok(value) = text::read(input, &OutputOnly) {
        let open = || Trajectory::open(&value[..]);
        assert!(exercise::errors(open).is_empty());
        let mut written = String::new();
        text::write(&open().unwrap(), |piece| written += piece).unwrap();
        assert_eq!(text::read(&written, &OutputOnly).unwrap(), value);
    }
});
