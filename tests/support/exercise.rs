//! Everything that can be asked of a stored value, for the tests of damage and
//! of extreme values, and for the fuzzer.

use hotspot::build::{despike, merge, reindex, slice};
use hotspot::error::{Error, Result};
use hotspot::exchange::{binary, ewkb, geojson, svg, text};
use hotspot::format::Trajectory;
use hotspot::geometry::Span;
use hotspot::query::{self, ByPeriod, Period, Ranking, Zone};

struct Utc;

impl Zone for Utc {
    fn offset_at(&self, _: i64) -> Result<(i64, i64)> {
        Ok((0, i64::MAX))
    }
}

/// Runs every operation, and returns the errors. `open` gives the same value
/// each time, and `total` adds the one search that has no bound on its steps.
pub fn errors<'a>(open: impl Fn() -> Result<Trajectory<'a>>, total: bool) -> Vec<Error> {
    let trajectory = &match open() {
        Ok(trajectory) => trajectory,
        Err(error) => return vec![error],
    };
    let (span, settings) = (trajectory.span(), *trajectory.settings());
    let mut results = vec![
        trajectory.check(),
        text::write(trajectory, |_| {}),
        binary::write(trajectory).map(drop),
        ewkb::of_path(trajectory).map(drop),
        query::equal(trajectory, trajectory).map(drop),
        query::hash(trajectory, 0).map(drop),
        merge(&[trajectory, trajectory]).map(drop),
        reindex(trajectory, settings).map(drop),
        despike(trajectory, 1.0, 3).map(drop),
    ];
    let third = span.duration() / 3;
    for window in [Span::ALWAYS, Span::new(span.start + third, span.end - third)] {
        results.extend([
            trajectory.position_at(window.start).map(drop),
            slice(trajectory, window).map(drop),
            query::visits(
                trajectory,
                trajectory.gauge().square(trajectory.header().extent.min),
                window,
            )
            .map(drop),
            geojson::of_path(trajectory, window).map(drop),
            svg::draw(trajectory, window, Some(2), None).map(drop),
        ]);
        for side in [None, Some(7.0)] {
            results.push(query::hotspot(trajectory, window, side).map(drop));
            results.push(
                open().and_then(|one| query::hotspot_of_chunks(vec![one], window, side).map(drop)),
            );
            results.push(Ranking::new(trajectory, window, 1, None, side).and_then(
                |mut ranking| (0..5).try_for_each(|_| ranking.next(trajectory).map(drop)),
            ));
            results.push(ByPeriod::new(trajectory, Period::Day, Utc, window, side).and_then(
                |mut periods| (0..5).try_for_each(|_| periods.next(trajectory).map(drop)),
            ));
            if total {
                results.push(query::busiest_place(trajectory, window, side, 0.2).map(drop));
            }
        }
    }
    results.into_iter().filter_map(Result::err).collect()
}
