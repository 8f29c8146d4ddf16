//! Histories in chunks: merging, slicing, and the hotspot across borders.

use fastrand::Rng;
use hotspot::build::{Warning, build, merge, slice};
use hotspot::geometry::{Fix, Span};
use hotspot::query::{equal, hash, hotspot};
use hotspot::search::hotspot_of_chunks;

use crate::oracle::{Path, assert_longest};
use crate::tracks::{fixes, for_tracks, long_walk, never_cancel, open, planar, trajectory};

/// Shuffled chunks that lie apart, share their end fixes, overlap or interleave.
fn split(fixes: &[Fix], rng: &mut Rng) -> Vec<Vec<Fix>> {
    let mut chunks = vec![Vec::new(); 3];
    if rng.u8(..5) == 0 {
        fixes.iter().for_each(|fix| chunks[rng.usize(..3)].push(*fix));
    } else {
        let (most_shared, longest, mut start) = (rng.usize(..4), rng.usize(1..25), 0_usize);
        while start < fixes.len() {
            let end = fixes.len().min(start + rng.usize(1..=longest));
            chunks.push(fixes[start.saturating_sub(rng.usize(..=most_shared))..end].to_vec());
            start = end;
        }
    }
    chunks.retain(|chunk| !chunk.is_empty());
    rng.shuffle(&mut chunks);
    chunks
}

#[test]
fn any_split_merged_in_any_order_equals_one_build() {
    for_tracks(1500, |track, rng| {
        let whole = track.with_any_method(rng).open();
        let mut chunks =
            Vec::from_iter(split(&track.fixes, rng).iter().map(|c| open(track.value_of(c))));
        let expected = build(&track.fixes, track.settings, never_cancel).unwrap();
        let at_once = merge(chunks.iter().map(Ok)).unwrap();
        assert_eq!((at_once.value, at_once.warnings), (Some(expected), vec![]));
        while chunks.len() > 1 {
            let [a, b] = [(); 2].map(|()| chunks.swap_remove(rng.usize(..chunks.len())));
            assert!(!equal(&a, &whole).unwrap() || a.header().fixes == track.fixes.len());
            chunks.push(open(merge([&a, &b].map(Ok)).unwrap().value.unwrap()));
        }
        assert!(equal(&chunks[0], &whole).unwrap() && equal(&whole, &chunks[0]).unwrap());
        assert_eq!(hash(&chunks[0], 7).unwrap(), hash(&whole, 7).unwrap());
    });
}

#[test]
fn the_hotspot_of_chunks_is_that_of_their_merge() {
    let mut across_three = 0;
    for_tracks(3000, |track, rng| {
        let chunks = split(&track.with_any_method(rng).fixes, rng);
        let values = Vec::from_iter(chunks.iter().map(|chunk| track.value_of(chunk)));
        for _ in 0..5 {
            let (window, settings) = (track.window(rng), track.any_side(rng));
            let opener = |i: usize| Ok(open(values[i].clone()));
            let (found, warnings) =
                hotspot_of_chunks(values.len(), opener, window, Some(settings.side)).unwrap();
            assert_eq!(warnings, []);
            assert_longest(found, &track.fixes, &settings, window);
            let met = chunks.iter().filter(|c| found.is_some_and(|stay| stay.span.holds(c[0].t)));
            across_three += usize::from(met.count() >= 3);
        }
    });
    assert!(across_three > 500);
}

#[test]
fn chunks_that_disagree_at_their_border_are_settled_as_rows_are() {
    let rows = [[(0, 0.0, 0.0), (10, 50.0, 0.0)], [(10, 0.0, 0.0), (30, 0.0, 0.0)]];
    let opener = |i: usize| Ok(trajectory(&fixes(&rows[i]), planar(1.0)));
    let (stay, warnings) = hotspot_of_chunks(2, opener, Span::ALWAYS, None).unwrap();
    assert_eq!(stay.unwrap().span, Span::new(0, 30_000_000));
    assert_eq!(warnings, [Warning::Conflict { count: 1, first: 10_000_000 }]);
}

#[test]
fn chunks_that_do_not_overlap_are_hardly_read() {
    thread_local!(static PAGES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });
    let fixes = long_walk(500_000, &mut Rng::with_seed(5));
    let opener = |i: usize| {
        let mut chunk = trajectory(&fixes[i * 50_000..][..50_000], planar(30.0));
        chunk.poll = || PAGES.set(PAGES.get() + 1);
        Ok(chunk)
    };
    let (found, _) = hotspot_of_chunks(10, opener, Span::ALWAYS, None).unwrap();
    let expected = hotspot(&trajectory(&fixes, planar(30.0)), Span::ALWAYS, None).unwrap();
    assert_eq!(found.unwrap().span, expected.unwrap().span);
    assert!(PAGES.get() < fixes.len() / 128 / 10, "{} pages", PAGES.get());
}

#[test]
fn a_slice_is_the_path_in_the_window() {
    for_tracks(1500, |track, rng| {
        let window = track.window(rng);
        let expected = Vec::from_iter(Path::new(&track.fixes, &track.settings, window).vertices());
        let found = slice(&track.open(), window).unwrap();
        let found = found.map_or(Vec::new(), |value| open(value).fixes().unwrap());
        assert_eq!(found.len(), expected.len());
        for (fix, [t, x, y]) in found.iter().zip(expected) {
            let turns =
                if track.settings.is_lonlat() { ((x - fix.x) / 360.0).round() } else { 0.0 };
            assert_eq!(fix.t as f64, t);
            assert!((fix.x + 360.0 * turns - x).abs() < 1e-10 && (fix.y - y).abs() < 1e-10);
        }
    });
}
