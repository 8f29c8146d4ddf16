//! Ranks weighted points by their place: the heaviest square, then the heaviest of what is left,
//! and so on. A later square that overlaps the first square of a place joins that place.
//!
//! The points are sorted into bands no higher than a square, and each band into cells no wider than a
//! square. A square whose lowest point is in a cell lies within that cell's neighbourhood. A heap
//! holds an upper bound on the weight for each cell. Weights only fall as points are taken, so a
//! bound is only recomputed when it comes to the top.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::heaviest::{Spot, keep_heaviest};
use crate::calendar::Micros;
use crate::error::{Error, Result, collect, filled, push};
use crate::geometry::{Gauge, Point, Rect, least, longitude};
use crate::poll;
use crate::query::joining::require_not_negative;
use crate::settings::Settings;

pub struct Spots {
    pub settings: Settings,
    spots: Vec<Spot>,
    total: Micros,
}

impl Spots {
    /// `settings` must be valid.
    pub fn new(settings: Settings) -> Self {
        Self { settings, spots: Vec::new(), total: 0 }
    }

    pub fn add(&mut self, mut spot: Spot) -> Result<()> {
        spot.point.require_usable(self.settings.is_lonlat())?;
        require_not_negative(spot.weight, "duration")?;
        self.total = self.total.checked_add(spot.weight).ok_or_else(|| {
            Error::parameter("the durations of one partition add up to more than 292000 years")
        })?;
        let Point { x, y } =
            longitude::beside(spot.point, Point::default(), self.settings.is_lonlat());
        // Adding 0 turns -0 into 0, so that both are one position.
        spot.point = Point { x: x + 0.0, y: y + 0.0 };
        push(&mut self.spots, spot)
    }

    /// For each of `rows` rows, the rank of its place, from 1, and the box of each place's squares.
    /// The rank is 0 for a row that has no spot, or is in none of the first `count` places.
    pub fn ranks(self, rows: usize, count: usize) -> Result<(Vec<u32>, Vec<Rect>)> {
        let gauge = Gauge::new(&self.settings);
        let grid = Grid::new(self.spots, gauge)?;
        // Until all places are known, they are numbered in the order in which they are found.
        let (mut ranks, mut places) = (filled(0, rows)?, Vec::<Cluster>::new());
        let mut members = Vec::new();
        let mut heap = BinaryHeap::from(collect((0..grid.cells.len()).map(|cell| {
            poll();
            grid.gather(cell, &ranks, &mut members)?;
            // Near a pole a neighbourhood holds a point more than once.
            let bound = members.iter().fold(0, |sum: Micros, m| sum.saturating_add(m.weight));
            Ok((bound, Reverse(cell)))
        }))?);
        while let Some((bound, Reverse(cell))) = heap.pop() {
            poll();
            let Some(room) = grid.gather(cell, &ranks, &mut members)? else { continue };
            // Points without weight need a place too. For those, the square with the most points
            // wins.
            let is_weightless = members.iter().all(|member| member.weight == 0);
            members.iter_mut().for_each(|member| member.weight += i64::from(is_weightless));
            let weight = keep_heaviest(&mut members, room)? * i64::from(!is_weightless);
            if weight == bound {
                let rect = members.iter().fold(Rect::EMPTY, |rect, member| rect.with(member.point));
                let square = gauge.square_around(&rect);
                let known = grid.place_to_join(cell, square, &ranks, &places)?;
                let number = known.unwrap_or(places.len());
                if known.is_none() {
                    push(&mut places, Cluster { first: square, cover: square, weight: 0 })?;
                }
                let place = &mut places[number];
                place.cover =
                    place.cover.union(beside(square, place.first.centre(), grid.is_lonlat));
                place.weight += weight;
                members.iter().for_each(|member| ranks[member.row as usize] = number as u32 + 1);
            }
            if grid.free(cell, &ranks).next().is_some() {
                heap.push((weight, Reverse(cell)));
            }
        }
        let mut order = collect((0..places.len()).map(Ok))?;
        order.sort_unstable_by_key(|&number| (Reverse(places[number].weight), number));
        order.truncate(count);
        let mut rank_of = filled(0, places.len() + 1)?;
        order.iter().zip(1..).for_each(|(&number, rank)| rank_of[number + 1] = rank);
        ranks.iter_mut().for_each(|rank| *rank = rank_of[*rank as usize]);
        Ok((ranks, collect(order.iter().map(|&number| Ok(places[number].cover)))?))
    }
}

/// The squares of a place so far.
struct Cluster {
    first: Rect,
    cover: Rect,
    weight: Micros,
}

/// `rect`, moved by whole turns to lie near `point`.
fn beside(rect: Rect, point: Point, lonlat: bool) -> Rect {
    let turns = if lonlat { longitude::turns_between(point.x, rect.centre().x) } else { 0 };
    rect.shifted(longitude::degrees(turns))
}

struct Band {
    spots: Range<usize>,
    /// The width and height of a square that starts in this band, and may reach into the next.
    room: Point,
    bottom: f64,
    top: f64,
}

struct Grid {
    /// By band, and then by x.
    spots: Vec<Spot>,
    bands: Vec<Band>,
    /// For each cell, its band and its range in `spots`.
    cells: Vec<(u32, Range<u32>)>,
    is_lonlat: bool,
}

impl Grid {
    fn new(mut spots: Vec<Spot>, gauge: Gauge) -> Result<Self> {
        spots.sort_unstable_by(|a, b| a.point.y.total_cmp(&b.point.y));
        let (mut bands, mut cells, mut start) = (Vec::new(), Vec::new(), 0);
        let band = |low: f64, high: f64| Rect::from([0.0, low, 0.0, high]);
        while let Some(bottom) = spots.get(start).map(|spot| spot.point.y) {
            poll();
            let fitting = |low: f64, spots: &[Spot]| {
                spots.partition_point(|spot| gauge.fits(&band(low, spot.point.y)))
            };
            let end = start + fitting(bottom, &spots[start..]);
            let top = spots[end - 1].point.y;
            let highest = spots[end + fitting(top, &spots[end..]) - 1].point.y;
            let mut room = gauge.room(&band(bottom, highest));
            if gauge.is_lonlat() {
                // A square as wide as the earth would hold a point twice.
                room.x = least(room.x, longitude::TURN - 1e-9);
            }
            spots[start..end].sort_unstable_by(|a, b| a.point.x.total_cmp(&b.point.x));
            let mut first = start;
            while first < end {
                let left = spots[first].point.x;
                let last =
                    first + spots[first..end].partition_point(|spot| spot.point.x - left <= room.x);
                push(&mut cells, (bands.len() as u32, first as u32..last as u32))?;
                first = last;
            }
            push(&mut bands, Band { spots: start..end, room, bottom, top })?;
            start = end;
        }
        Ok(Self { spots, bands, cells, is_lonlat: gauge.is_lonlat() })
    }

    /// The unranked spots of a cell, by x.
    fn free(&self, cell: usize, ranks: &[u32]) -> impl DoubleEndedIterator<Item = &Spot> {
        let own = &self.cells[cell].1;
        let own = &self.spots[own.start as usize..own.end as usize];
        own.iter().filter(|spot| ranks[spot.row as usize] == 0)
    }

    /// Lists the unranked spots in a cell's neighbourhood, and gives the size of a square there.
    /// `None` if the cell itself has no unranked spot left.
    fn gather(&self, cell: usize, ranks: &[u32], members: &mut Vec<Spot>) -> Result<Option<Point>> {
        let (number, mut own) = (self.cells[cell].0 as usize, self.free(cell, ranks));
        let Some(first) = own.next() else { return Ok(None) };
        let across = [first, own.next_back().unwrap_or(first)].map(|spot| spot.point.x);
        let Band { room, top, .. } = self.bands[number];
        members.clear();
        self.near(self.bands[number..].iter().take(2), across, room.x, |spot, east| {
            if ranks[spot.row as usize] == 0 && spot.point.y - top <= room.y {
                push(members, Spot { point: spot.point.shifted(east), ..*spot })?;
            }
            Ok(())
        })?;
        Ok(Some(room))
    }

    /// The earliest place whose first square overlaps `square`, which was found from `cell`. The
    /// spots of two such squares are within two sides of each other.
    fn place_to_join(
        &self,
        cell: usize,
        square: Rect,
        numbers: &[u32],
        places: &[Cluster],
    ) -> Result<Option<usize>> {
        let (band, mut earliest) = (self.cells[cell].0 as usize, None);
        let bands = self.bands[band.saturating_sub(3)..self.bands.len().min(band + 5)].iter();
        // The margin allows for the height of a square, which in degrees changes with the latitude.
        let bands = bands.filter(|band| {
            (square.min.y - band.top).max(band.bottom - square.max.y) <= 1.02 * band.room.y
        });
        let overlaps = |&number: &usize| {
            let Rect { min, max } = beside(places[number].first, square.centre(), self.is_lonlat);
            min.x < square.max.x
                && square.min.x < max.x
                && min.y < square.max.y
                && square.min.y < max.y
        };
        self.near(bands, [square.min.x, square.max.x], 2.0 * square.width(), |spot, _| {
            let number = (numbers[spot.row as usize] as usize).checked_sub(1);
            earliest = number.filter(overlaps).into_iter().chain(earliest).min();
            Ok(())
        })?;
        Ok(earliest)
    }

    /// Calls `see` with each spot of `bands` whose x is within `reach` of a range, and the turn that
    /// puts it there.
    fn near<'a>(
        &self,
        bands: impl Iterator<Item = &'a Band>,
        [left, right]: [f64; 2],
        reach: f64,
        mut see: impl FnMut(&Spot, f64) -> Result<()>,
    ) -> Result<()> {
        let wraps = self.is_lonlat && (left - reach <= -180.0 || right + reach >= 180.0);
        for band in bands {
            let spots = &self.spots[band.spots.clone()];
            for &east in &[0.0, -longitude::TURN, longitude::TURN][..if wraps { 3 } else { 1 }] {
                let start = spots.partition_point(|spot| left - (spot.point.x + east) > reach);
                let is_near = |spot: &&Spot| (spot.point.x + east) - right <= reach;
                spots[start..].iter().take_while(is_near).try_for_each(|spot| see(spot, east))?;
            }
        }
        Ok(())
    }
}
