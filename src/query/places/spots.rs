//! Ranks weighted points by their place: the heaviest square, then the heaviest of what is left,
//! and so on.
//!
//! The points are sorted into rows no higher than a square, and each row into cells no wider than a
//! square. A square whose lowest point is in a cell lies within that cell's neighbourhood. A heap
//! holds an upper bound on the weight for each cell. Weights only fall as points are taken, so a
//! bound is only recomputed when it comes to the top.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::heaviest::{Member, Search};
use crate::Poll;
use crate::calendar::{Clock, Micros};
use crate::error::{Error, Result, collect, filled, push};
use crate::geometry::{Gauge, Point, Rect, least, longitude};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub point: Point,
    pub weight: Micros,
    /// The index of its rank in the result.
    pub row: u32,
}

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
        if spot.weight < 0 {
            let duration = Clock(spot.weight);
            return Err(Error::parameter(format!("duration must not be negative, not {duration}")));
        }
        self.total = self.total.checked_add(spot.weight).ok_or_else(|| {
            Error::parameter("the durations of one partition add up to more than 292000 years")
        })?;
        let Point { x, y } =
            longitude::beside(spot.point, Point::default(), self.settings.is_lonlat());
        // Adding 0 turns -0 into 0, so that both are one position.
        spot.point = Point { x: x + 0.0, y: y + 0.0 };
        push(&mut self.spots, spot)
    }

    /// For each of `rows` rows, the rank of its place, from 1. It is 0 for a row that has no spot,
    /// or is in none of the first `count` places.
    pub fn ranks(self, rows: usize, count: usize, poll: Poll) -> Result<Vec<u32>> {
        let grid = Grid::new(self.spots, Gauge::new(&self.settings), poll)?;
        let (mut ranks, mut members, mut search) =
            (filled(0, rows)?, Vec::new(), Search::default());
        let mut heap = BinaryHeap::from(collect((0..grid.cells.len()).map(|cell| {
            poll();
            grid.gather(cell, &ranks, &mut members)?;
            // Near a pole a neighbourhood holds a point more than once.
            let bound = members.iter().fold(0, |sum: Micros, m| sum.saturating_add(m.weight));
            Ok((bound, Reverse(cell)))
        }))?);
        let mut rank = 0;
        while rank < count
            && let Some((bound, Reverse(cell))) = heap.pop()
        {
            poll();
            let Some(room) = grid.gather(cell, &ranks, &mut members)? else { continue };
            // Points without weight need a place too. For those, the square with the most points
            // wins.
            let is_weightless = members.iter().all(|member| member.weight == 0);
            members.iter_mut().for_each(|member| member.weight += i64::from(is_weightless));
            let weight =
                search.keep_heaviest(&mut members, room, poll)? * i64::from(!is_weightless);
            if weight == bound {
                rank += 1;
                members.iter().for_each(|member| ranks[member.number as usize] = rank as u32);
            }
            heap.push((weight, Reverse(cell)));
        }
        Ok(ranks)
    }
}

struct Row {
    spots: Range<usize>,
    /// The width and height of a square that starts in this row, and may reach into the next.
    room: Point,
    top: f64,
}

struct Grid {
    /// By row, and then by x.
    spots: Vec<Spot>,
    rows: Vec<Row>,
    /// For each cell, its row and its range in `spots`.
    cells: Vec<(u32, Range<u32>)>,
    is_lonlat: bool,
}

impl Grid {
    fn new(mut spots: Vec<Spot>, gauge: Gauge, poll: Poll) -> Result<Self> {
        spots.sort_unstable_by(|a, b| a.point.y.total_cmp(&b.point.y));
        let (mut rows, mut cells, mut start) = (Vec::new(), Vec::new(), 0);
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
                push(&mut cells, (rows.len() as u32, first as u32..last as u32))?;
                first = last;
            }
            push(&mut rows, Row { spots: start..end, room, top })?;
            start = end;
        }
        Ok(Self { spots, rows, cells, is_lonlat: gauge.is_lonlat() })
    }

    /// Lists the unranked spots in a cell's neighbourhood, and gives the size of a square there.
    /// `None` if the cell itself has no unranked spot left.
    fn gather(
        &self,
        cell: usize,
        ranks: &[u32],
        members: &mut Vec<Member>,
    ) -> Result<Option<Point>> {
        let (number, own) = &self.cells[cell];
        let own = &self.spots[own.start as usize..own.end as usize];
        let is_free = |spot: &&Spot| ranks[spot.row as usize] == 0;
        let (Some(first), Some(last)) = (own.iter().find(is_free), own.iter().rfind(is_free))
        else {
            return Ok(None);
        };
        let (left, right, Row { room, top, .. }) =
            (first.point.x, last.point.x, &self.rows[*number as usize]);
        let wraps = self.is_lonlat && (left - room.x <= -180.0 || right + room.x >= 180.0);
        let shifts = [0.0, -longitude::TURN, longitude::TURN];
        members.clear();
        for row in self.rows[*number as usize..].iter().take(2) {
            let spots = &self.spots[row.spots.clone()];
            for east in &shifts[..if wraps { 3 } else { 1 }] {
                let start = spots.partition_point(|spot| left - (spot.point.x + east) > room.x);
                let near = spots[start..]
                    .iter()
                    .take_while(|spot| (spot.point.x + east) - right <= room.x);
                for spot in near.filter(is_free).filter(|spot| spot.point.y - top <= room.y) {
                    push(
                        members,
                        Member {
                            point: spot.point.shifted(*east),
                            weight: spot.weight,
                            number: spot.row,
                        },
                    )?;
                }
            }
        }
        Ok(Some(*room))
    }
}
