//! The reader of headers agrees with a general encoder of CBOR.

use fastrand::Rng;
use hotspot::build::assemble;
use hotspot::calendar::FINITE;
use hotspot::error::Error;
use hotspot::geometry::Fix;
use hotspot::settings::{Method, Settings};
use serde_cbor::Value;

use crate::tracks::open;

/// A value whose header has numbers of every width that CBOR has, and any of the optional keys.
fn random_value(rng: &mut Rng) -> Vec<u8> {
    let float = |rng: &mut Rng| match rng.u8(..4) {
        0 => f64::from(rng.i16(-2048..2048)) * 2_f64.powi(rng.i32(-24..6)),
        1 => (rng.f32() - 0.5).into(),
        2 => -0.0,
        _ => rng.f64() - 0.5,
    };
    let positive = |rng: &mut Rng| float(rng).abs().max(0.5_f64.powi(24));
    let min_speed = rng.bool().then(|| positive(rng));
    let settings = Settings {
        max_gap: rng.bool().then(|| 1 + (rng.i64(0..1 << 60) >> rng.u8(..60))),
        method: [Method::Exact, Method::Approximate][rng.usize(..2)],
        min_speed,
        max_jump: min_speed.filter(|_| rng.bool()).map(|_| positive(rng)),
        max_speed: rng.bool().then(|| min_speed.unwrap_or(0.0) + positive(rng)),
        ..Settings::of_side(positive(rng))
    };
    let start = rng.i64(FINITE.start..-FINITE.start) >> rng.u8(..64);
    let fixes = [0, 1, 2].map(|step| Fix { t: start + step, x: float(rng), y: float(rng) });
    let (path, strays) = fixes.split_at(settings.max_speed.map_or(3, |_| rng.usize(1..=3)));
    assemble(path, strays, settings).unwrap()
}

/// A value's header and its body.
fn parts(value: &[u8]) -> (&[u8], &[u8]) {
    let (header, rest) = value[8..].split_at(u16::from_le_bytes([value[6], value[7]]).into());
    (header, &rest[4..])
}

/// The header as it is read, encoded again.
fn reread(value: &[u8]) -> Vec<u8> {
    serde_cbor::to_vec(open(value.to_vec()).header()).unwrap()
}

#[test]
fn a_header_reads_as_it_was_written() {
    for seed in 0..20_000 {
        let value = random_value(&mut Rng::with_seed(seed));
        assert_eq!(reread(&value), parts(&value).0, "seed {seed}");
    }
}

/// Adds keys to a map, and to each map within it.
fn add_unknown_keys(value: &mut Value) {
    if let Value::Map(map) = value {
        map.values_mut().for_each(add_unknown_keys);
        let nested = Value::Array(vec![Value::Map(map.clone()), Value::Bytes(vec![0xff; 300])]);
        map.insert(Value::Text("new".into()), nested);
        map.insert(Value::Text("a key of more than 23 bytes".into()), Value::Float(f64::NAN));
    }
}

#[test]
fn keys_may_come_in_any_order_and_unknown_ones_are_skipped() {
    for seed in 0..500 {
        let value = random_value(&mut Rng::with_seed(seed));
        let (header, body) = parts(&value);
        let mut later: Value = serde_cbor::from_slice(header).unwrap();
        add_unknown_keys(&mut later);
        let later = serde_cbor::to_vec(&later).unwrap();
        let head = [&value[..6], &(later.len() as u16).to_le_bytes(), &later].concat();
        let rewritten = [&head[..], &crc32fast::hash(&head).to_le_bytes(), body].concat();
        assert_eq!(reread(&rewritten), header, "seed {seed}");
    }
}

#[test]
fn a_header_that_lacks_a_key_is_damaged() {
    let value = random_value(&mut Rng::with_seed(1));
    for key in
        "settings side srid method fixes start end extent gaps shape leaf fan body root".split(' ')
    {
        let mut bytes = value.clone();
        let at = bytes.windows(key.len()).position(|text| text == key.as_bytes()).unwrap();
        bytes[at] = b'_';
        let opened = crate::resealed::open(&bytes);
        assert!(matches!(opened, Err(Error::Damaged(_))), "{key}");
    }
}
