//! Visits to a box, raw and joined.

use fastrand::Rng;
use hotspot::calendar::{HOUR, SECOND};
use hotspot::geometry::{Rect, Span};
use hotspot::query::{Joining, Visit, Visits, joined_visits, visits};
use hotspot::settings::Settings;

use crate::oracle::{NOISE, Path, assumed};
use crate::tracks::{Track, fixes, for_tracks, open, planar, trajectory};

#[test]
fn equal_the_oracle_rounded_inwards() {
    for_tracks(3000, |track, rng| {
        let (trajectory, window) = (track.open(), track.window(rng));
        // A path that is cut to the window is rounded there, and could miss a corner that it touches.
        let path = Path::new(&track.fixes, &track.settings, Span::ALWAYS);
        let near = track.fixes[rng.usize(..track.fixes.len())];
        let size = path.size(track.settings.side, near.y);
        let turns = if track.settings.is_lonlat() { f64::from(rng.i8(-1..=1)) } else { 0.0 };
        let mut reach =
            |size: f64| if track.on_grid { f64::from(rng.u8(..4)) } else { size * rng.f64() };
        let (x, y) = (near.x + 360.0 * turns, near.y);
        let area = Rect::from([
            x - reach(size[0]),
            y - reach(size[1]),
            x + reach(size[0]),
            y + reach(size[1]),
        ]);

        let found = visits(&trajectory, area, window).unwrap();
        let mut expected = path.visits(area);
        for (from, to) in &mut expected {
            (*from, *to) = (from.max(window.start as f64), to.min(window.end as f64));
        }
        expected.retain(|(from, to)| (from - NOISE).ceil() <= to + NOISE);
        assert_eq!(found.len(), expected.len(), "{area:?} {window:?}: {found:?} {expected:?}");
        // A degree's last digit is a few microseconds of a slow walk.
        let slack = if track.settings.is_lonlat() { 10.0 } else { NOISE };
        for (visit, (from, to)) in found.iter().zip(expected) {
            for inwards in [visit.start as f64 - from, to - visit.end as f64] {
                assert!((-slack..=1.0 + slack).contains(&inwards), "{visit:?} {from} {to}");
            }
        }
    });
}

#[test]
fn longitudes_match_modulo_360() {
    // Twice round the earth, eastwards, at one degree a second.
    let rows: Vec<_> = (0..=8).map(|i| (90 * i, (90 * (i % 4)) as f64, 0.0)).collect();
    let trajectory = trajectory(&fixes(&rows), Settings { srid: 4326, ..planar(100.0) });
    let seconds = |west: f64, east: f64| {
        let found = visits(&trajectory, Rect::from([west, -1.0, east, 1.0]), Span::ALWAYS).unwrap();
        Vec::from_iter(found.iter().map(|visit| (visit.start / SECOND, visit.end / SECOND)))
    };
    for turns in [-3000.0, -1.0, 0.0, 1.0] {
        assert_eq!(seconds(170.0 + 360.0 * turns, 190.0 + 360.0 * turns), [(170, 190), (530, 550)]);
    }
    assert_eq!(seconds(20.0, 370.0), [(0, 10), (20, 370), (380, 720)]);
    assert_eq!(seconds(-180.0, 180.0), [(0, 720)]);
    assert_eq!(seconds(f64::NEG_INFINITY, f64::INFINITY), [(0, 720)]);
}

/// A box round one of the track's fixes, and the three lengths of time that a question takes.
fn question(track: &Track, rng: &mut Rng) -> (Rect, [i64; 3]) {
    let near = track.fixes[rng.usize(..track.fixes.len())];
    let size =
        Path::new(&track.fixes, &track.settings, Span::ALWAYS).size(track.settings.side, near.y);
    let [x, y] = size.map(|size| if track.on_grid { size } else { size * rng.f64() });
    let lengths = [(); 3].map(|()| [0, SECOND, 3 * SECOND, 10 * SECOND, HOUR][rng.usize(..5)]);
    (Rect::from([near.x - x, near.y - y, near.x + x, near.y + y]), lengths)
}

fn joined(
    track: &Track,
    area: Rect,
    [least, absence, after]: [i64; 3],
    window: Span,
) -> Vec<Visit> {
    let (trajectory, joining) = (track.open(), Joining::new(least, absence).unwrap());
    joined_visits(&trajectory, window, joining, Some(after), |reach| {
        visits(&trajectory, area, reach)
    })
    .unwrap()
}

#[test]
fn are_joined_then_dropped_then_cut() {
    let mut joins = 0;
    for_tracks(4000, |track, rng| {
        let ((area, lengths @ [least, absence, after]), window) =
            (question(track, rng), track.window(rng));
        let raw = visits(&track.open(), area, Span::ALWAYS).unwrap();
        let mut expected = Vec::new();
        for group in raw.chunk_by(|a, b| b.start - a.end <= absence) {
            let (start, end) = (group[0].start, group[group.len() - 1].end);
            let span = Span::new(start.max(window.start), end.min(window.end));
            let is_instant = start == end && end < window.end || window.start == window.end;
            if end - start >= least
                && (span.start < span.end || span.start == span.end && is_instant)
            {
                let times = track.fixes.iter().map(|fix| fix.t);
                let inside =
                    times.filter(|&t| span.holds(t) && group.iter().any(|part| part.holds(t)));
                let is_next_windows = |t| t == window.end && t < end && window.start < t;
                let fixes = inside.filter(|&t| !is_next_windows(t)).count();
                let assumed = assumed(&track.fixes, &track.settings, span, Some(after));
                let inside =
                    group.iter().filter_map(|part| part.cut(span)).map(Span::duration).sum();
                expected.push(Visit { span, fixes, assumed, inside });
                joins += usize::from(group.len() > 1);
            }
        }
        assert_eq!(
            joined(track, area, lengths, window),
            expected,
            "{area:?} {lengths:?} {window:?}"
        );
    });
    assert!(joins > 200, "{joins}");
}

#[test]
fn those_of_adjoining_windows_add_up() {
    for_tracks(3000, |track, rng| {
        let (area, lengths) = question(track, rng);
        let totals = |window| {
            let rows = joined(track, area, lengths, window).into_iter();
            rows.fold([0; 3], |[a, b, c], row| {
                [a + row.span.duration(), b + row.fixes as i64, c + row.assumed]
            })
        };
        let border = track.window(rng).start.max(-HOUR);
        let [before, after] =
            [Span::new(i64::MIN, border), Span::new(border, i64::MAX)].map(totals);
        assert_eq!([0, 1, 2].map(|i| before[i] + after[i]), totals(Span::ALWAYS), "{border}");
    });
}

#[test]
fn chunks_that_share_their_borders_give_those_of_the_whole() {
    for_tracks(3000, |track, rng| {
        let ((area, lengths @ [least, absence, after]), window) =
            (question(track, rng), track.window(rng));
        let (joining, size, count) =
            (Joining::new(least, absence).unwrap(), rng.usize(1..9), track.fixes.len());
        let chunks = Vec::from_iter((0..count).step_by(size).map(|first| {
            let chunk = open(track.value_of(&track.fixes[first..count.min(first + size + 1)]));
            let raw = visits(&chunk, area, joining.reach(window)).unwrap();
            (chunk, raw, first + size < count)
        }));
        let raw = chunks.iter().flat_map(|(_, raw, _)| raw.iter().copied());
        let mut found = Visits::new(raw, window, joining, Some(after)).unwrap();
        for (chunk, raw, shares_end) in &chunks {
            found.measure(chunk, raw, *shares_end).unwrap();
        }
        let expected = joined(track, area, lengths, window);
        assert_eq!(found.rows.len(), expected.len());
        // Chunks unwrap their longitudes apart, which rounds a crossing differently.
        let slack = if track.settings.is_lonlat() { 10 } else { 0 };
        for (a, b) in found.rows.iter().zip(expected) {
            let errors =
                [a.span.start - b.span.start, a.span.end - b.span.end, a.assumed - b.assumed];
            assert!(a.fixes == b.fixes && errors.iter().all(|e| e.abs() <= slack), "{a:?} {b:?}");
        }
    });
}
