//! A damaged value gives an answer or an error, and never a panic or a hang.

use fastrand::Rng;
use hotspot::error::Error;
use hotspot::format::Trajectory;
use hotspot::geometry::Span;
use hotspot::query::hotspot;

use crate::exercise;
use crate::tracks::{for_tracks, never_cancel};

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
            let open = || Trajectory::open(&bytes[..], never_cancel);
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
        for bytes in (0..40).map(|_| damaged(&value, rng)) {
            let errors =
                exercise::errors(|| Trajectory::open_without_checksums(&bytes[..], never_cancel));
            assert!(errors.iter().all(|error| matches!(error, Error::Damaged(_))), "{errors:?}");
        }
    });
}
