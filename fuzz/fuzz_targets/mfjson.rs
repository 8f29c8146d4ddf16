//! Any JSON is refused, or gives a sound value that survives being written and read.
#![no_main]

#[allow(dead_code)]
#[path = "../../tests/core/stand_ins.rs"]
mod stand_ins;

use hotspot::exchange::mfjson;
use hotspot::format::Trajectory;
use hotspot::geometry::Span;
use hotspot::query::equal;
use hotspot::settings::Settings;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let settings = Settings { max_gap: Some(3_600_000_000), ..Settings::of_side(100.0) };
    let read = |document: &Value| mfjson::read(stand_ins::Json(document), settings).ok()?.value;
    if let Some(value) = serde_json::from_slice(input).ok().as_ref().and_then(read) {
        let trajectory = Trajectory::open(value).unwrap();
        trajectory.check().unwrap();
        let written = mfjson::write(&trajectory, Span::ALWAYS).unwrap().unwrap();
        let again = read(&serde_json::from_str(&written).unwrap()).unwrap();
        assert!(equal(&trajectory, &Trajectory::open(again).unwrap()).unwrap());
    }
});
