//! What a trajectory is built with, and the one validator behind every input.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use crate::calendar::{Clock, DAY, Micros};
use crate::error::{Error, Number, Result};

/// The SRID that makes a trajectory lon/lat.
pub const WGS84: i32 = 4326;
const MAX_SRID: i32 = 999_999;
const MAX_LONLAT_SIDE: f64 = 1_000_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    #[default]
    Exact,
    Approximate,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Approximate => "approximate",
        }
    }

    pub fn parse(name: &str) -> Result<Self> {
        [Self::Exact, Self::Approximate]
            .into_iter()
            .find(|method| name.trim().eq_ignore_ascii_case(method.name()))
            .ok_or_else(|| {
                Error::with_hint(
                    format!("unknown method \"{name:.100}\""),
                    "Use 'exact' or 'approximate'.",
                )
            })
    }
}

/// Code that must handle every setting, such as a format or the hash, destructures this without
/// `..`. Adding a setting is then a compile error there until it is handled.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// Metres on lon/lat, otherwise the coordinates' unit.
    pub side: f64,
    /// 0 if none.
    pub srid: i32,
    pub max_gap: Option<Micros>,
    pub method: Method,
    /// In metres or units a second. The object either stands still or moves at least this fast.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_speed: Option<f64>,
    /// In metres or units. A longer edge is a gap if its wait would last over an hour.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_jump: Option<f64>,
    /// In metres or units a second. With it, strays are left out and an impossible edge is a gap.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_speed: Option<f64>,
    /// The side that the trajectory was built with, while a query asks at another. Which edges are
    /// impossible depends on that side, and must not change with the question.
    #[serde(skip)]
    pub built_side: Option<f64>,
}

/// Each preset's name, `side`, `min_speed`, `max_jump` and `max_speed`.
const PRESETS: [(&str, [f64; 4]); 5] = [
    ("person", [100.0, 1.4, 10_000.0, 400.0]),
    ("vehicle", [100.0, 5.0, 10_000.0, 100.0]),
    ("ship", [500.0, 2.0, 10_000.0, 50.0]),
    ("ais", [500.0, 2.0, 500.0, 50.0]),
    ("animal", [100.0, 0.5, 10_000.0, 60.0]),
];

impl Settings {
    /// The settings with nothing but a side.
    pub const fn of_side(side: f64) -> Self {
        Self {
            side,
            srid: 0,
            max_gap: None,
            method: Method::Exact,
            min_speed: None,
            max_jump: None,
            max_speed: None,
            built_side: None,
        }
    }

    pub fn preset(name: &str) -> Result<Self> {
        let found = PRESETS.iter().find(|(known, _)| name.trim().eq_ignore_ascii_case(known));
        let &(_, [side, min_speed, max_jump, max_speed]) = found.ok_or_else(|| {
            Error::with_hint(
                format!("unknown preset \"{name:.100}\""),
                "Use 'person', 'vehicle', 'ship', 'ais' or 'animal', or give the settings by \
                 name, as in 'side=100; max_gap=1 day'.",
            )
        })?;
        let [min_speed, max_jump, max_speed] = [min_speed, max_jump, max_speed].map(Some);
        Ok(Self { max_gap: Some(7 * DAY), min_speed, max_jump, max_speed, ..Self::of_side(side) })
    }

    /// The name and today's settings of the preset that gave these settings up to release 0.3.0,
    /// when no preset had a `max_speed`, and only `'ais'` had a `max_jump`.
    pub fn renewed_preset(&self) -> Option<(&'static str, Self)> {
        ["person", "vehicle", "ship", "ais"].into_iter().find_map(|name| {
            let new = Self { srid: self.srid, method: self.method, ..Self::preset(name).ok()? };
            let max_jump = new.max_jump.filter(|_| name == "ais");
            (*self == Self { max_jump, max_speed: None, ..new }).then_some((name, new))
        })
    }

    /// The same with a fleet's argument `max_speed`, if that is given. An infinite one is none.
    pub fn with_max_speed(self, speed: Option<f64>) -> Self {
        Self { max_speed: speed.or(self.max_speed).filter(|&speed| speed != f64::INFINITY), ..self }
    }

    /// The settings for positions in `srid`. Positions keep their own SRID, and the SRID of the
    /// settings is for positions that have none.
    #[inline]
    pub fn for_positions_in(self, srid: i32) -> Self {
        if srid == 0 { self } else { Self { srid, ..self } }
    }

    pub fn is_lonlat(&self) -> bool {
        self.srid == WGS84
    }

    pub fn validated(self) -> Result<Self> {
        let Self { side, srid, max_gap, method: _, min_speed, max_jump, max_speed, built_side: _ } =
            self;
        let is_unusable = |number: &f64| !(*number > 0.0 && number.is_finite());
        if is_unusable(&side) {
            let side = Number(side);
            return Err(Error::parameter(format!("side must be positive and finite, not {side}")));
        }
        if self.is_lonlat() && side > MAX_LONLAT_SIDE {
            return Err(Error::with_hint(
                format!("side {} is more than 1000 km", Number(side)),
                "The side of a lon/lat trajectory is in metres.",
            ));
        }
        if let Some(gap @ ..=0) = max_gap {
            return Err(Error::with_hint(
                format!("max_gap must be positive, not {}", Clock(gap)),
                "Use NULL for a trajectory without gaps.",
            ));
        }
        if let Some(speed) = min_speed.filter(is_unusable) {
            return Err(Error::with_hint(
                format!("min_speed must be positive and finite, not {}", Number(speed)),
                "For an object that may move at any speed, leave it out. \
                 After a preset, write min_speed=none.",
            ));
        }
        if let Some(jump) = max_jump.filter(is_unusable) {
            return Err(Error::with_hint(
                format!("max_jump must be positive and finite, not {}", Number(jump)),
                "For an object that may wait before a step of any length, write max_jump=none.",
            ));
        }
        if let Some(speed) = max_speed.filter(is_unusable) {
            return Err(Error::with_hint(
                format!("max_speed must be positive and finite, not {}", Number(speed)),
                "Give it in metres a second. To keep every fix in the path, write max_speed=none.",
            ));
        }
        if max_jump.is_some() && min_speed.is_none() {
            return Err(Error::with_hint(
                "max_jump needs min_speed",
                "max_jump limits the waits that min_speed makes. Set min_speed too, \
                 or write max_jump=none.",
            ));
        }
        if !(0..=MAX_SRID).contains(&srid) {
            return Err(Error::parameter(format!(
                "srid must be between 0 and {MAX_SRID}, not {srid}"
            )));
        }
        Ok(self)
    }

    /// The same settings at the side that a query asks for, if it asks for one.
    pub fn at_side(self, side: Option<f64>) -> Result<Self> {
        let Some(side) = side else { return Ok(self) };
        let built = self.built_side.unwrap_or(self.side);
        let built_side = (self.max_speed.is_some() && side != built).then_some(built);
        Self { side, built_side, ..self }.validated()
    }

    /// Refuses to combine rows or chunks whose settings differ.
    pub fn require_same(&self, other: &Self) -> Result<()> {
        if self == other {
            return Ok(());
        }
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
            *other;
        if srid != self.srid {
            return Err(Error::with_hint(
                format!("srid differs between rows: {} and {srid}", self.srid),
                "Bring all positions to one SRID first, for example with ST_Transform.",
            ));
        }
        let differences = [
            ("side", side != self.side),
            ("max_gap", max_gap != self.max_gap),
            ("min_speed", min_speed != self.min_speed),
            ("max_jump", max_jump != self.max_jump),
            ("max_speed", max_speed != self.max_speed),
            ("method", method != self.method),
        ];
        let name = differences.iter().find(|(_, differs)| *differs).map_or("a setting", |d| d.0);
        let renewal = |old: &Self, new: &Self| old.renewed_preset().filter(|(_, now)| now == new);
        let hint = match renewal(self, other).or(renewal(other, self)) {
            Some((preset, Self { method, .. })) => format!(
                "The preset has changed since a trajectory was stored. With your own names for the \
                 table and the column, run: UPDATE tracks SET traj = trajectory_reindex(traj, '{preset}{}');",
                if method == Method::Exact { "" } else { "; method=approximate" }
            ),
            None => "Use the same settings for all rows of an object. \
                     trajectory_reindex changes those of a trajectory."
                .into(),
        };
        Err(Error::with_hint(
            format!("{name} differs between rows: \"{self}\" and \"{other}\""),
            hint,
        ))
    }
}

/// The settings as the text form has them, without those at their default.
impl Display for Settings {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
            *self;
        write!(f, "SIDE={}", Number(side))?;
        if srid != 0 {
            write!(f, ";SRID={srid}")?;
        }
        if let Some(gap) = max_gap {
            write!(f, ";MAX_GAP={}", Clock(gap))?;
        }
        if let Some(speed) = min_speed {
            write!(f, ";MIN_SPEED={}", Number(speed))?;
        }
        if let Some(jump) = max_jump {
            write!(f, ";MAX_JUMP={}", Number(jump))?;
        }
        if let Some(speed) = max_speed {
            write!(f, ";MAX_SPEED={}", Number(speed))?;
        }
        if method != Method::Exact {
            write!(f, ";METHOD={}", method.name())?;
        }
        Ok(())
    }
}
