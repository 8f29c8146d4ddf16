//! Histories in chunks: merging, slicing, and the hotspot across borders.

use std::cell::RefCell;
use std::ops::Range;

use fastrand::Rng;
use hotspot::build::{Warning, build, merge, slice};
use hotspot::calendar::SECOND;
use hotspot::error::Result;
use hotspot::format::{Storage, Trajectory};
use hotspot::geometry::{Fix, Point, Span};
use hotspot::query::{equal, hash, hotspot};
use hotspot::search::hotspot_of_chunks;
use hotspot::settings::Settings;

use crate::oracle::{Path, Vertex, assert_longest};
use crate::tracks::{fixes, for_tracks, long_walk, open, planar, trajectory};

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
        let expected = build(track.fixes.to_vec(), track.settings).unwrap();
        let at_once = merge(chunks.iter().map(Ok), true).unwrap();
        assert_eq!((at_once.value, at_once.warnings), (Some(expected), vec![]));
        while chunks.len() > 1 {
            let [a, b] = [(); 2].map(|()| chunks.swap_remove(rng.usize(..chunks.len())));
            assert!(!equal(&a, &whole).unwrap() || a.header().fixes == track.fixes.len());
            chunks.push(open(merge([&a, &b].map(Ok), true).unwrap().value.unwrap()));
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
    let built = |chunk: &[_]| build(chunk.to_vec(), planar(30.0)).unwrap();
    let values = Vec::from_iter(fixes.chunks(50_000).map(built));
    let search = || hotspot_of_chunks(10, |i| Ok(open(values[i].clone())), Span::ALWAYS, None);
    let (found, _) = crate::exercise::polled(|| PAGES.set(PAGES.get() + 1), search).unwrap();
    let expected = hotspot(&trajectory(&fixes, planar(30.0)), Span::ALWAYS, None).unwrap();
    assert_eq!(found.unwrap().span, expected.unwrap().span);
    assert!((1..fixes.len() / 128 / 10).contains(&PAGES.get()), "{} pages", PAGES.get());
}

#[test]
fn chunks_that_disagree_anywhere_give_the_hotspot_of_their_merge() {
    for seed in 0..20_000 {
        let mut rng = Rng::with_seed(seed);
        let chunks = Vec::from_iter((0..rng.usize(1..7)).map(|_| {
            let start = rng.i64(0..8);
            let times = start..=start + rng.i64(0..3);
            fixes(&Vec::from_iter(times.map(|t| (10 * t, 5.0 * f64::from(rng.u8(..2)), 0.0))))
        }));
        let opener = |i: usize| Ok(trajectory(&chunks[i], planar(1.0)));
        let merged = merge((0..chunks.len()).map(|i| opener(i).map(Box::new)), true).unwrap();
        let start = rng.i64(0..20) * 5 * SECOND;
        let window = Span::new(start, start + rng.i64(0..12) * 5 * SECOND);
        let expected = hotspot(&open(merged.value.unwrap()), window, None).unwrap();
        let (found, _) = hotspot_of_chunks(chunks.len(), opener, window, None).unwrap();
        let [found, expected] = [found, expected].map(|stay| stay.map(|s| (s.span, s.fixes)));
        assert_eq!(found, expected, "seed {seed}");
    }
}

/// A chunk that notes its number whenever more than its header is read.
struct Watched<'a>(usize, &'a [u8], &'a RefCell<Vec<usize>>);

impl Storage for Watched<'_> {
    fn size(&self) -> usize {
        self.1.len()
    }

    fn read<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        self.2.borrow_mut().extend((range.start > 0).then_some(self.0));
        self.1.read(range, buffer)
    }
}

/// The chunks whose pages are read for a window, once for each read. Chunk `k` starts at fix
/// `2000 * k`, shares some fixes with the next, and is there twice if it is in `twice`.
fn pages_read(shared: usize, twice: &[usize], window: Range<usize>) -> Vec<usize> {
    let fixes = long_walk(40_010, &mut Rng::with_seed(8));
    let chunk = |k: usize| build(fixes[2000 * k..][..2000 + shared].to_vec(), planar(30.0));
    let values =
        Vec::from_iter((0..20).chain(twice.iter().copied()).map(|k| (k, chunk(k).unwrap())));
    let (read, window) =
        (RefCell::default(), Span::new(fixes[window.start].t, fixes[window.end].t));
    let opener = |i: usize| Trajectory::open(Watched(values[i].0, &values[i].1, &read));
    let (found, _) = hotspot_of_chunks(values.len(), opener, window, None).unwrap();
    let expected = hotspot(&trajectory(&fixes, planar(30.0)), window, None).unwrap();
    assert_eq!(found.unwrap().span, expected.unwrap().span);
    read.take()
}

#[test]
fn only_the_chunks_in_and_next_to_a_window_are_read_beyond_their_headers() {
    for (shared, twice) in [(0, &[][..]), (1, &[]), (1, &[2]), (1, &[9, 10, 17]), (5, &[])] {
        let mut read = pages_read(shared, twice, 20_500..22_500);
        read.sort_unstable();
        read.dedup();
        assert_eq!(read, [9, 10, 11, 12], "{shared} {twice:?}");
    }
}

#[test]
fn a_chunk_that_is_there_twice_is_merged_with_no_other() {
    let [clean, repeated] = [&[][..], &[3]].map(|twice| pages_read(1, twice, 0..40_000));
    let others = |read: Vec<usize>| read.iter().filter(|&&k| k != 3).count();
    assert_eq!(others(repeated), others(clean));
}

#[test]
fn a_slice_has_the_fixes_in_the_window_and_its_two_ends() {
    for_tracks(1500, |track, rng| {
        let window = track.window(rng);
        let mut expected =
            Vec::from_iter(Path::new(&track.fixes, &track.settings, window).vertices());
        let times =
            Vec::from_iter(track.fixes.iter().map(|fix| fix.t).chain([window.start, window.end]));
        expected.retain(|vertex| times.contains(&(vertex[0] as i64)));
        let found = slice(&track.open(), window).unwrap();
        let found = found.map_or(Vec::new(), |value| open(value).fixes().unwrap());
        assert_eq!(found.len(), expected.len());
        for (fix, vertex) in found.iter().zip(expected) {
            assert_at(fix.point(), vertex, &track.settings);
            assert_eq!(fix.t as f64, vertex[0]);
        }
    });
}

#[test]
fn a_trajectory_and_its_slices_are_where_the_oracle_is() {
    for_tracks(2000, |track, rng| {
        let (whole, window) = (track.open(), track.window(rng));
        let part = slice(&whole, window).unwrap().map(open);
        for _ in 0..20 {
            let t = track.window(rng).start.max(-100 * SECOND);
            let expected =
                Path::new(&track.fixes, &track.settings, Span::new(t, t)).vertices().next();
            for trajectory in part.iter().filter(|_| window.holds(t)).chain([&whole]) {
                let found = trajectory.position_at(t).unwrap();
                assert_eq!(found.is_some(), expected.is_some());
                if let Some((point, vertex)) = found.zip(expected) {
                    assert_at(point, vertex, &track.settings);
                }
            }
        }
    });
}

/// With waits, a departure may be rounded to another microsecond.
#[track_caller]
fn assert_at(point: Point, [_, x, y]: Vertex, settings: &Settings) {
    let (turns, unit) = match settings.is_lonlat() {
        true => (((x - point.x) / 360.0).round(), 15_000.0),
        false => (0.0, 1.0),
    };
    // A part of a lon/lat edge also has a slightly different scale.
    let slack = settings.min_speed.map_or(0.0, |speed| {
        (2e-6 * speed + if settings.is_lonlat() { 0.005 * settings.side } else { 0.0 }) / unit
    });
    let error = (point.x + 360.0 * turns - x).abs().max((point.y - y).abs());
    assert!(error < 1e-10 + slack, "{point:?} should be at {x}, {y}");
}

#[test]
fn a_wait_between_two_chunks_is_a_stay() {
    let rows = [[(0, -500.0, 0.0), (50, 0.0, 0.0)], [(1000, 600.0, 0.0), (1050, 1200.0, 0.0)]];
    let settings = Settings { min_speed: Some(5.0), ..planar(100.0) };
    let opener = |i: usize| Ok(trajectory(&fixes(&rows[i]), settings));
    let (stay, _) = hotspot_of_chunks(2, opener, Span::ALWAYS, None).unwrap();
    // It leaves 120 s before the next fix. The side takes 20 s then, and only 10 s on arrival.
    assert_eq!(stay.unwrap().span, Span::new(50 * SECOND, 900 * SECOND));
}
