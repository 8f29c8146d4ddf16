//! The track points of a GPX file, version 1.0 or 1.1.
//!
//! The parser knows only XML's five entities, so a file can neither define nor fetch others.

use std::fmt::Display;
use std::io::{BufReader, Read, Take};

use encoding_rs::{Encoding, UTF_8};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::calendar::{Micros, parse_iso};
use crate::error::{Error, Refusal, Result, require_room};
use crate::file::{Content, LONGEST_ROW, Stream, at_line, in_file, quoted, too_long};
use crate::poll;

const TRACK: &str = "/gpx/trk";
const NAME: &str = "/gpx/trk/name";
const POINT: &str = "/gpx/trk/trkseg/trkpt";
const TIME: &str = "/gpx/trk/trkseg/trkpt/time";
/// The most bytes in the names of the open elements, which the parser keeps.
const LONGEST_PATH: usize = 4096;
const MEND: &str = "Mend that line, or export the file again.";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    /// Its track's name, or else the track's number in the file, from 1.
    pub id: String,
    pub t: Option<Micros>,
    pub x: Option<f64>,
    pub y: Option<f64>,
}

pub struct Reader<'a> {
    walk: Walk<'a>,
    /// Looks for a name that stands after its track's points.
    ahead: Option<Walk<'a>>,
    /// The number of the last point's track, and its id.
    track: (u64, String),
}

impl<'a> Reader<'a> {
    pub fn open(mut content: Content<'a>) -> Result<Self> {
        // The parser would abort if the copies of its longest text did not fit.
        require_room(16 * LONGEST_ROW)?;
        // Programs declare UTF-8 whatever they write, so a declaration counts only beside a guess.
        if content.encoding != UTF_8 && content.encoding.is_ascii_compatible() {
            let declared = Walk::new(&content)?.declared_encoding();
            let declared = declared.filter(|&it| it != UTF_8 && it.is_ascii_compatible());
            content.encoding = declared.unwrap_or(content.encoding);
        }
        Ok(Self { walk: Walk::new(&content)?, ahead: None, track: (0, String::new()) })
    }

    pub fn next_point(&mut self) -> Result<Option<Point>> {
        while self.walk.advance()? {
            if let Some(point) = self.walk.finished.take() {
                if self.track.0 != self.walk.tracks {
                    self.track = (self.walk.tracks, self.id()?);
                }
                return Ok(Some(Point { id: self.track.1.clone(), ..point }));
            }
        }
        Ok(None)
    }

    fn id(&mut self) -> Result<String> {
        let (mut name, number) = (&self.walk.name, self.walk.tracks);
        if name.is_empty() {
            let ahead = self.ahead.take().map_or_else(|| Walk::new(&self.walk.content), Ok)?;
            let ahead = self.ahead.insert(Walk { reads_points: false, ..ahead });
            while (ahead.tracks < number || ahead.path != "/gpx") && ahead.advance()? {}
            name = &ahead.name;
        }
        Ok(if name.is_empty() { number.to_string() } else { name.clone() })
    }
}

/// A pass through the elements of a file.
struct Walk<'a> {
    parser: quick_xml::Reader<Take<BufReader<Stream<'a>>>>,
    buffer: Vec<u8>,
    line: u64,
    /// The open elements, without the prefix that the root has. `prefix` is `None` before the root.
    path: String,
    prefix: Option<String>,
    /// How many tracks have begun, and the name of the last.
    tracks: u64,
    name: String,
    /// The content of the open name or time.
    text: String,
    reads_points: bool,
    point: Point,
    finished: Option<Point>,
    content: Content<'a>,
}

impl<'a> Walk<'a> {
    fn new(content: &Content<'a>) -> Result<Self> {
        let bytes = BufReader::new(content.text()?).take(LONGEST_ROW as u64);
        let mut parser = quick_xml::Reader::from_reader(bytes);
        parser.config_mut().expand_empty_elements = true;
        parser.config_mut().allow_dangling_amp = true;
        Ok(Self {
            parser,
            buffer: Vec::new(),
            line: 1,
            path: String::new(),
            prefix: None,
            tracks: 0,
            name: String::new(),
            text: String::new(),
            reads_points: true,
            point: Point::default(),
            finished: None,
            content: content.clone(),
        })
    }

    fn declared_encoding(mut self) -> Option<&'static Encoding> {
        match self.parser.read_event_into(&mut self.buffer).ok()? {
            Event::Decl(declaration) => {
                Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())
            }
            _ => None,
        }
    }

    /// Takes in one tag or text, and says whether there was one.
    fn advance(&mut self) -> Result<bool> {
        poll();
        self.line += memchr::memchr_iter(b'\n', &self.buffer).count() as u64;
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        self.parser.get_mut().set_limit(LONGEST_ROW as u64);
        let event = self.parser.read_event_into(&mut buffer);
        let is_text = matches!(&event, Ok(Event::Text(text)) if !text.trim().is_empty());
        if is_text && self.prefix.is_none() {
            return Err(no_gpx(&self.content));
        } else if self.parser.get_ref().limit() == 0 || self.text.len() > LONGEST_ROW {
            return Err(too_long(format_args!("a tag or text on line {}", self.line), MEND));
        }
        let wants_text = self.path == NAME || self.path == TIME;
        match event.map_err(|error| {
            self.fault(format_args!("the GPX file is cut off or damaged: {error}"))
        })? {
            Event::Start(element)
                if self.path.is_empty() && element.local_name().into_inner() == "gpx" =>
            {
                self.prefix = element.name().0.strip_suffix("gpx").map(String::from);
                self.path.push_str("/gpx");
            }
            Event::Start(_) | Event::Eof if self.prefix.is_none() => {
                return Err(no_gpx(&self.content));
            }
            Event::Start(element) => self.start(&element)?,
            Event::End(_) => self.end()?,
            Event::Text(text) if wants_text => self.text.push_str(&text),
            Event::CData(text) if wants_text => self.text.push_str(&text),
            Event::GeneralRef(name) if wants_text => {
                self.text += &self.unescaped(&format!("&{};", &*name))?
            }
            Event::Eof if self.path.is_empty() => return Ok(false),
            Event::Eof => {
                return Err(in_file("the GPX file is cut off", "Download or export it again."));
            }
            _ => {}
        }
        self.buffer = buffer;
        Ok(true)
    }

    fn start(&mut self, element: &BytesStart) -> Result<()> {
        let name = element.name().0;
        self.path.push('/');
        self.path
            .push_str(self.prefix.as_deref().and_then(|it| name.strip_prefix(it)).unwrap_or(name));
        match self.path.as_str() {
            _ if name.contains('/') => {
                return Err(self.fault(format_args!("{} is no name", quoted(name))));
            }
            TRACK => (self.tracks, self.name) = (self.tracks + 1, String::new()),
            POINT if !self.reads_points => {}
            POINT => {
                let (x, y) = (self.degrees(element, "lon")?, self.degrees(element, "lat")?);
                self.point = Point { x, y, ..Point::default() };
            }
            NAME | TIME => self.text.clear(),
            path if name == "trkpt" && !path.contains("/extensions/") => {
                return Err(self.fault("a trkpt is not in a trkseg of a trk"));
            }
            path if path.len() > LONGEST_PATH => {
                let message = format!("line {}: the elements are nested too deeply", self.line);
                return Err(Refusal::Limit.with(message, MEND));
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let text = self.text.trim();
        match self.path.as_str() {
            NAME if text.contains('\0') => return Err(self.fault("the name has a NUL byte")),
            NAME => {
                self.content.require_legible(text, self.line)?;
                self.name = text.into();
            }
            TIME if self.reads_points && !text.is_empty() => {
                let fault = || self.fault(format_args!("{} is no time in ISO 8601", quoted(text)));
                let iso = text.strip_suffix(" UTC").unwrap_or(text);
                self.point.t = Some(parse_iso(iso).filter(|_| iso.len() > 10).ok_or_else(fault)?);
            }
            POINT => self.finished = Some(std::mem::take(&mut self.point)),
            _ => {}
        }
        self.path.truncate(self.path.rfind('/').unwrap_or(0));
        Ok(())
    }

    /// A receiver without a fix may write nothing or `NaN`. Some apps write a decimal comma.
    fn degrees(&self, point: &BytesStart, name: &str) -> Result<Option<f64>> {
        let found = point.try_get_attribute(name).map_err(|error| self.fault(error))?;
        let text = found.ok_or_else(|| self.fault(format_args!("a trkpt has no {name}")))?.value;
        let number = match text.parse::<f64>() {
            Err(_) => self.unescaped(&text)?.trim().replace(',', ".").parse(),
            plain => plain,
        };
        match number {
            Ok(value) if !value.is_infinite() => Ok(Some(value).filter(|value| !value.is_nan())),
            _ if text.trim().is_empty() => Ok(None),
            _ => Err(self.fault(format_args!("the {name} {} is no number", quoted(&text)))),
        }
    }

    fn unescaped(&self, text: &str) -> Result<String> {
        let hint = "Write its text in its place. A file's own entities are never expanded.";
        let fault = |_| at_line(self.line, format!("{} has an unknown entity", quoted(text)), hint);
        unescape(text).map(String::from).map_err(fault)
    }

    #[cold]
    fn fault(&self, message: impl Display) -> Error {
        at_line(self.line, message, MEND)
    }
}

fn no_gpx(content: &Content) -> Error {
    let hint = "A GPX file is XML with the element gpx. For CSV, use hotspot_read_csv.";
    content.other_format().unwrap_or_else(|| in_file("the file is not GPX", hint))
}
