//! One object's rows in a fleet's tables, as the questions read them.

use std::rc::Rc;

use super::handle::Fleet;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::Setup;
use crate::fleet::chunk::Figures;
use crate::fleet::questions::{Bound, Records, Track};
use crate::geometry::{Fix, Point, Span};
use crate::pg::server::database::{Anchor, Parameter, Placed, Row, altered};
use crate::pg::server::{Elapsed, Time, poll};
use crate::query::Part;

/// A fleet that is being asked.
pub struct Asked {
    pub fleet: Fleet,
    pub setup: Setup,
}

/// The first argument of a function that is called for each object. It looks the fleet up once.
pub type Fleetwide<'call> = Placed<'call, Anchor>;

impl Asked {
    pub fn new(anchor: Anchor) -> Result<Self> {
        let fleet = Fleet::for_reading(anchor)?;
        Ok(Self { setup: fleet.arguments()?.setup, fleet })
    }

    pub fn records(self: &Rc<Self>, number: i32) -> Stored {
        Stored { asked: Rc::clone(self), number }
    }

    /// `span` goes from the object's first fix to its last.
    pub fn track(self: &Rc<Self>, number: i32, span: Span) -> Result<Track<Stored>> {
        let span = Span::history(span.start, span.end)?;
        Ok(Track { records: self.records(number), span, setup: self.setup, poll })
    }

    /// The number and the span of each object whose track meets `window`.
    pub fn objects(&self, window: Span) -> Result<Vec<(i32, Span)>> {
        let times: &[&dyn Parameter] = &[&Time(window.start), &Time(window.end)];
        self.fleet.query("objects_between", times).all(|row| Ok((row.get()?, span(row)?)))
    }
}

#[derive(Clone)]
pub struct Stored {
    asked: Rc<Asked>,
    number: i32,
}

impl Stored {
    /// The span and the key of each row of the timeline over `over`, and whether it is settled.
    pub fn keys_over(&self, over: Span) -> Result<Vec<(Span, i64, bool)>> {
        self.all("keys_over", over, &[], |row| Ok((row.span()?, row.get()?, row.get()?)))
    }

    /// Runs a statement that takes the object, a span, and `more`.
    fn read(
        &self,
        name: &str,
        span: Span,
        more: &[&dyn Parameter],
        see: impl FnMut(&mut Row) -> Result<bool>,
    ) -> Result<()> {
        let (fleet, start, end) =
            (&self.asked.fleet, Time::bound(span.start), Time::bound(span.end));
        let parameters = [&[&self.number as &dyn Parameter, &start, &end], more].concat();
        fleet.by_index(|| fleet.query(name, &parameters).until(see))
    }

    fn all<T>(
        &self,
        name: &str,
        span: Span,
        more: &[&dyn Parameter],
        read: impl Fn(&mut Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.read(name, span, more, |row| push(&mut all, read(row)?).map(|()| false))?;
        Ok(all)
    }
}

impl Records for Stored {
    fn chunks_over(
        &self,
        over: Span,
        mut see: impl FnMut(&Figures, &[u8]) -> Result<bool>,
    ) -> Result<()> {
        self.read("chunks_over", over, &[], |row| {
            let figures = Figures {
                span: span(row)?,
                fixes: row.get::<i32>()? as usize,
                extent: row.get()?,
                mean: row.get()?,
                has_gap: row.get()?,
                longest_stay: row.nullable()?.map(|Elapsed(length)| length),
            };
            let seen = row.bytes(|value| see(&figures, value))?;
            seen.ok_or_else(altered)?
        })
    }

    fn strays_in(&self, span: Span) -> Result<Vec<Fix>> {
        self.all("strays_in", span, &[], |row| {
            Ok(Fix { t: row.get::<Time>()?.0, x: row.get()?, y: row.get()? })
        })
    }

    fn rows_over(&self, over: Span, count: usize) -> Result<Vec<Part>> {
        let number = |row: &mut Row| row.nullable().map(Option::unwrap_or_default);
        self.all("rows_over", over, &[&(count as i64)], |row| {
            let blank = Part::blank(row.state()?, span(row)?);
            Ok(Part {
                fixes: row.get::<i64>()? as u64,
                silence: row.elapsed()?,
                assumed: row.elapsed()?,
                mean: Point { x: number(row)?, y: number(row)? },
                distance: number(row)?,
                max_speed: number(row)?,
                is_open: [row.nullable()? != Some(true); 2],
                ..blank
            })
        })
    }

    fn bounds_over(&self, over: Span, least: Micros, count: usize) -> Result<Vec<Bound>> {
        self.all("bounds_over", over, &[&Elapsed(least), &(count as i64)], |row| {
            Ok(Bound { chunk: span(row)?, longest_stay: row.elapsed()? })
        })
    }

    fn last_moving(&self, starts: Span) -> Result<Option<Span>> {
        Ok(self.all("last_moving", starts, &[], span)?.pop())
    }
}

fn span(row: &mut Row) -> Result<Span> {
    Span::history(row.get::<Time>()?.0, row.get::<Time>()?.0)
}
