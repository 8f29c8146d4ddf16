//! The usual names of columns, and what else a name may say about its values.
//!
//! A list has its names as [`key`] gives them, with spaces between them.

/// The names for the id, best first. The last list counts only where its values repeat.
pub const ID: [&str; 7] = [
    "individuallocalidentifier mmsi",
    "id",
    "deviceid vehicleid vesselid shipid animalid individualid birdid userid assetid unitid \
     trackerid taxiid icao24",
    "device vehicle vessel ship animal individual user trackid trajid trajectoryid",
    "imei tagid collarid tripid deployid ssvid",
    "name vesselname shipname devicename",
    "uuid guid",
];
pub const DATE_AND_TIME: &str = "t ts timestamp datetime basedatetime timestamputc utctimestamp \
    datetimeutc utcdatetime dateandtime seenat recordedat fixtime acquisitiontime epoch unixtime utc";
pub const DATE: &str = "date day utcdate dateutc gmtdate gpsdate localdate";
pub const TIME: &str = "time timeofday utctime timeutc gmttime gpstime localtime";
pub const MERIDIEM: &str = "ampm meridiem";
/// These are not read unless the user names them.
pub const PART_OF_TIME: &str = "hour hours hr hh hhmm hhmmss hourmin minute minutes clock";
pub const ZONE: &str = "tz timezone utcoffset gmtoffset tzoffset";
/// What may follow the name of a time or a coordinate without brackets.
const UNITS: &str = "deg degrees dd decimal decimaldegrees wgs84 ns ew utc gmt ms sec seconds";

/// The names that go with one coordinate.
pub struct Axis {
    pub role: &'static str,
    /// The names for degrees, and those for a plane.
    pub names: [&'static str; 2],
    /// The names of a column that gives this coordinate's hemisphere.
    pub hemisphere: &'static str,
    /// The positive and the negative direction.
    pub directions: [&'static str; 2],
}

pub const X: Axis = Axis {
    role: "could be x, the longitude",
    names: [
        "lon lng long longitude locationlong gpslon gpslongitude decimallongitude londeg",
        "x easting",
    ],
    hemisphere: "ew eastwest ewindicator lonew longitudeew londir longdir longitudedir \
                 longitudedirection lonhem lonhemisphere longitudehemisphere",
    directions: ["east", "west"],
};
pub const Y: Axis = Axis {
    role: "could be y, the latitude",
    names: ["lat latitude locationlat gpslat gpslatitude decimallatitude latdeg", "y northing"],
    hemisphere: "ns northsouth nsindicator latns latitudens latdir latitudedir latitudedirection \
                 lathem lathemisphere latitudehemisphere",
    directions: ["north", "south"],
};

impl Axis {
    /// Whether a text names the positive direction, and whether it names the negative one, as a
    /// word or a letter.
    pub fn directions_in(&self, text: &str) -> [bool; 2] {
        self.directions.map(|name| has_word(text, name) || has_word(text, &name[..1]))
    }
}

/// A name, and the unit in brackets at its end.
pub fn split_unit(name: &str) -> (&str, &str) {
    let unit = name.find(['(', '[']).filter(|&at| at > 0 && name.ends_with([')', ']']));
    name.split_at(unit.unwrap_or(name.len()))
}

/// A name in lower case, with only its letters and digits.
pub fn letters(name: &str) -> String {
    const LONGEST: usize = 200;
    let name = if name.len() > LONGEST { "" } else { name };
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The [`letters`] of a name without its unit.
pub fn key(name: &str) -> String {
    letters(split_unit(name).0)
}

pub fn is_among(key: &str, lists: &[&str]) -> bool {
    !key.is_empty() && lists.iter().any(|list| list.split(' ').any(|name| name == key))
}

pub fn is_among_with_unit(key: &str, lists: &[&str]) -> bool {
    let mut stems = UNITS.split(' ').filter_map(|unit| key.strip_suffix(unit));
    is_among(key, lists) || stems.any(|stem| is_among(stem, lists))
}

/// Whether the name of a time says that it is not in UTC.
pub fn is_local(name: &str) -> bool {
    key(name).contains("local") || names_other_zone(split_unit(name).1)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| !word.is_empty())
}

fn has_word(text: &str, list: &str) -> bool {
    words(text).any(|word| list.split(' ').any(|known| word.eq_ignore_ascii_case(known)))
}

/// Whether a unit such as `local`, `UTC+10`, `CET` or `Europe/Paris` is another zone than UTC.
pub fn names_other_zone(unit: &str) -> bool {
    const PLACES: &str = "local africa america asia atlantic australia europe pacific";
    let is_zone = |word: &str| {
        matches!(word.len(), 3 | 4) && word.ends_with('T') && !word.contains(char::is_lowercase)
    };
    let (name, offset) = unit.split_once(['+', '-']).unwrap_or_default();
    let is_offset = words(name).next().is_none() || has_word(name, "utc gmt");
    is_offset && offset.contains(|c| matches!(c, '1'..='9'))
        || has_word(unit, PLACES)
        || words(unit).any(|word| is_zone(word) && !has_word(word, "gmt ddt text"))
}

/// Whether a text describes times or coordinates, as `degrees_east`, `[m]` and `yyyy-mm-dd` do.
pub fn is_unit(text: &str) -> bool {
    const WORDS: &str = "deg degree degrees decimal east north west south e n w wgs epsg km ft meter \
        meters metre metres feet utc gmt iso local sec seconds milliseconds unix date time datetime \
        timestamp unit units float double number text string";
    let is_pattern = |word: &str| word.chars().all(|c| "ymdhstzf".contains(c.to_ascii_lowercase()));
    let is_known = |word| is_pattern(word) || has_word(word, WORDS);
    // A number or a time with a unit or a zone is data, even if it cannot be read.
    let is_number = text.trim_start_matches(['(', '[', '-', '+']).starts_with(char::is_numeric);
    let may_have_digits = !is_number && has_word(text, "iso wgs epsg utc gmt");
    let is_marked = text.starts_with(['[', '(']) || text.contains(['°', 'º']);
    (may_have_digits || !text.contains(|c: char| c.is_ascii_digit()))
        && (is_marked || names_other_zone(text) || words(text).map(is_known).min() == Some(true))
}
