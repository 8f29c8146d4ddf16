//! Values as released versions stored and sent them. The files never change.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use hotspot::exchange::{binary, text};
use hotspot::geometry::Span;
use hotspot::query::{equal, hash, hotspot};
use hotspot::settings::Method;
use xxhash_rust::xxh64::xxh64;

use crate::exchange::to_text;
use crate::exercise;
use crate::oracle::{Path, assert_longest, assert_real};
use crate::stand_ins::OutputOnly;
use crate::tracks::open;

/// Each value's stored bytes, text form and binary form.
fn golden_values() -> Vec<(Vec<u8>, String, Vec<u8>)> {
    let versions = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden")).unwrap();
    let files = versions.flat_map(|version| fs::read_dir(version.unwrap().path()).unwrap());
    let forms = |path: PathBuf| {
        let read = |form: &str| fs::read(path.with_extension(form)).unwrap();
        (read("pages"), String::from_utf8(read("text")).unwrap(), read("binary"))
    };
    let paths = files.map(|file| file.unwrap().path());
    let values =
        Vec::from_iter(paths.filter(|path| path.extension().unwrap() == "pages").map(forms));
    assert!(values.len() >= 7);
    values
}

#[test]
fn every_form_opens_whole() {
    for (pages, text, binary) in golden_values() {
        assert!(exercise::errors(|| Ok(open(pages.clone()))).is_empty());
        let stored = open(pages);
        assert_eq!(to_text(&stored), text);
        for value in [text::read(&text, &OutputOnly), binary::read(&binary)] {
            assert!(equal(&open(value.unwrap()), &stored).unwrap());
        }
    }
}

#[test]
fn the_stored_index_answers_as_the_oracle_does() {
    let mut rng = Rng::with_seed(7);
    for (pages, ..) in golden_values() {
        let stored = open(pages);
        let (fixes, settings, span) = (stored.fixes().unwrap(), *stored.settings(), stored.span());
        for _ in 0..50 {
            let [a, b] = [(); 2].map(|()| rng.i64(span.start..=span.end));
            let window = Span::new(a.min(b), a.max(b));
            let found = hotspot(&stored, window, None).unwrap();
            if settings.method == Method::Exact {
                assert_longest(found, &fixes, &settings, window);
            } else if let Some((least, _)) =
                Path::new(&fixes, &settings, window).allowed(settings.side)
            {
                assert_real(&found.unwrap(), &fixes, &settings, window);
                assert!(found.unwrap().span.duration() as f64 >= least / 2.0);
            }
        }
    }
}

#[test]
fn the_hash_is_the_documented_one() {
    for (pages, ..) in golden_values() {
        let stored = open(pages);
        let settings = stored.settings();
        let mut bytes = settings.side.to_le_bytes().to_vec();
        bytes.extend(settings.srid.to_le_bytes());
        bytes.extend(settings.max_gap.unwrap_or(0).to_le_bytes());
        bytes
            .extend(if settings.method == Method::Exact { "exact" } else { "approximate" }.bytes());
        bytes.extend(settings.min_speed.iter().flat_map(|speed| speed.to_le_bytes()));
        bytes.extend(settings.max_jump.iter().flat_map(|jump| jump.to_le_bytes()));
        bytes.extend(settings.max_speed.iter().flat_map(|speed| speed.to_le_bytes()));
        for fix in stored.fixes().unwrap() {
            bytes.extend(fix.t.to_le_bytes());
            bytes.extend(
                [fix.x, fix.y].map(|v| if v == 0.0 { [0; 8] } else { v.to_le_bytes() }).concat(),
            );
        }
        assert_eq!(hash(&stored, 42).unwrap(), xxh64(&bytes, 42));
    }
}
