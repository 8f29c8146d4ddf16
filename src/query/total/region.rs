//! Regions: boxes of centres of the smaller square.

use crate::geometry::{Gauge, Point, Rect, least, most};
use crate::settings::Settings;

/// The search uses this much of the tolerance, and leaves the rest to rounding.
const TOLERANCE_USED: f64 = 0.95;

pub struct Scales {
    pub full: Gauge,
    small: Gauge,
    /// The difference between the full and the smaller side. A region of this size is not split.
    finest: Gauge,
    /// `side × (1 - tolerance)`, as a share of the smaller side.
    promised: f64,
}

impl Scales {
    pub fn new(settings: Settings, tolerance: f64) -> Self {
        let gauge = |share: f64| {
            let side = settings.side * share;
            Gauge::new(&Settings { side, ..settings })
        };
        let used = tolerance * TOLERANCE_USED;
        Self {
            full: gauge(1.0),
            small: gauge(1.0 - used),
            finest: gauge(used),
            promised: (1.0 - tolerance) / (1.0 - used),
        }
    }

    pub fn region(&self, centres: Rect) -> Region {
        let (least_half, most_half) = self.small.half_sizes(&centres);
        Region {
            centres,
            reach: centres.grown(most_half),
            core: Rect::from([
                centres.max.x - least_half.x,
                centres.max.y - least_half.y,
                centres.min.x + least_half.x,
                centres.min.y + least_half.y,
            ]),
            promised_half: Point {
                x: least_half.x * self.promised,
                y: least_half.y * self.promised,
            },
            size: Point { x: 2.0 * most_half.x, y: 2.0 * most_half.y },
        }
    }

    /// Splits a region in two, with the half nearer to `busiest` last. `None` once a full square in
    /// its middle holds all of its smaller squares.
    pub fn halves(&self, centres: Rect, busiest: Point) -> Option<[Rect; 2]> {
        let room = self.finest.room(&centres);
        if centres.is_within(room) {
            return None;
        }
        let (mut low, mut high) = (centres, centres);
        let cut = |low_end: &mut f64, high_start: &mut f64, busiest: f64| {
            let middle = least(high_start.midpoint(*low_end), low_end.next_down());
            (*low_end, *high_start) = (middle, middle.next_up());
            busiest <= middle
        };
        let is_wide = centres.height() <= room.y
            || (centres.width() > room.x && centres.width() / room.x * room.y >= centres.height());
        let low_is_busier = if is_wide {
            cut(&mut low.max.x, &mut high.min.x, busiest.x)
        } else {
            cut(&mut low.max.y, &mut high.min.y, busiest.y)
        };
        Some(if low_is_busier { [high, low] } else { [low, high] })
    }
}

pub struct Region {
    pub centres: Rect,
    /// The union of its squares.
    pub reach: Rect,
    /// The part that all its squares share. It is empty if the region is large.
    pub core: Rect,
    /// The largest width and height of its squares.
    pub size: Point,
    promised_half: Point,
}

impl Region {
    /// The centres that are worth trying if everything within reach lies in `content`. A square
    /// that sticks out of `content` on one side loses nothing by moving in. It moves only as far as
    /// a square of the promised side would. Otherwise the outermost position would lie exactly on
    /// the border, where rounding could lose it.
    pub fn cropped(&self, content: &Rect) -> Rect {
        let Self { centres, promised_half: half, .. } = self;
        let min = centres.clamp(Point { x: content.min.x + half.x, y: content.min.y + half.y });
        let max = Point {
            x: most(least(content.max.x - half.x, centres.max.x), min.x),
            y: most(least(content.max.y - half.y, centres.max.y), min.y),
        };
        Rect { min, max }
    }
}
