//! One object's rows in a fleet's tables, as the questions read them.

use std::cell::RefCell;
use std::rc::Rc;

use super::handle::Fleet;
use super::statements::{Blank, fill};
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, collect, copied, push};
use crate::fleet::Setup;
use crate::fleet::chunk::Figures;
use crate::fleet::questions::{self, Ahead, Bound, Keyed, Known, Packed, Records, Track};
use crate::geometry::{Fix, Rect, Span};
use crate::pg::server::database::{Anchor, Parameter, Placed, Planning, Row, altered};
use crate::pg::server::{During, Elapsed, Time};
use crate::query::{Part, State};

/// A question also reads the few fixes on each side of its window, which mostly lie within this.
const MARGIN: Micros = 20 * MINUTE;
/// Another server sends all the chunks of a span, so it is only asked where this many count as few.
const FEWEST_FETCHED: usize = 16;

/// A fleet that one place in one statement asks.
pub struct Asked {
    pub fleet: Fleet,
    pub setup: Setup,
    is_foreign: bool,
    chunks: RefCell<Fetched<Rc<Packed>>>,
    rows: RefCell<Fetched<questions::Row>>,
    strays: RefCell<Fetched<Fix>>,
}

/// The first argument of a function that is called for each object. It looks the fleet up once.
pub type Fleetwide<'call> = Placed<'call, Anchor>;

impl Asked {
    pub fn new(anchor: Anchor) -> Result<Self> {
        let fleet = Fleet::for_reading(anchor)?;
        Ok(Self::with_setup(fleet.arguments()?.setup, fleet))
    }

    pub fn with_setup(setup: Setup, fleet: Fleet) -> Self {
        let is_foreign = fleet.is_foreign();
        let (chunks, rows, strays) = (Fetched::new(), Fetched::new(), Fetched::new());
        Self { fleet, setup, is_foreign, chunks, rows, strays }
    }

    /// The quickest column from which to read a chunk.
    pub fn value(&self) -> Blank<'static> {
        ("value", if self.is_foreign { "bytes" } else { "traj" })
    }

    /// `span` goes from the object's first fix to its last. `window` is what other objects are likely
    /// to be asked about too.
    pub fn track(self: &Rc<Self>, number: i32, span: Span, window: Span) -> Result<Track> {
        Ok(Track {
            span: Span::history(span.start, span.end)?,
            ..self.chunks(number, window, None)
        })
    }

    /// A track for a question that reads only chunks, and perhaps only those that meet an `area`.
    pub fn chunks(self: &Rc<Self>, number: i32, window: Span, area: Option<Rect>) -> Track {
        let window =
            Span::new(window.start.saturating_sub(MARGIN), window.end.saturating_add(MARGIN));
        let records = Rc::new(Stored { asked: Rc::clone(self), number, window, area });
        Track { records, span: Span::ALWAYS, setup: self.setup }
    }
}

/// A row of one of the tables.
trait Record: Clone {
    /// Its table, and the column of its start.
    const TABLE: [&str; 2];
    /// Its object, its start and its end, and then what `read` takes.
    const COLUMNS: &str;
    /// The statement that reads it for many objects.
    const AHEAD: &str;
    /// So many take about 15 MB.
    const MOST_AHEAD: usize;

    fn read(span: Span, row: &mut Row) -> Result<Self>;
}

/// What has been read of one table: last for one object, and last for many.
struct Fetched<T> {
    own: Known<T>,
    ahead: Ahead<T>,
}

impl<T: Record> Fetched<T> {
    fn new() -> RefCell<Self> {
        RefCell::new(Self { own: Known::default(), ahead: Ahead::new(T::MOST_AHEAD) })
    }
}

struct Stored {
    asked: Rc<Asked>,
    number: i32,
    window: Span,
    area: Option<Rect>,
}

impl Stored {
    /// Runs a statement that takes an object, a span, and `more`, until `is_enough` says so.
    fn query<T>(
        &self,
        (name, blanks): (&str, &[Blank]),
        (object, span): (i32, Span),
        more: &[&dyn Parameter],
        read: impl Fn(&mut Row) -> Result<T>,
        is_enough: impl Fn(&[T]) -> bool,
    ) -> Result<Vec<T>> {
        let (start, end) = (Time::bound(span.start), Time::bound(span.end));
        let parameters = [&[&object as &dyn Parameter, &start, &end], more].concat();
        let (fleet, mut all) = (&self.asked.fleet, Vec::new());
        let query = fleet.query_with(name, blanks, &parameters, Planning::Once);
        fleet
            .by_index(|| query.until(|row| push(&mut all, read(row)?).map(|()| is_enough(&all))))?;
        Ok(all)
    }

    fn records<T: Record>(
        &self,
        name: &str,
        of: (i32, Span),
        more: &[&dyn Parameter],
        is_enough: impl Fn(&[Keyed<T>]) -> bool,
    ) -> Result<Vec<Keyed<T>>> {
        let ([table, start], columns) = (T::TABLE, fill(T::COLUMNS, &[&[self.asked.value()]]));
        let blanks = [("table", table), ("start", start), ("columns", &columns)];
        let read = |row: &mut Row| {
            let (object, span) = (row.get()?, span(row)?);
            Ok((object, span, T::read(span, row)?))
        };
        self.query((name, &blanks), of, more, read, is_enough)
    }

    /// The records over `span`, unless they seem to be `count` or more. Going back from its end
    /// takes one descent of the index, where going forward takes two.
    fn backward<T: Record>(&self, span: Span, count: usize) -> Result<Option<Vec<Keyed<T>>>> {
        let is_whole = |found: &[Keyed<T>]| found.last().is_none_or(|it| it.1.start <= span.start);
        let are_many = |found: &[Keyed<T>]| {
            let (start, end) = (found[found.len() - 1].1.start as f64, found[0].1.end as f64);
            found.len() as f64 >= count as f64 * (end - start) / (end - span.start as f64)
        };
        let (of, limit) = ((self.number, span), i64::try_from(count).ok());
        let mut found =
            self.records("records_back", of, &[&limit], |it| is_whole(it) || are_many(it))?;
        let has_all = is_whole(&found) || !are_many(&found);
        found.reverse();
        Ok(has_all.then_some(found))
    }

    fn over<T: Record>(
        &self,
        table: &RefCell<Fetched<T>>,
        span: Span,
        count: usize,
    ) -> Result<Vec<T>> {
        if let Some(found) = self.at_hand(table, span, count)? {
            return Ok(found);
        }
        // postgres_fdw may keep a limit to itself, and fetch that many in any case.
        let (most, all) = match self.asked.is_foreign {
            true => (count.max(T::MOST_AHEAD), None),
            false => (count, self.backward(span, count)?),
        };
        let (of, limit) = ((self.number, span), i64::try_from(most).ok());
        let records =
            all.map_or_else(|| self.records("records_over", of, &[&limit], |_| false), Ok)?;
        if count == usize::MAX {
            return Ok(records.into_iter().map(|(.., record)| record).collect());
        }
        let end = records.get(most - 1).map_or(span.end, |last| last.1.start.max(span.start));
        let found = collect(records.iter().take(count).map(|(.., record)| Ok(T::clone(record))));
        table.borrow_mut().own = Known::of(self.number, Span::new(span.start, end), records);
        found
    }

    fn at_hand<T: Record>(
        &self,
        table: &RefCell<Fetched<T>>,
        span: Span,
        count: usize,
    ) -> Result<Option<Vec<T>>> {
        let Fetched { own, ahead } = &mut *table.borrow_mut();
        if let found @ Some(_) = ahead.known.over(self.number, span, count)? {
            ahead.spared += 1;
            return Ok(found);
        }
        let found = own.over(self.number, span, count)?;
        if found.is_some() || !self.asked.is_foreign {
            return Ok(found);
        }
        let name = if self.area.is_some() { "chunks_ahead_in" } else { T::AHEAD };
        ahead.miss((self.number, span), (self.window, self.area.is_some()), |objects, span| {
            let more: &[&dyn Parameter] =
                &[&(T::MOST_AHEAD as i64), &objects.end, &During::bound(span), &self.area];
            self.records(name, (objects.start, span), more, |_| false)
        })?;
        ahead.known.over(self.number, span, count)
    }
}

impl Records for Stored {
    fn chunks_over(&self, span: Span, count: usize) -> Result<Vec<Rc<Packed>>> {
        self.over(&self.asked.chunks, span, count)
    }

    fn few_chunks(&self, span: Span, few: usize) -> Result<Option<Vec<Rc<Packed>>>> {
        let table = &self.asked.chunks;
        if self.asked.is_foreign {
            if few >= FEWEST_FETCHED {
                self.over(table, span, few)?;
            }
        } else if few > 1
            && self.at_hand(table, span, usize::MAX)?.is_none()
            && let Some(all) = self.backward(span, few)?
        {
            table.borrow_mut().own = Known::of(self.number, span, all);
        }
        self.at_hand(table, span, usize::MAX)
    }

    fn rows_over(&self, span: Span) -> Result<Vec<questions::Row>> {
        self.over(&self.asked.rows, span, usize::MAX)
    }

    fn strays_in(&self, span: Span) -> Result<Vec<Fix>> {
        let mut strays = self.over(&self.asked.strays, span, usize::MAX)?;
        strays.retain(|stray| span.holds(stray.t));
        Ok(strays)
    }

    fn bounds_over(&self, over: Span, least: Micros, count: usize) -> Result<Vec<Bound>> {
        self.query(
            ("bounds_over", &[]),
            (self.number, over),
            &[&(count as i64), &Elapsed(least)],
            |row| Ok(Bound { chunk: span(row)?, longest_stay: row.elapsed()? }),
            |_| false,
        )
    }

    fn last_moving(&self, starts: Span) -> Result<Option<Span>> {
        Ok(self.query(("last_moving", &[]), (self.number, starts), &[], span, |_| true)?.pop())
    }
}

impl Record for Rc<Packed> {
    const TABLE: [&str; 2] = ["visible_chunks", "start_time"];
    const COLUMNS: &str = "object, start_time, end_time, fixes::integer, extent, mean, has_gap, longest_stay, @value@";
    const AHEAD: &str = "chunks_ahead";
    const MOST_AHEAD: usize = 10_000;

    fn read(span: Span, row: &mut Row) -> Result<Self> {
        let figures = Figures {
            span,
            fixes: row.get::<i32>()? as usize,
            extent: row.get()?,
            mean: row.get()?,
            has_gap: row.get()?,
            longest_stay: row.nullable()?.map(|Elapsed(length)| length),
        };
        Ok(Rc::new(Packed { figures, value: value(row)? }))
    }
}

impl Record for questions::Row {
    const TABLE: [&str; 2] = ["timeline_rows", "start_time"];
    const COLUMNS: &str = "object, start_time, end_time, x, y, distance, max_speed, fixes, silence, \
        assumed, complete, key, settled";
    const AHEAD: &str = "rows_ahead";
    const MOST_AHEAD: usize = 80_000;

    fn read(span: Span, row: &mut Row) -> Result<Self> {
        let (mean, travel) = (row.point()?, row.nullable()?.zip(row.nullable()?));
        let kind = mean.map(|_| State::Stop).or(travel.map(|_| State::Trip)).unwrap_or(State::Gap);
        let (distance, max_speed) = travel.unwrap_or_default();
        let part = Part {
            fixes: row.get::<i64>()? as u64,
            silence: row.elapsed()?,
            assumed: row.elapsed()?,
            mean: mean.unwrap_or_default(),
            distance,
            max_speed,
            is_open: [row.nullable()? != Some(true); 2],
            ..Part::blank(kind, span)
        };
        Ok(Self { part, key: Some(row.get()?), is_settled: row.get()? })
    }
}

impl Record for Fix {
    const TABLE: [&str; 2] = ["strays", "t"];
    const COLUMNS: &str = "object, t, t, x, y";
    const AHEAD: &str = "strays_ahead";
    const MOST_AHEAD: usize = 300_000;

    fn read(span: Span, row: &mut Row) -> Result<Self> {
        Ok(Self { t: span.start, x: row.get()?, y: row.get()? })
    }
}

pub fn value(row: &mut Row) -> Result<Vec<u8>> {
    row.bytes(copied)?.ok_or_else(altered)?
}

pub fn span(row: &mut Row) -> Result<Span> {
    Span::history(row.get::<Time>()?.0, row.get::<Time>()?.0)
}
