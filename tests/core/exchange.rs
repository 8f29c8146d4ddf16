//! The text and binary forms, and pictures.

use std::collections::BTreeMap;

use fastrand::Rng;
use hotspot::calendar::{HOUR, parse_iso};
use hotspot::error::Error;
use hotspot::exchange::{binary, geojson, mfjson, text};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Span};
use hotspot::picture::{self, WallClock};
use hotspot::query::Rule;
use hotspot::settings::{Method, Settings};
use serde_cbor::Value;
use serde_json::json;

use crate::packing::{bits, wild_fixes};
use crate::stand_ins::{Json, OutputOnly};
use crate::tracks::{fixes, open, planar, trajectory};

pub fn to_text(trajectory: &Trajectory) -> String {
    let mut out = String::new();
    text::write(trajectory, |piece| out += piece).unwrap();
    out
}

fn through_mfjson(trajectory: &Trajectory) -> hotspot::error::Result<Vec<u8>> {
    // Every number gets a fraction, since serde_json would read -0 as an integer.
    let text = mfjson::write(trajectory, Span::ALWAYS)?
        .unwrap()
        .replace("-0,", "-0.0,")
        .replace("-0]", "-0.0]");
    let document: serde_json::Value = serde_json::from_str(&text).unwrap();
    Ok(mfjson::read(Json(&document), *trajectory.settings())?.value.unwrap())
}

#[test]
fn iso_times_are_read_in_every_common_spelling() {
    let noon = 12 * HOUR;
    for (text, expected) in [
        ("2000-01-01T12:00:00Z", Some(noon)),
        ("2000-01-01 12:00", Some(noon)),
        ("2000-01-01", Some(0)),
        ("2000-01-01T14:00:00+02", Some(noon)),
        ("2000-01-01t06:30:00.000001999-0530", Some(noon + 1)),
        ("2000-01-01T12:00:00.5+00:00", Some(noon + 500_000)),
        ("2000-01-01T12:00:00,2500000000000000000Z", Some(noon + 250_000)),
        ("20000101T130000+0100", Some(noon)),
        ("2000-01-01T12Z", Some(noon)),
        ("2000", Some(0)),
        ("2000-02", Some(31 * 24 * HOUR)),
        ("1999-12-31T15:59:60-08:00", Some(0)),
        ("1999-12-31T23:59:60.5Z", Some(500_000)),
        ("1999-12-31T24:00:00Z", Some(0)),
        ("2000-01-01T24:00:01Z", None),
        ("2000-01-01T12:00:61Z", None),
        ("2000-01-01T12:00.5Z", None),
        ("2000-01T12:00Z", None),
        ("2000-13", None),
        ("200001", None),
        ("946728000", None),
        ("01/02/2000 12:00", None),
        ("2000-02-30T12:00:00Z", None),
        ("2000-01-01T12:00:00+2", None),
        ("2000-01-01T12:00:00 CET", None),
        ("2000-01-01T12:00:00Z02", None),
    ] {
        assert_eq!(parse_iso(text), expected, "{text}");
    }
}

#[test]
fn all_forms_are_lossless() {
    for seed in 0..1000 {
        let mut rng = Rng::with_seed(seed);
        let settings = Settings {
            side: f64::from_bits(rng.u64(1..f64::MAX.to_bits())),
            srid: [0, 3857][rng.usize(..2)],
            max_gap: rng.bool().then(|| (rng.i64(1..) >> rng.u8(..60)).max(1)),
            method: [Method::Exact, Method::Approximate][rng.usize(..2)],
            min_speed: (seed % 3 > 0).then(|| f64::from_bits(rng.u64(1..f64::MAX.to_bits()))),
            max_jump: (seed % 3 > 1).then(|| f64::from_bits(rng.u64(1..f64::MAX.to_bits()))),
            max_speed: rng.bool().then_some(33.5),
            built_side: None,
        };
        let fixes = wild_fixes(&mut rng);
        let original = trajectory(&fixes, settings);
        for value in [
            text::read(&to_text(&original), &OutputOnly),
            binary::read(&binary::write(&original).unwrap()),
        ] {
            let copy = open(value.unwrap());
            assert_eq!(
                (*copy.settings(), bits(&copy.recorded().unwrap())),
                (settings, bits(&fixes))
            );
            assert_eq!(copy.header().stray_count(), original.header().stray_count());
        }
        // MF-JSON has only the path.
        let copy = open(through_mfjson(&original).unwrap());
        let path = bits(&original.fixes().unwrap());
        assert_eq!((*copy.settings(), bits(&copy.recorded().unwrap())), (settings, path));
    }
}

#[test]
fn a_syntax_error_gives_its_position() {
    // `^` marks the fault and `T` stands for a time.
    for marked in [
        "^",
        "^[POINT(1 2)@T]",
        "^WIDTH=1;[POINT(1 2)@T]",
        "SIDE=^one;[POINT(1 2)@T]",
        "SIDE=1^[POINT(1 2)@T]",
        "SIDE=1; ^side=2;[POINT(1 2)@T]",
        "SIDE=1;MAX_GAP=^soon;[POINT(1 2)@T]",
        "SIDE=1;[^]",
        "SIDE=1;[POINT(1^,2)@T]",
        "SIDE=1;[POINT(1 2 ^3)@T]",
        "SIDE=1;[POINT(1 ^é)@T]",
        "SIDE=1;[POINT(1 2)@^then]",
        "SIDE=1;[POINT(1 2)@T^",
        "SIDE=1;[POINT(1 2)@T^)",
        "SIDE=1;[POINT(1 2)@T ^};",
        "SIDE=1;[POINT(1 2)@T, ^]",
        "SIDE=1;[POINT(1 2)@T, ^PONT(1 2)@T]",
        "SIDE=1;[POINT(1 2)@^T POINT(1 2)@T]",
        "SIDE=1;[POINT(1 2)@T] ^more",
        "SIDE=1;[\u{a0}^POINT(nan 2)@T]",
        "SIDE=1;SRID=4326;[^POINT(1 91)@T]",
        "SIDE=1;[POINT(1 2)@T, ^POINT(1 3)@T]",
    ] {
        let marked = marked
            .replace("@T", "@2024-01-01 00:00:00+00")
            .replace("^T", "^2024-01-01 00:00:00+00");
        let expected = marked.chars().position(|c| c == '^').unwrap() + 1;
        match text::read(&marked.replace('^', ""), &OutputOnly) {
            Err(Error::Text { position, .. }) => assert_eq!(position, expected, "{marked}"),
            other => panic!("{marked}: {other:?}"),
        }
    }
}

#[test]
fn binary_input_checks_its_lengths_and_version() {
    let good = binary::write(&trajectory(&fixes(&[(0, 1.0, 2.0)]), planar(1.0))).unwrap();
    let with = |key: &str, value: Value| {
        let mut message: BTreeMap<String, Value> = serde_cbor::from_slice(&good).unwrap();
        message.insert(key.into(), value);
        binary::read(&serde_cbor::to_vec(&message).unwrap())
    };
    assert!(with("added later", Value::Bool(true)).is_ok());
    assert!(matches!(with("version", Value::Integer(5)), Err(Error::NewerFormat(5))));
    assert!(matches!(with("count", Value::Integer(10_000_001)), Err(Error::TooManyFixes)));
    assert!(matches!(with("count", Value::Integer(2)), Err(Error::Binary(_))));
    assert!(matches!(with("fixes", Value::Bytes(vec![0xff; 24])), Err(Error::Binary(_))));
    let long = with("count", Value::Text("\u{1}".repeat(100_000))).unwrap_err();
    assert_eq!(long.to_string(), "invalid binary trajectory: it is too long apart from its fixes");
    // The byte string claims 2^62 bytes.
    let huge = [&good[..good.len() - 26], &[0x5b, 0x40, 0, 0, 0, 0, 0, 0, 0]].concat();
    let cut = (0..good.len()).map(|length| &good[..length]);
    for input in cut.chain([&huge[..]]) {
        assert!(matches!(binary::read(input), Err(Error::Binary(_))));
    }
}

#[test]
fn geojson_is_cut_at_gaps_and_at_the_antimeridian() {
    let geometry = |rows: &[_]| {
        let settings = Settings { srid: 4326, max_gap: Some(5_000_000), ..planar(100.0) };
        let text = geojson::of_path(&trajectory(&fixes(rows), settings), Span::ALWAYS).unwrap();
        serde_json::from_str::<serde_json::Value>(&text.unwrap()).unwrap()["geometry"].clone()
    };
    let lines = |coordinates| json!({"type": "MultiLineString", "coordinates": coordinates});
    let eastwards = lines(json!([[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]));
    assert_eq!(geometry(&[(0, 170.0, 0.0), (1, -170.0, 10.0)]), eastwards);
    assert_eq!(geometry(&[(0, 170.0, 0.0), (1, 190.0, 10.0)]), eastwards);
    assert_eq!(geometry(&[(0, 170.0, 0.0), (1, -180.0, 5.0), (2, -170.0, 10.0)]), eastwards);
    assert_eq!(
        geometry(&[(0, -170.0, 10.0), (1, 170.0, 0.0)]),
        lines(json!([[[-170, 10], [-180, 5]], [[180, 5], [170, 0]]]))
    );
    assert_eq!(
        geometry(&[(0, 180.0, 0.0), (1, -170.0, 1.0)]),
        json!({"type": "LineString", "coordinates": [[-180, 0], [-170, 1]]})
    );
    assert_eq!(
        geometry(&[(0, 1.0, 2.0), (1, 1.0, 2.0), (10, 3.0, 4.0), (11, 5.0, 6.0)]),
        json!({"type": "GeometryCollection", "geometries": [
            {"type": "Point", "coordinates": [1, 2]},
            {"type": "LineString", "coordinates": [[3, 4], [5, 6]]},
        ]})
    );
}

#[test]
fn a_picture_of_noise_with_every_stay_is_under_500_kb() {
    let mut rng = Rng::with_seed(6);
    for max_gap in [None, Some(1), Some(500_000)] {
        let mut t = 0;
        let noise = Vec::from_iter((0..300_000).map(|_| {
            t += rng.i64(1..1_000_000);
            Fix { t, x: 1700.0 * rng.f64(), y: 1000.0 * rng.f64() }
        }));
        let trajectory =
            trajectory(&noise, Settings { max_gap, min_speed: Some(1e6), ..planar(100.0) });
        let title = "\u{1f600}".repeat(100_000);
        let rule = Rule::new(*trajectory.settings(), 10_000, 0).unwrap();
        let clock = WallClock { name: &title, zone: &hotspot::query::Utc };
        let picture = picture::map(&trajectory, Span::ALWAYS, &rule, None, Some(&title), &clock);
        let picture = picture.unwrap().unwrap();
        assert!(picture.len() < 500_000 && picture.is_ascii(), "{} bytes", picture.len());
    }
}
