//! Any message is refused, or gives a sound value that survives being sent and received.
#![no_main]

use hotspot::build::partial::Packed;
use hotspot::exchange::binary;
use hotspot::format::Trajectory;
use hotspot::settings::Settings;

#[path = "../../tests/support/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(settings) = Settings::from_bytes(input).and_then(Settings::validated) {
        assert_eq!(Settings::from_bytes(&settings.to_bytes()).unwrap(), settings);
    }
    if let Ok(state) = Packed::open(input) {
        _ = state.fixes(|fixes| assert!(fixes.iter().all(|fix| fix.is_finite())));
    }
    if let Ok(value) = binary::read(input) {
        let open = || Trajectory::open(&value[..]);
        assert!(exercise::errors(open).is_empty());
        let sent = binary::write(&open().unwrap()).unwrap();
        assert_eq!(binary::read(&sent).unwrap(), value);
    }
});
