//! Settings as text: the strict form of a value, and the looser one of a `preset` argument.

use std::str::FromStr;

use super::parser::{Dialect, Parser};
use crate::calendar::{Micros, parse_clock};
use crate::error::{Error, Result, SETTINGS_HINT};
use crate::settings::{Method, Settings};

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
        Self {
            side,
            srid: None,
            max_gap,
            method,
            min_speed,
            max_jump,
            max_speed,
            names_preset: false,
        }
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
    pub fn changed_by(self, text: &str, dialect: &impl Dialect) -> Result<Self> {
        let draft = read_over(Draft::of(self), text, dialect)?;
        Draft { srid: draft.srid.or(Some(self.srid)), ..draft }.settings()
    }
}

/// The input of the SQL type: [`read_preset`], validated.
pub fn read_settings(text: &str, dialect: &impl Dialect) -> Result<Settings> {
    match Parser::new(text, dialect).preset(Draft::default()) {
        Err(Error::Text { position, message }) => Err(Error::SettingsText { position, message }),
        draft => draft?.settings(),
    }
}

/// Reads a preset's name or a bare side, keys, or the one and then the other, as in
/// `vehicle; max_jump=2000`. A later key wins, and the value `none` unsets a key.
pub fn read_preset(text: &str, dialect: &impl Dialect) -> Result<Draft> {
    read_over(Draft::default(), text, dialect)
}

fn read_over(draft: Draft, text: &str, dialect: &impl Dialect) -> Result<Draft> {
    match Parser::new(text, dialect).preset(draft) {
        Err(Error::Text { position, message }) => {
            let message = Error::SettingsText { position, message }.to_string();
            Err(Error::with_hint(message, SETTINGS_HINT))
        }
        draft => draft,
    }
}

/// Reads the value of one key into a draft. It gets no value for `none`.
type Setter<'a, D> = fn(&Parser<'a, D>, &mut Draft, Option<Value<'a>>) -> Result<()>;

/// The rest of the input from where a value starts, and the value itself.
type Value<'a> = (&'a str, &'a str);

impl<'a, D: Dialect> Parser<'a, D> {
    /// Reads up to and including the opening bracket.
    pub fn settings(&mut self) -> Result<Settings> {
        let (mut draft, mut seen) = (Draft::default(), Vec::new());
        while !self.eat("[") {
            let start = self.rest.trim_start();
            let (key, set) = self.key(Some("\"[\""))?;
            let value = self.until(|byte| matches!(byte, b';' | b'['));
            set(self, &mut draft, Some(value))?;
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
                let (_, set) = self.key(None)?;
                let value = self.until(|byte| byte == b';');
                set(self, &mut draft, Some(value).filter(|v| !v.1.eq_ignore_ascii_case("none")))?;
            }
        }
        Ok(draft)
    }

    /// Reads a key and its `=`. An error also names `other`, which may stand in a key's place.
    fn key(&mut self, other: Option<&str>) -> Result<(&'static str, Setter<'a, D>)> {
        let keys: [(_, Setter<'a, D>); _] = [
            ("SIDE", |parser, draft, value| parser.number(value).map(|v| draft.side = v)),
            ("SRID", |parser, draft, value| parser.number(value).map(|v| draft.srid = v)),
            ("MAX_GAP", |parser, draft, value| parser.interval(value).map(|v| draft.max_gap = v)),
            ("MIN_SPEED", |parser, draft, value| parser.number(value).map(|v| draft.min_speed = v)),
            ("MAX_JUMP", |parser, draft, value| parser.number(value).map(|v| draft.max_jump = v)),
            ("MAX_SPEED", |parser, draft, value| {
                parser
                    .number(value)
                    .map(|v| draft.max_speed = Some(v.filter(|&v| v != f64::INFINITY)))
            }),
            ("METHOD", |_, draft, value| {
                value.map(|(_, name)| Method::parse(name)).transpose().map(|v| draft.method = v)
            }),
        ];
        let Some(found) = keys.into_iter().find(|(key, _)| self.eat(key)) else {
            let mut words = Vec::from_iter(keys.map(|(key, _)| key));
            words.extend(other);
            let last = words.pop().unwrap_or_default();
            return Err(self.expected(self.rest, &format!("{} or {last}", words.join(", "))));
        };
        self.require("=").map(|()| found)
    }

    fn number<T: FromStr>(&self, value: Option<Value>) -> Result<Option<T>> {
        value.map(|(at, text)| text.parse().map_err(|_| self.expected(at, "a number"))).transpose()
    }

    fn interval(&self, value: Option<Value>) -> Result<Option<Micros>> {
        let read = |(at, text)| {
            let length = parse_clock(text).map(Ok).or_else(|| self.dialect.max_gap(text));
            length.ok_or_else(|| self.expected(at, "an interval"))?
        };
        value.map(read).transpose()
    }
}
