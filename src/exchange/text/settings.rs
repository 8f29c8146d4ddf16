//! Settings as text: the strict form of a value, and the looser one of a `preset` argument.

use super::parser::{Dialect, Parser};
use crate::calendar::{Micros, parse_clock};
use crate::error::{Error, Refusal, Result};
use crate::settings::{Method, Settings};

const KEYS: [&str; 7] = ["SIDE", "SRID", "MAX_GAP", "MIN_SPEED", "MAX_JUMP", "MAX_SPEED", "METHOD"];

/// The settings that a text has named. A caller may add others before they are validated.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Draft {
    pub side: Option<f64>,
    /// `Some(0)` if the text has `srid=0`. A preset names no SRID.
    pub srid: Option<i32>,
    pub max_gap: Option<Micros>,
    pub method: Option<Method>,
    pub min_speed: Option<f64>,
    pub max_jump: Option<f64>,
    /// `Some(None)` if the text turns it off.
    pub max_speed: Option<Option<f64>>,
    pub names_preset: bool,
}

impl Draft {
    fn of(settings: Settings) -> Self {
        let Settings { side, max_gap, method, min_speed, max_jump, max_speed, .. } = settings;
        let (side, method, max_speed) = (Some(side), Some(method), Some(max_speed));
        Self { side, max_gap, method, min_speed, max_jump, max_speed, ..Self::default() }
    }

    /// The validated settings, with the default of each that is not named.
    pub fn settings(self) -> Result<Settings> {
        let Self { side, srid, max_gap, method, min_speed, max_jump, max_speed, .. } = self;
        let side = side.ok_or_else(|| {
            Error::with_hint(
                "the settings have no side",
                "Start with a preset, as in 'vehicle; max_gap=1 day', or give a side, \
                 as in 'side=100'.",
            )
        })?;
        let (srid, method) = (srid.unwrap_or(0), method.unwrap_or_default());
        let max_speed = max_speed.flatten();
        Settings { side, srid, max_gap, method, min_speed, max_jump, max_speed, built_side: None }
            .validated()
    }
}

impl Settings {
    /// These settings with the keys of `text` changed. A preset's name replaces them all, except
    /// the SRID.
    pub fn changed_by(self, text: &str, dialect: &dyn Dialect) -> Result<Self> {
        let draft = read_over(Draft::of(self), text, dialect, Refusal::Argument)?;
        Draft { srid: draft.srid.or(Some(self.srid)), ..draft }.settings()
    }
}

/// The input of the SQL type: [`read_preset`], validated.
pub fn read_settings(text: &str, dialect: &dyn Dialect) -> Result<Settings> {
    read_over(Draft::default(), text, dialect, Refusal::Syntax)?.settings()
}

/// Reads a preset's name or a bare side, keys, or the one and then the other, as in
/// `vehicle; max_jump=2000`. A later key wins, and the value `none` unsets a key.
pub fn read_preset(text: &str, dialect: &dyn Dialect) -> Result<Draft> {
    read_over(Draft::default(), text, dialect, Refusal::Argument)
}

fn read_over(draft: Draft, text: &str, dialect: &dyn Dialect, why: Refusal) -> Result<Draft> {
    Parser::new(text, dialect).preset(draft).map_err(|error| match error {
        Error::Text { position, message } => why.with(
            format!("invalid settings at character {position}: {message}"),
            "Give a preset, settings, or both, with the preset first and semicolons between, as in \
             'vehicle; max_jump=2000' or 'side=50; max_gap=3 days'.",
        ),
        other => other,
    })
}

impl Parser<'_> {
    /// Reads up to and including the opening bracket.
    pub fn settings(&mut self) -> Result<Settings> {
        let (mut draft, mut seen) = (Draft::default(), Vec::new());
        while !self.eat("[") {
            let start = self.rest.trim_start();
            let key = self.setting(&mut draft, true)?;
            if seen.contains(&key) {
                return Err(self.error(start, format!("{key} is given twice")));
            }
            seen.push(key);
            self.require(";")?;
        }
        if draft.side.is_none() {
            return Err(self.error(self.text, "SIDE is missing".into()));
        }
        draft.settings()
    }

    fn preset(&mut self, mut draft: Draft) -> Result<Draft> {
        match self.until(|byte| byte == b';') {
            (start, first) if first.contains('=') => self.rest = start,
            (_, "") if !self.is_over() => {}
            (_, first) => match first.parse() {
                Ok(side) => draft.side = Some(side),
                Err(_) => {
                    draft = Draft { names_preset: true, ..Draft::of(Settings::preset(first)?) }
                }
            },
        }
        while !self.is_over() {
            if !self.eat(";") {
                self.setting(&mut draft, false)?;
            }
        }
        Ok(draft)
    }

    /// Reads a key and its value into the draft, and gives the key.
    fn setting(&mut self, draft: &mut Draft, is_strict: bool) -> Result<&'static str> {
        let Some(key) = KEYS.into_iter().find(|key| self.eat(key)) else {
            let last = if is_strict { ", METHOD or \"[\"" } else { " or METHOD" };
            return Err(self.expected(self.rest, &(KEYS[..KEYS.len() - 1].join(", ") + last)));
        };
        self.require("=")?;
        let (at, text) = self.until(|byte| byte == b';' || is_strict && byte == b'[');
        let given = Some(text).filter(|_| is_strict || !text.eq_ignore_ascii_case("none"));
        let no = |what| self.expected(at, what);
        let number = || given.map(str::parse::<f64>).transpose().map_err(|_| no("a number"));
        let interval = |text| parse_clock(text).map(Ok).or_else(|| self.dialect.max_gap(text));
        match key {
            "SIDE" => draft.side = number()?,
            "SRID" => draft.srid = given.map(str::parse).transpose().map_err(|_| no("a number"))?,
            "MAX_GAP" => {
                draft.max_gap =
                    given.map(|it| interval(it).ok_or_else(|| no("an interval"))?).transpose()?
            }
            "MIN_SPEED" => draft.min_speed = number()?,
            "MAX_JUMP" => draft.max_jump = number()?,
            "MAX_SPEED" => draft.max_speed = Some(number()?.filter(|&it| it != f64::INFINITY)),
            _ => draft.method = given.map(Method::parse).transpose()?,
        }
        Ok(key)
    }
}
