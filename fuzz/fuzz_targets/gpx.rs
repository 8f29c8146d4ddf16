//! Any file is refused, or gives points that the server can hold.
#![no_main]

use hotspot::calendar::FINITE;
use hotspot::file::Content;
use hotspot::gpx::Reader;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(content) = Content::of(input, 1 << 16) else { return };
    let Ok(mut reader) = Reader::open(content) else { return };
    while let Ok(Some(point)) = reader.next_point() {
        assert!(!point.id.is_empty() && !point.id.contains('\0'));
        assert!(point.t.is_none_or(|t| FINITE.contains(&t)));
        assert!([point.x, point.y].into_iter().flatten().all(f64::is_finite));
    }
});
