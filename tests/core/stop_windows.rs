//! The stops of a window: they are those of the whole track, and need few of its pages.

use hotspot::calendar::{DAY, HOUR, MINUTE, Micros, SECOND};
use hotspot::format::Trajectory;
use hotspot::geometry::Span;
use hotspot::query::{Rule, stops};
use hotspot::search::Stay;
use hotspot::settings::Settings;

use crate::journey::{SIDE, for_journeys};
use crate::scenario::stops_in;
use crate::tracks::{fixes, for_tracks, planar, trajectory};

/// The stops of a window are those of the whole, cut to it.
fn assert_cut(trajectory: &Trajectory, rule: &Rule, windows: impl Iterator<Item = Span>) {
    let (whole, fixes) =
        (stops(trajectory, Span::ALWAYS, rule).unwrap(), trajectory.fixes().unwrap());
    for window in windows {
        let cut = whole.iter().filter_map(|stop| {
            let span = stop.span.cut(window).filter(|span| span.duration() > 0)?;
            Some(Stay {
                span,
                fixes: fixes.iter().filter(|fix| span.holds(fix.t)).count(),
                ..*stop
            })
        });
        assert_eq!(stops(trajectory, window, rule).unwrap(), Vec::from_iter(cut), "{window:?}");
    }
}

#[test]
fn the_stops_of_a_window_are_those_of_the_whole_cut_to_it() {
    for_journeys(200, |journey, rng| {
        journey.interval = journey.interval.max(15.0);
        journey.settings.max_gap = Some([10 * MINUTE, DAY][rng.usize(..2)]);
        (0..rng.usize(1..20)).for_each(|_| _ = journey.wander(rng));
        let (trajectory, end) = (journey.open(), (journey.now[0] * 1e6) as Micros);
        let least = [20 * SECOND, 5 * MINUTE, HOUR][rng.usize(..3)];
        let absence = [0, 5 * MINUTE, HOUR][rng.usize(..3)];
        let side = [None, None, Some(40.0), Some(300.0)][rng.usize(..4)];
        let windows = (0..12).map(|_| {
            let start = rng.i64(-HOUR..end);
            Span::new(start, start + (2e6 * 50_000_f64.powf(rng.f64())) as Micros)
        });
        let settings = trajectory.settings().at_side(side).unwrap();
        assert_cut(&trajectory, &Rule::new(settings, least, absence).unwrap(), windows);
    });
    // Ties and touching sides, with an hour for every few seconds.
    for_tracks(1500, |track, rng| {
        track.fixes.iter_mut().for_each(|fix| fix.t *= 1000);
        let Settings { max_gap, min_speed, .. } = &mut track.settings;
        (*max_gap, *min_speed) =
            (max_gap.map(|gap| gap * 1000), min_speed.map(|speed| speed / 1000.0));
        let trajectory = track.open();
        let rule = Rule::new(*trajectory.settings(), rng.i64(1..HOUR), rng.i64(0..HOUR)).unwrap();
        assert_cut(&trajectory, &rule, (0..8).map(|_| track.window(rng)));
    });
}

#[test]
fn a_day_reads_as_few_pages_of_a_year_as_of_a_week() {
    for_journeys(4, |journey, _| {
        journey.interval = 60.0;
        let (home, mut pages) = (journey.place(), Vec::new());
        for days in [7, 358] {
            for _ in 0..days {
                journey.stand(50_000.0).go(9000.0, 10.0, 1.0).stand(34_600.0).go_to(home, 900.0);
            }
            let (trajectory, middle) =
                (journey.open(), (journey.now[0] / 86_400.0) as Micros / 2 * DAY);
            assert_eq!(
                stops_in(&trajectory, Span::new(middle + HOUR, middle + DAY + HOUR), MINUTE).len(),
                3
            );
            pages.push(trajectory.pages_touched());
        }
        // The tree of a year is up to twice as high.
        assert!(pages[1] < 4 * pages[0], "{pages:?}");
    });
}

#[test]
fn an_hour_of_a_ferry_reads_as_few_pages_of_a_long_track_as_of_a_short_one() {
    let pages = [20_000, 400_000].map(|count| {
        let rows = Vec::from_iter((0..count).map(|i: i64| {
            let share = (((i % 96 - 48).abs() - 15) as f64 / 18.0).clamp(0.0, 1.0);
            (10 * i, 330.0 * share, 430.0 * share)
        }));
        let ferry = trajectory(&fixes(&rows), Settings::preset("ship").unwrap());
        // It lies at a quay every 8 minutes.
        let found = stops_in(&ferry, Span::new(24 * HOUR, 25 * HOUR), 5 * MINUTE);
        assert!((7..=9).contains(&found.len()), "{found:?}");
        ferry.pages_touched()
    });
    assert!(pages[1] < 2 * pages[0], "{pages:?}");
}

#[test]
fn a_stop_that_is_longer_than_one_run_of_the_rule_is_whole() {
    let rows = Vec::from_iter((0..400_000).map(|i| (i, (i / 100_000) as f64, 0.0)));
    let track = trajectory(&fixes(&rows), planar(SIDE));
    let [whole] = stops_in(&track, Span::ALWAYS, 0)[..] else { panic!() };
    assert!(whole.span == track.span() && (whole.mean.x - 1.5).abs() < 1e-4, "{whole:?}");
    let windows = [0, 50, 110].map(|hours| Span::new(hours * HOUR, (hours + 1) * HOUR));
    assert_cut(&track, &Rule::new(*track.settings(), 5 * MINUTE, 0).unwrap(), windows.into_iter());
}
