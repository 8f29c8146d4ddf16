//! Dropping stray fixes.

use hotspot::build::despike;
use hotspot::query::equal;

use crate::oracle::edge_length;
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
fn a_run_between_two_jumps_goes_whole_however_short_the_ends_are() {
    // The false fixes are 12 seconds away, so dropping parts of any run would mend it too.
    for (before, false_ones, after) in
        [(10, 16, 10), (1, 16, 1), (3, 20, 40), (40, 20, 3), (40, 30, 40)]
    {
        let xs = [vec![0; before], vec![58; false_ones], vec![0; after]].concat();
        assert_eq!(remaining(&xs, 30), vec![0; before + after], "{xs:?}");
    }
}

#[test]
fn a_large_max_run_drops_no_more_than_a_small_one_needs() {
    let true_ones = [0; 300];
    assert_eq!(remaining(&[&[58][..], &true_ones].concat(), 200), true_ones);
    assert_eq!(remaining(&[&true_ones[..], &[58]].concat(), 200), true_ones);
    assert_eq!(remaining(&[900, 0, 1, 2, 900, 3, 4, 5, 6], 200), [0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(remaining(&[0, 0, 900, 1, 2, 3, 900, 4, 4], 200), [0, 0, 1, 2, 3, 4, 4]);
}

#[test]
fn a_track_that_is_too_fast_throughout_loses_nothing() {
    let xs = Vec::from_iter((0..100_000).map(|i| 30 * i));
    assert_eq!(remaining(&xs, 100), xs);
}

#[test]
fn a_longer_run_goes_only_if_it_comes_back_within_an_hour() {
    assert_eq!(remaining(&[0, 1, 900, 901, 2, 3], 1), [0, 1, 2, 3]);
    let long = [vec![0; 9], vec![900; 3602], vec![0; 9]].concat();
    assert_eq!(remaining(&long, 3602), [0; 18]);
    for (xs, max_run) in [(&long[..], 3), (&[0, 1, 2, 3, 900, 901, 902, 903], 3), (&[7], 3)] {
        assert_eq!(remaining(xs, max_run), xs);
    }
}

#[test]
fn leaves_a_clean_track_as_it_was_and_restores_a_spiked_one() {
    for_tracks(1000, |track, rng| {
        track.fixes.iter_mut().zip(0..).for_each(|(fix, i)| fix.t = i * 1_000_000);
        // The random tracks go to and fro, which is only noise within a side.
        let steps = track.fixes.array_windows().map(|[a, b]| edge_length(a, b, &track.settings));
        let max_speed = steps.map(|step| 1.01 * step).fold(20.0 * track.settings.side, f64::max);
        track.settings.side = 2.0 * max_speed;
        let clean = track.open();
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

#[test]
fn a_run_goes_even_if_it_exceeds_the_speed_by_less_than_a_side_or_on_one_edge_only() {
    let remaining = |xs: &[f64]| {
        let rows = Vec::from_iter((0..).zip(xs).map(|(t, &x)| (t, x, 0.0)));
        let cleaned = despike(&trajectory(&fixes(&rows), planar(1000.0)), 5.0, 3).unwrap();
        Vec::from_iter(open(cleaned).fixes().unwrap().iter().map(|fix| fix.x))
    };
    assert_eq!(remaining(&[0.0, 0.0, 90.0, 91.0, 0.0, 0.0]), [0.0; 4]);
    assert_eq!(remaining(&[0.0, 0.0, -1.0, 7.0, 11.0]), [0.0, 0.0, 7.0, 11.0]);
    assert_eq!(remaining(&[90.0, 0.0, 0.0, 0.0, 0.0, 0.0, 90.0]), [0.0; 5]);
}
