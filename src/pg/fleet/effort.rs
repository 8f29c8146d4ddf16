//! What a refresh has done so far, and how much it may do next.

use crate::geometry::Span;

/// An object's first step reads this many rows, so that even a short timeout lets it commit.
/// Each further one reads twice as many, up to the second number, which bounds the memory.
pub const ROWS_IN_A_STEP: (usize, usize) = (1 << 15, 1 << 18);
/// The same for the groups of objects that read together.
const ROWS_IN_A_GROUP: (usize, usize) = (1 << 17, 2_750_000);
/// A step with fewer rows leads no group.
const FEWEST_ROWS: usize = 512;
/// A long backlog is read in rounds of about this many rows, which the objects share. In a table
/// that lies in time order, they then read the same pages while those are still in memory.
const ROWS_IN_A_ROUND: usize = 1 << 25;
/// Below this, a step's fixed cost would outweigh its rows.
const LEAST_SHARE: usize = 1 << 10;
/// How often a refresh halves a span that fails, to find the rows that are at fault.
const MOST_SPLITS: usize = 2000;
const MOST_SPLITS_OF_ONE: usize = 200;

#[derive(Default)]
pub struct Effort {
    pub ticket: i64,
    pub steps: usize,
    pub rows: usize,
    pub groups: Groups,
    splits: usize,
    /// How many rows each object reads in this round.
    share: usize,
    last: Turn,
}

/// What the steps in a row on one object have done.
#[derive(Default)]
struct Turn {
    object: i32,
    /// Those that left a part of their entry.
    full_steps: u32,
    rows: usize,
    splits: usize,
}

impl Effort {
    pub fn new(ticket: i64) -> Self {
        Self { ticket, ..Self::default() }
    }

    pub fn begin_round(&mut self, objects: usize) {
        (self.share, self.last.rows) = (LEAST_SHARE.max(ROWS_IN_A_ROUND / objects.max(1)), 0);
        self.groups.pause = if objects < 3 { usize::MAX } else { 0 };
    }

    pub fn turn_to(&mut self, object: i32) {
        if self.last.object != object {
            self.last = Turn { object, ..Turn::default() };
        }
    }

    /// How many rows the next step reads.
    pub fn limit(&self) -> usize {
        doubled(ROWS_IN_A_STEP, self.last.full_steps).min(self.share)
    }

    /// Notes a step that has read `rows`. It is cut if it left a part of its entry.
    pub fn note_step(&mut self, rows: usize, is_cut: bool) {
        self.rows += rows;
        self.last.rows += if is_cut { self.limit() } else { rows };
        self.last.full_steps += u32::from(is_cut);
    }

    pub fn has_read_share(&self) -> bool {
        self.last.rows >= self.share
    }

    pub fn may_split(&self) -> bool {
        self.splits < MOST_SPLITS && self.last.splits < MOST_SPLITS_OF_ONE
    }

    pub fn note_split(&mut self) {
        (self.splits, self.last.splits) = (self.splits + 1, self.last.splits + 1);
    }
}

/// What a step has read.
#[derive(Clone, Copy)]
pub struct Lead {
    pub span: Span,
    pub rows: usize,
    pub is_cut: bool,
}

/// How a refresh's groups have gone.
#[derive(Default)]
pub struct Groups {
    pub lead: Option<Lead>,
    /// The groups in a row that had members.
    pub successes: u32,
    /// How many more steps may lead no group.
    pub pause: usize,
}

impl Groups {
    /// Notes a step, and says whether a group is to follow it.
    pub fn offer(&mut self, lead: Lead) -> bool {
        if lead.rows >= FEWEST_ROWS {
            self.lead = (self.pause == 0).then_some(lead);
            self.pause = self.pause.saturating_sub(1);
        }
        self.lead.is_some()
    }

    /// How many rows the next group is sized for.
    pub fn limit(&self) -> usize {
        doubled(ROWS_IN_A_GROUP, self.successes)
    }
}

fn doubled((first, most): (usize, usize), times: u32) -> usize {
    most.min(first << times.min(8))
}
