//! A damaged value gives an answer or an error, and never a panic or a hang.

use fastrand::Rng;
use hotspot::build::{assemble_with_shape, build};
use hotspot::error::Error;
use hotspot::format::{Shape, Trajectory};
use hotspot::geometry::{Rect, Span};
use hotspot::query::{hotspot, visits};
use hotspot::settings::{Settings, WGS84};

use crate::tracks::{fixes, for_tracks, open, planar};
use crate::{exercise, resealed};

/// Changes anything but the format version.
fn damaged(value: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = value.to_vec();
    let (at, from) = (rng.usize(6..value.len()), rng.usize(..value.len()));
    let run = rng.usize(1..=64).min(value.len() - at.max(from));
    match rng.u8(..7) {
        0 => bytes.truncate(rng.usize(..value.len())),
        1 => bytes[at..at + run].fill([0, 0xff, 0x7f][rng.usize(..3)]),
        2 => bytes.copy_within(from..from + run, at),
        3 => bytes[at] = rng.u8(..),
        _ => bytes[at] ^= 1 << rng.u8(..8),
    }
    bytes
}

#[test]
fn checksums_find_all_damage_and_no_answer_changes() {
    for_tracks(300, |track, rng| {
        track.with_any_method(rng);
        let value = track.value_of(&track.fixes);
        let expected = hotspot(&track.open(), Span::ALWAYS, None).unwrap();
        for bytes in (0..30).map(|_| damaged(&value, rng)).filter(|bytes| *bytes != value) {
            let open = || Trajectory::open(&bytes[..]);
            assert!(open().and_then(|trajectory| trajectory.check()).is_err());
            let errors = exercise::errors(open);
            assert!(errors.iter().all(|error| matches!(error, Error::Damaged(_))), "{errors:?}");
            if let Ok(found) =
                open().and_then(|trajectory| hotspot(&trajectory, Span::ALWAYS, None))
            {
                assert_eq!(found, expected);
            }
        }
    });
}

#[test]
fn damage_that_passes_the_checksums_is_still_safe() {
    for_tracks(600, |track, rng| {
        track.with_any_method(rng);
        let value = track.value_of(&track.fixes);
        // Wrong checksums of the head and of the last page must not be what stops a reader here.
        let mut unsealed = value.clone();
        unsealed[8 + usize::from(u16::from_le_bytes([value[6], value[7]]))] ^= 1;
        unsealed[value.len() - 1] ^= 1;
        resealed::open(&unsealed).unwrap().check().unwrap();
        for bytes in (0..40).map(|_| damaged(&value, rng)) {
            let errors = exercise::errors(|| resealed::open(&bytes));
            assert!(errors.iter().all(|error| matches!(error, Error::Damaged(_))), "{errors:?}");
        }
    });
}

#[test]
fn a_leaf_cannot_start_with_more_turns_than_there_are_edges_before_it() {
    let settings = Settings { srid: WGS84, ..planar(100.0) };
    let band = Rect::from([-10.0, -1.0, 10.0, 1.0]);
    // Each edge adds a turn, which would overflow the first of these counts.
    for (longitudes, sign) in
        [([360.0, 170.0, -20.0, -20.0], 1), ([-180.0, 10.0, 200.0, 200.0], -1)]
    {
        let rows = Vec::from_iter((0..).zip(longitudes).map(|(t, x)| (t, x, 0.0)));
        let value = build(fixes(&rows), settings).unwrap();
        let first_leaf = 12 + usize::from(u16::from_le_bytes([value[6], value[7]]));
        for turns in [i32::MAX * sign, sign] {
            let mut bytes = value.clone();
            bytes[first_leaf..][..4].copy_from_slice(&turns.to_le_bytes());
            let trajectory = resealed::open(&bytes).unwrap();
            assert!(matches!(trajectory.fixes(), Err(Error::Damaged(_))));
            assert!(matches!(visits(&trajectory, band, Span::ALWAYS), Err(Error::Damaged(_))));
        }

        // The second leaf starts with two turns after two edges, the most there can be.
        let shape = Shape { leaf: 2, fan: 2 };
        let value = assemble_with_shape(&fixes(&rows), &[], settings, shape).unwrap();
        assert_eq!(open(value).fixes().unwrap(), fixes(&rows));
    }
}
