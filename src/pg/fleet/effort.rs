//! What a refresh has done so far, and how much it may do next.
//!
//! The first batch is small, so that even a short timeout lets it commit. Each limit on rows then
//! doubles with every batch, up to a second number, which bounds the memory.

const OBJECTS_IN_A_BATCH: usize = 1024;
const ROWS_IN_A_BATCH: (usize, usize) = (1 << 17, 2_750_000);
/// The rows that one object reads at a time.
pub const ROWS_IN_A_STEP: (usize, usize) = (1 << 15, 1 << 18);
/// A long backlog is read in rounds of about this many rows, which the objects share. In a table
/// that lies in time order, they then read the same pages while those are still in memory.
const ROWS_IN_A_ROUND: usize = 1 << 24;
/// Below this, a step's fixed cost would outweigh its rows.
const LEAST_SHARE: usize = 1 << 10;
/// How often a refresh halves a span that fails, to find the rows that are at fault.
const MOST_SPLITS: usize = 2000;
const MOST_SPLITS_OF_ONE: usize = 200;

#[derive(Default)]
pub struct Effort {
    pub ticket: i64,
    pub rows: usize,
    pub batches: u32,
    /// How many rows the last object that led a batch has read.
    pub rows_of_one: usize,
    /// Whether other sessions held every object in the last round.
    pub must_wait: bool,
    batches_before_round: Option<u32>,
    /// How many rows each object reads in this round.
    share: usize,
    splits: usize,
    /// The last object whose span was halved, and how often.
    last_split: (i32, usize),
}

impl Effort {
    pub fn new(ticket: i64) -> Self {
        Self { ticket, ..Self::default() }
    }

    pub fn begin_round(&mut self, objects: usize) {
        self.share = LEAST_SHARE.max(ROWS_IN_A_ROUND / objects.max(1));
        self.must_wait = self.batches_before_round.replace(self.batches) == Some(self.batches);
    }

    /// No more than it is likely to get to, so that another session can take the rest.
    pub fn objects_in_a_batch(&self) -> usize {
        OBJECTS_IN_A_BATCH.min(self.rows_in_a_batch() / self.rows_of_one.max(1) + 1)
    }

    pub fn rows_in_a_batch(&self) -> usize {
        self.doubled(ROWS_IN_A_BATCH)
    }

    pub fn rows_in_a_step(&self) -> usize {
        self.doubled(ROWS_IN_A_STEP).min(self.share)
    }

    /// Whether a span of the object may be halved once more. It counts that.
    pub fn may_split(&mut self, object: i32) -> bool {
        let own = if self.last_split.0 == object { self.last_split.1 } else { 0 };
        let may = self.splits < MOST_SPLITS && own < MOST_SPLITS_OF_ONE;
        if may {
            (self.splits, self.last_split) = (self.splits + 1, (object, own + 1));
        }
        may
    }

    fn doubled(&self, (first, most): (usize, usize)) -> usize {
        most.min(first << self.batches.min(8))
    }
}
