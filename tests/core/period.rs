//! Hotspots by period. The server's tests cover the calendars of real zones.

use hotspot::calendar::{HOUR, MINUTE, SECOND};
use hotspot::error::Result;
use hotspot::geometry::Span;
use hotspot::query::{Period, Periods, Zone};
use hotspot::search::Finder;
use hotspot::settings::Settings;

use crate::oracle::{Path, assert_longest};
use crate::tracks::{fixes, for_tracks, planar, trajectory};

/// A zone that is a fixed number of seconds ahead of UTC.
struct Ahead(i64);

impl Zone for Ahead {
    fn offset_at(&self, _: i64) -> Result<(i64, i64)> {
        Ok((self.0, i64::MAX))
    }
}

#[test]
fn each_hour_that_holds_a_position_has_its_hotspot() {
    for_tracks(1000, |track, rng| {
        // A track with `max_jump` spans hours as it is.
        let stretch = if track.settings.max_jump.is_some() { 1 } else { 300 };
        track.fixes.iter_mut().for_each(|fix| fix.t *= stretch);
        track.settings.max_gap = track.settings.max_gap.map(|gap| gap * stretch);
        let trajectory = track.with_any_method(rng).open();
        let (window, settings) = (track.window(rng), track.any_side(rng));
        let ahead = [0, 330, -15][rng.usize(..3)] * MINUTE;
        let (zone, side) = (Ahead(ahead / SECOND), Some(settings.side));
        let mut periods = Periods::new(Period::Hour, zone, window);
        let mut finder = Finder::new(&trajectory, side).unwrap();
        for hour in -20..200 {
            let period = Span::new(hour * HOUR - ahead, (hour + 1) * HOUR - ahead);
            let Some(part) = period.cut(window).filter(|part| part.start < period.end) else {
                continue;
            };
            let path = Path::new(&track.fixes, &settings, part);
            if path.vertices().any(|v| v[0] < part.end as f64 || window.start == window.end) {
                let (found, stay) =
                    periods.next_hotspot(&trajectory, &mut finder).unwrap().unwrap();
                assert_eq!(found, period);
                assert_longest(Some(stay), &track.fixes, &settings, part);
            }
        }
        assert_eq!(periods.next_hotspot(&trajectory, &mut finder).unwrap(), None);
    });
}

#[test]
fn years_inside_a_gap_cost_nothing() {
    let settings = Settings { max_gap: Some(HOUR), ..planar(1.0) };
    let trajectory =
        trajectory(&fixes(&[(0, 0.0, 0.0), (3600 * 24 * 365 * 9000, 0.0, 0.0)]), settings);
    let mut periods = Periods::new(Period::Hour, Ahead(0), Span::ALWAYS);
    let mut finder = Finder::new(&trajectory, None).unwrap();
    assert_eq!(
        std::iter::from_fn(|| periods.next_hotspot(&trajectory, &mut finder).unwrap()).count(),
        2
    );
    assert!(trajectory.pages_touched() < 20);
}
