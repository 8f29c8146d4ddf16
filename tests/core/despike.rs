//! Dropping stray fixes.

use hotspot::build::despike;
use hotspot::query::equal;

use crate::tracks::{fixes, for_tracks, open, planar, trajectory};

/// The x that remain of one fix a second, at a limit of 5 units a second.
fn remaining(xs: &[i32], max_run: i32) -> Vec<i32> {
    let rows = Vec::from_iter((0..).zip(xs).map(|(t, &x)| (t, f64::from(x), 0.0)));
    let cleaned = despike(&trajectory(&fixes(&rows), planar(1.0)), 5.0, max_run).unwrap();
    open(cleaned).fixes().unwrap().iter().map(|fix| fix.x as i32).collect()
}

#[test]
fn drops_short_runs_anywhere() {
    assert_eq!(remaining(&[0, 1, 900, 2, 3], 3), [0, 1, 2, 3]);
    assert_eq!(remaining(&[0, 1, 900, -900, 700, 2, 3], 3), [0, 1, 2, 3]);
    assert_eq!(remaining(&[0, 900, 1, 900, 2, 3], 1), [0, 1, 2, 3]);
    assert_eq!(remaining(&[900, 0, 1], 3), [0, 1]);
    assert_eq!(remaining(&[900, 901, 0, 1, 2], 3), [0, 1, 2]);
    assert_eq!(remaining(&[900, -900, 700, 0, 1, 2, 3], 3), [0, 1, 2, 3]);
    assert_eq!(remaining(&[0, 1, 900], 3), [0, 1]);
    assert_eq!(remaining(&[0, 1, 2, 900, -900, 700], 3), [0, 1, 2]);
    // The step onto the 5 is slow enough, but it is the fix that strays.
    assert_eq!(remaining(&[0, 0, 5, -2, -2, -2], 3), [0, 0, -2, -2, -2]);
}

#[test]
fn keeps_a_longer_run_as_a_real_jump() {
    for (xs, max_run) in [
        (&[0, 1, 2, 3, 900, 901, 902, 903, 4, 5, 6, 7][..], 3),
        (&[0, 1, 2, 3, 900, 901, 902, 903], 3),
        (&[0, 1, 900, 901, 2, 3], 1),
        (&[7], 3),
    ] {
        assert_eq!(remaining(xs, max_run), xs);
    }
}

#[test]
fn leaves_a_clean_track_as_it_was_and_restores_a_spiked_one() {
    for_tracks(1000, |track, rng| {
        track.fixes.iter_mut().zip(0..).for_each(|(fix, i)| fix.t = i * 1_000_000);
        let (clean, max_speed) = (track.open(), 20.0 * track.settings.side);
        assert!(equal(&open(despike(&clean, max_speed, 3).unwrap()), &clean).unwrap());
        if track.fixes.len() >= 12 {
            let mut spiked = track.fixes.clone();
            let start = rng.usize(..spiked.len() - 3);
            let run = start..start + rng.usize(1..=3);
            let far = if track.settings.is_lonlat() { -30.0 } else { 9000.0 };
            spiked[run.clone()].iter_mut().for_each(|fix| fix.y += far * (1.0 + 0.5 * rng.f64()));
            let cleaned = despike(&open(track.value_of(&spiked)), max_speed, 3).unwrap();
            spiked.drain(run);
            assert_eq!(open(cleaned).fixes().unwrap(), spiked);
        }
    });
}
