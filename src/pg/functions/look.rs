//! Looking at trajectories and answers.

use crate::exchange::{Answer, geojson, svg};
use crate::format::{Cursor, FORMAT_VERSION};
use crate::geometry::{Fix, Rect};
use crate::pg::call::Call;
use crate::pg::datum::{self, RowType};
use crate::pg::{Outcome, export, or_null, set};

export!(
    trajectory_info,
    trajectory_span,
    trajectory_points,
    trajectory_at,
    trajectory_check,
    trajectory_geojson,
    trajectory_svg,
    hotspot_stay_geojson,
    hotspot_place_geojson,
    hotspot_box,
    hotspot_point,
);

fn trajectory_info(call: &Call) -> Outcome {
    let trajectory = or_null!(call.uncached(0)?);
    let (header, settings) = (trajectory.header(), trajectory.settings());
    Ok(Some(RowType::of_result(call).row([
        Some(header.fixes.into()),
        Some(header.start.into()),
        Some(header.end.into()),
        Some(datum::area(header.extent_on_map())),
        Some(datum::float(settings.side)),
        settings.max_gap.map(datum::interval),
        Some(settings.srid.into()),
        Some(datum::varlena(settings.method.name().as_bytes())),
        Some(FORMAT_VERSION.into()),
    ])))
}

fn trajectory_span(call: &Call) -> Outcome {
    Ok(call.uncached(0)?.map(|trajectory| datum::range(trajectory.span())))
}

fn trajectory_points(call: &Call) -> Outcome {
    set::of(call, || {
        let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
        let (mut cursor, mut waiting) = (Cursor::new(window), Vec::new());
        Ok(Some(move |call: &Call| {
            loop {
                if let Some(Fix { t, x, y }) = waiting.pop() {
                    let fields = [t.into(), datum::float(x), datum::float(y)];
                    return Ok(Some(RowType::of_result(call).row(fields.map(Some))));
                }
                waiting.extend(or_null!(cursor.next(&trajectory)?).iter().rev());
            }
        }))
    })
}

fn trajectory_at(call: &Call) -> Outcome {
    let (trajectory, t) = (or_null!(call.trajectory(0)?), or_null!(call.int8(1)));
    Ok(trajectory.position_at(t)?.map(datum::point))
}

/// It reads past the cache, so it sees the bytes that are stored now.
fn trajectory_check(call: &Call) -> Outcome {
    or_null!(call.uncached(0)?).check()?;
    Ok(Some(true.into()))
}

fn trajectory_geojson(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
    Ok(geojson::of_path(&trajectory, window)?.map(datum::jsonb))
}

fn trajectory_svg(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
    let (max_count, title) = (call.int4(3).map(i64::from), call.text(4));
    let picture = svg::draw(&trajectory, window, max_count, title.as_deref())?;
    Ok(picture.map(|picture| datum::varlena(picture.as_bytes())))
}

fn hotspot_stay_geojson(call: &Call) -> Outcome {
    Ok(Some(datum::jsonb(geojson::of_stay(&or_null!(Answer::argument(call)))?)))
}

fn hotspot_place_geojson(call: &Call) -> Outcome {
    Ok(Some(datum::jsonb(geojson::of_place(&or_null!(Answer::argument(call)))?)))
}

/// A `box` keeps its corners in order, whatever a row that a user made says.
fn hotspot_box(call: &Call) -> Outcome {
    let Rect { min, max } = or_null!(Answer::argument(call)).square;
    Ok(Some(datum::area(Rect::of(min).with(max))))
}

fn hotspot_point(call: &Call) -> Outcome {
    Ok(Answer::argument(call).map(|answer| datum::point(answer.mean)))
}
