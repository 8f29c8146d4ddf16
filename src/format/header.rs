//! The header: what a value says of itself.

use serde::{Deserialize, Serialize};

use super::page::{Address, Location, Tree};
use crate::MAX_FIXES;
use crate::calendar::{FINITE, Micros};
use crate::error::{Error, Result};
use crate::geometry::{Rect, Span, longitude};
use crate::settings::{Method, Settings};

/// The version that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = 4;

/// The sizes of a value's pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// Edges in a leaf, and spans in a page of peaks or tables.
    pub leaf: usize,
    /// Entries in a node.
    pub fan: usize,
}

/// A million fixes need a root and one level of nodes.
impl Default for Shape {
    fn default() -> Self {
        Self { leaf: 128, fan: 96 }
    }
}

impl Shape {
    /// The root of a tree over `leaves` leaves.
    pub(super) fn root(&self, tree: Tree, leaves: usize, location: Location) -> Address {
        let level = (0..).find(|&level| self.width(leaves, level) <= 1).unwrap_or(0);
        Address { tree, level, index: 0, location }
    }

    /// The pages at a level. Leaves are level 0.
    fn width(&self, leaves: usize, level: u8) -> usize {
        (0..level).fold(leaves, |width, _| width.div_ceil(self.fan))
    }

    /// The number of a node's entries.
    pub(super) fn children(&self, leaves: usize, node: Address) -> usize {
        (self.width(leaves, node.level - 1) - node.index as usize * self.fan).min(self.fan)
    }

    /// The items of leaf `index`, of `items` in all.
    pub(super) fn items(&self, items: usize, index: u32) -> usize {
        (items - index as usize * self.leaf).min(self.leaf)
    }
}

/// Later releases may add optional fields. Readers skip those they do not know.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    /// It is stored before the CBOR, not in it.
    #[serde(skip)]
    pub version: u16,
    pub settings: Settings,
    /// Those of the path, as are the times and the extent.
    pub fixes: usize,
    pub start: Micros,
    pub end: Micros,
    /// With longitudes unwrapped from the first fix on.
    pub extent: Rect,
    /// Whether any edge is a gap.
    pub gaps: bool,
    pub shape: Shape,
    /// The length of all pages.
    pub(super) body: usize,
    pub(super) root: Location,
    /// The exact method's number of peaks, and the root of their tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) peaks: Option<(usize, Location)>,
    /// The offset of the approximate method's directory.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) tables: Option<u32>,
    /// The number of strays and the offset of their pages, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) strays: Option<(usize, u32)>,
}

impl Header {
    pub fn span(&self) -> Span {
        Span::new(self.start, self.end)
    }

    /// The extent as users see it. On lon/lat its west side is in [-180, 180),
    /// and it runs past 180 if the path crosses the antimeridian.
    pub fn extent_on_map(&self) -> Rect {
        let Rect { min, max } = self.extent;
        match self.settings.is_lonlat() {
            true if max.x - min.x >= longitude::TURN => Rect::from([-180.0, min.y, 180.0, max.y]),
            true => self.extent.shifted(longitude::normalising_shift(min.x)),
            false => self.extent,
        }
    }

    pub fn peak_count(&self) -> usize {
        self.peaks.map_or(0, |(count, _)| count)
    }

    pub fn stray_count(&self) -> usize {
        self.strays.map_or(0, |(count, _)| count)
    }

    pub(super) fn leaves(&self) -> usize {
        (self.fixes - 1).div_ceil(self.shape.leaf).max(1)
    }

    pub(super) fn validate(&self, body: usize) -> Result<()> {
        self.settings.validated().map_err(|error| Error::damaged(error.to_string()))?;
        if self.body != body {
            let expected = self.body;
            return Err(Error::damaged(format!(
                "it has {body} bytes of pages instead of {expected}"
            )));
        }
        let times = FINITE.contains(&self.start)
            && FINITE.contains(&self.end)
            && self.end.checked_sub(self.start).is_some_and(|d| d >= 0);
        let index = match self.settings.method {
            Method::Exact => (1..=2 * MAX_FIXES).contains(&self.peak_count()),
            Method::Approximate => self.tables.is_some(),
        };
        let shape = (2..=1024).contains(&self.shape.leaf) && (2..=512).contains(&self.shape.fan);
        let most_strays =
            self.settings.max_speed.map_or(0, |_| MAX_FIXES.saturating_sub(self.fixes));
        let faults = [
            ((1..=MAX_FIXES).contains(&self.fixes), "number of fixes"),
            (times, "time span"),
            (self.is_possible(&self.extent, self.fixes), "extent"),
            (shape, "page size"),
            (index, "index"),
            (self.stray_count() <= most_strays, "number of strays"),
        ];
        match faults.iter().find(|(sound, _)| !sound) {
            Some((_, field)) => {
                Err(Error::damaged(format!("its header has an impossible {field}")))
            }
            None => Ok(()),
        }
    }

    /// Whether a run of this value's fixes, `edges` long, could have this box.
    pub(super) fn is_possible(&self, rect: &Rect, edges: usize) -> bool {
        let far = 180.0 * (MAX_FIXES + 2) as f64;
        let globe = Rect::from([-far, -90.0, far, 90.0]);
        let on_globe = || globe.contains(rect) && rect.width() <= 180.0 * edges as f64 + 1.0;
        rect.is_proper() && (!self.settings.is_lonlat() || on_globe())
    }
}
