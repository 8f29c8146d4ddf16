//! What a trajectory is built with, and the one validator behind every input.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use crate::calendar::{DAY, Hms, Micros};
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
        let is_named = |method: &Self| name.trim().eq_ignore_ascii_case(method.name());
        let hint = "Use 'exact' or 'approximate'.";
        let unknown = || Error::with_hint(format!("unknown method \"{name:.100}\""), hint);
        [Self::Exact, Self::Approximate].into_iter().find(is_named).ok_or_else(unknown)
    }
}

/// Code that must handle every setting, such as a format or the hash, destructures this without
/// `..`. Adding a setting is then a compile error there until it is handled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    pub fn of_side(side: f64) -> Self {
        Self { side, ..Self::default() }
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
        let not_positive =
            |name: &str, it| format!("{name} must be positive and finite, not {}", Number(it));
        if is_unusable(&side) {
            return Err(Error::parameter(not_positive("side", side)));
        }
        if self.is_lonlat() && side > MAX_LONLAT_SIDE {
            return Err(Error::with_hint(
                format!("side {} is more than 1000 km", Number(side)),
                "The side of a lon/lat trajectory is in metres.",
            ));
        }
        if let Some(gap @ ..=0) = max_gap {
            return Err(Error::with_hint(
                format!("max_gap must be positive, not {}", Hms(gap)),
                "Use NULL for a trajectory without gaps.",
            ));
        }
        let check = |name: &str, number: Option<f64>, hint: &str| match number.filter(is_unusable) {
            Some(number) => Err(Error::with_hint(not_positive(name, number), hint)),
            None => Ok(()),
        };
        let hint = "For an object that may move at any speed, leave it out. \
                    After a preset, write min_speed=none.";
        check("min_speed", min_speed, hint)?;
        let hint = "For an object that may wait before a step of any length, write max_jump=none.";
        check("max_jump", max_jump, hint)?;
        let hint =
            "Give it in metres a second. To keep every fix in the path, write max_speed=none.";
        check("max_speed", max_speed, hint)?;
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
        if other.srid != self.srid {
            return Err(Error::with_hint(
                format!("srid differs between rows: {} and {}", self.srid, other.srid),
                "Bring all positions to one SRID first, for example with ST_Transform.",
            ));
        }
        let mut pairs = self.values().into_iter().zip(other.values());
        let name = pairs.find(|(own, other)| own != other).map_or("a setting", |(own, _)| own.0);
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

    /// Each setting's name, and its value as text unless that is the default.
    fn values(self) -> [(&'static str, Option<String>); 7] {
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: _ } =
            self;
        let text = |number| Number(number).to_string();
        [
            ("side", Some(text(side))),
            ("srid", (srid != 0).then(|| srid.to_string())),
            ("max_gap", max_gap.map(|gap| Hms(gap).to_string())),
            ("min_speed", min_speed.map(text)),
            ("max_jump", max_jump.map(text)),
            ("max_speed", max_speed.map(text)),
            ("method", (method != Method::Exact).then(|| method.name().into())),
        ]
    }
}

impl Display for Settings {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let pair =
            |(name, value): (&str, Option<_>)| Some(format!("{}={}", name.to_uppercase(), value?));
        f.write_str(&Vec::from_iter(self.values().into_iter().filter_map(pair)).join(";"))
    }
}
