//! The questions about one trajectory.

use crate::exchange::Answer;
use crate::geometry::Span;
use crate::pg::call::{Call, required};
use crate::pg::datum::{self, RowType};
use crate::pg::zone::ServerZone;
use crate::pg::{Outcome, export, or_null, set};
use crate::query::{self, ByPeriod, Period, Ranking};

export!(hotspot, hotspot_during, hotspots, hotspot_by_period, hotspot_total, trajectory_visits,);

#[inline]
pub fn answer(call: &Call, answer: Option<impl Into<Answer>>) -> Outcome {
    Ok(answer.map(|answer| answer.into().row(RowType::of_result(call))))
}

fn hotspot(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
    answer(call, query::hotspot(&trajectory, window, call.float(3))?)
}

fn hotspot_during(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.range(1)));
    answer(call, query::hotspot(&trajectory, window, call.float(2))?)
}

fn hotspots(call: &Call) -> Outcome {
    set::of(call, || {
        let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
        let min_duration = required(call.duration(3, "min_duration")?, "min_duration")?;
        let max_count = call.int4(4).map(i64::from);
        let mut ranking =
            Ranking::new(&trajectory, window, min_duration, max_count, call.float(5))?;
        Ok(Some(move |call: &Call| answer(call, ranking.next(&trajectory)?)))
    })
}

fn hotspot_by_period(call: &Call) -> Outcome {
    set::of(call, || {
        let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(2)?));
        let period = Period::parse(&required(call.text(1), "period")?)?;
        let zone = ServerZone::named(&required(call.text(4), "zone")?)?;
        let mut periods = ByPeriod::new(&trajectory, period, zone, window, call.float(5))?;
        Ok(Some(move |call: &Call| {
            let (Span { start, end }, stay) = or_null!(periods.next(&trajectory)?);
            let stay = Answer::from(stay).row(RowType::nested_in_result(call));
            Ok(Some(RowType::of_result(call).row([start.into(), end.into(), stay].map(Some))))
        }))
    })
}

fn hotspot_total(call: &Call) -> Outcome {
    let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(1)?));
    let tolerance = required(call.float(4), "tolerance")?;
    answer(call, query::busiest_place(&trajectory, window, call.float(3), tolerance)?)
}

fn trajectory_visits(call: &Call) -> Outcome {
    set::of(call, || {
        let (trajectory, window) = (or_null!(call.trajectory(0)?), or_null!(call.window(2)?));
        let mut visits = query::visits(&trajectory, or_null!(call.area(1)), window)?.into_iter();
        Ok(Some(move |call: &Call| {
            let visit = or_null!(visits.next());
            let fields = [visit.start.into(), visit.end.into(), datum::interval(visit.duration())];
            Ok(Some(RowType::of_result(call).row(fields.map(Some))))
        }))
    })
}
