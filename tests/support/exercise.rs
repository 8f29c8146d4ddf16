//! Everything that can be asked of a stored value, for the tests of damage and
//! of extreme values, and for the fuzzer.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use hotspot::build::{despike, merge, reindex, slice};
use hotspot::error::{Error, Result};
use hotspot::exchange::{Lines, binary, ewkb, geojson, mfjson, text};
use hotspot::format::Trajectory;
use hotspot::geometry::{Point, Span};
use hotspot::picture;
use hotspot::query::{self, Period, Periods, Ranking, Utc};
use hotspot::search::{Finder, hotspot_of_chunks};

thread_local!(static ON_POLL: Cell<fn()> = const { Cell::new(|| {}) });

/// Runs `work`, and calls `hook` for each of its polls.
pub fn polled<R>(hook: fn(), work: impl FnOnce() -> R) -> R {
    hotspot::ON_POLL.get_or_init(|| || ON_POLL.get()());
    let before = ON_POLL.replace(hook);
    let result = work();
    ON_POLL.set(before);
    result
}

/// The search for the most time has no bound on its steps, so this cancels it
/// as the server would. A loop that does not poll still hangs the caller.
fn total_or_cancel(trajectory: Trajectory, window: Span, side: Option<f64>) -> Result<()> {
    struct Cancelled;
    thread_local!(static POLLS: Cell<u32> = const { Cell::new(0) });
    POLLS.set(0);
    let cancel = || {
        if POLLS.replace(POLLS.get() + 1) > 2000 {
            resume_unwind(Box::new(Cancelled));
        }
    };
    let search = AssertUnwindSafe(|| query::busiest_place(&trajectory, window, side, 0.2));
    match polled(cancel, || catch_unwind(search)) {
        Ok(result) => result.map(drop),
        Err(cause) if cause.is::<Cancelled>() => Ok(()),
        Err(cause) => resume_unwind(cause),
    }
}

/// Runs every operation, and returns the errors. `open` gives the same value each time.
pub fn errors<'a>(open: impl Fn() -> Result<Trajectory<'a>>) -> Vec<Error> {
    let trajectory = &match open() {
        Ok(trajectory) => trajectory,
        Err(error) => return vec![error],
    };
    let (span, settings) = (trajectory.span(), *trajectory.settings());
    let mut results = vec![
        trajectory.check(),
        text::write(trajectory, |_| {}),
        binary::write(trajectory).map(drop),
        Lines::of(trajectory, Span::ALWAYS)
            .and_then(|lines| ewkb::of_lines(&lines, trajectory.settings().srid))
            .map(drop),
        query::equal(trajectory, trajectory).map(drop),
        query::hash(trajectory, 0).map(drop),
        merge([trajectory, trajectory].map(Ok), true).map(drop),
        reindex(trajectory, settings).map(drop),
        despike(trajectory, 1.0, 3).map(drop),
    ];
    let corners = [(-50.0, -60.0), (170.0, 1.0), (3.0, 89.5)].map(|(x, y)| Point { x, y });
    let triangle = query::Polygon::new(settings.srid, |see| see(&corners, false)).unwrap();
    let third = span.duration() / 3;
    for window in [Span::ALWAYS, Span::new(span.start + third, span.end - third)] {
        results.extend([
            trajectory.position_at(window.start).map(drop),
            slice(trajectory, window).map(drop),
            query::stats(trajectory, window).map(drop),
            query::visits(
                trajectory,
                trajectory.gauge().square(trajectory.header().extent.min),
                window,
            )
            .map(drop),
            query::near(trajectory, trajectory.header().extent_on_map().min, 1e5, window).map(drop),
            query::within(trajectory, &triangle, window).map(drop),
            geojson::of_path(trajectory, window).map(drop),
            query::Rule::new(*trajectory.settings(), third / 9 + 1, 0).and_then(|rule| {
                let clock = picture::WallClock { zone: &Utc, name: "UTC" };
                picture::map(trajectory, window, &rule, None, None, &clock).map(drop)
            }),
            mfjson::write(trajectory, window).map(drop),
        ]);
        for side in [None, Some(7.0)] {
            results.push(query::hotspot(trajectory, window, side).map(drop));
            results.push(hotspot_of_chunks(1, |_| open(), window, side).map(drop));
            results.push(Ranking::new(trajectory, window, 1, None, side).and_then(
                |mut ranking| (0..5).try_for_each(|_| ranking.next(trajectory).map(drop)),
            ));
            let mut periods = Periods::new(Period::Day, Utc, window);
            results.push(Finder::new(trajectory, side).and_then(|mut finder| {
                (0..5).try_for_each(|_| periods.next_hotspot(trajectory, &mut finder).map(drop))
            }));
            for least in [1, span.duration() / 9 + 1] {
                let settings = trajectory.settings().at_side(side);
                let rule = settings.and_then(|settings| query::Rule::new(settings, least, least));
                results.push(
                    rule.and_then(|rule| {
                        query::timeline(trajectory, window, &rule, None).map(drop)
                    }),
                );
            }
            results.push(open().and_then(|one| total_or_cancel(one, window, side)));
        }
    }
    results.into_iter().filter_map(Result::err).collect()
}
