//! The questions, one to a file or folder.

mod encounters;
mod identity;
mod joining;
mod longest;
mod period;
mod place;
mod places;
mod ranking;
mod silences;
mod stats;
mod stops;
mod timeline;
mod total;
mod visits;

pub use encounters::{Approach, Encounter, Pair, PairsOver, Question, Reach, encounters};
pub use identity::{equal, hash};
pub use joining::{Joining, require_not_negative};
pub use longest::hotspot;
pub use period::{Period, Periods, Utc, Zone};
pub use place::Place;
pub use places::{Spot, Spots, places, places_of};
pub use ranking::{Ranking, limit};
pub use silences::{Silence, Silences, assumed};
pub use stats::{Stats, stats};
pub use stops::{Decided, Found, Model, Rule};
pub use timeline::{Diary, Part, State, stops, timeline};
pub use total::busiest_place;
pub use visits::{
    Ball, Polygon, Visit, Visits, around_circle, joined_visits, near, require_srid,
    require_vertices, visits, within,
};
