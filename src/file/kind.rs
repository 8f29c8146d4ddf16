//! Recognises files that are neither CSV nor GPX by their first bytes.

use regex::bytes::Regex;

use super::in_file;
use crate::error::Error;

pub const UNPACK: &str = "Unpack it first. Only gzip, zstd and a zip of one data file are read, with nothing packed inside.";
pub const EXPORT: &str = "Save or export it as CSV.";
const CONVERT: &str = "Convert it to CSV or GPX, for example with ogr2ogr or gpsbabel.";

/// For each kind of file: how it starts, its name, and the remedy.
const KINDS: &[(&str, &str, &str)] = &[
    (r"\x1f\x8b", "packed twice, with gzip inside", UNPACK),
    (r"\x28\xb5\x2f\xfd", "packed twice, with zstd inside", UNPACK),
    (r"PK\x03\x04", "packed twice, with a zip or a spreadsheet inside", UNPACK),
    (r"\xfd7zXZ\x00", "packed with xz", UNPACK),
    (r"BZh.1AY&SY", "packed with bzip2", UNPACK),
    (r"\x04\x22\x4d\x18", "packed with lz4", UNPACK),
    (r"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (r"Rar!\x1a", "a RAR archive", UNPACK),
    (r".{257}ustar *\x00", "a tar archive", UNPACK),
    (r"\xd0\xcf\x11\xe0", "an Excel spreadsheet (.xls)", EXPORT),
    (r"PAR1\x15", "a Parquet file", EXPORT),
    (r"SQLite format 3\x00", "a GeoPackage or another SQLite database", EXPORT),
    (r"%PDF-", "a PDF document", EXPORT),
    (r"\xff\xfe\x00\x00|\x00\x00\xfe\xff", "in UTF-32", "Save it as UTF-8."),
    (r".{8}\.FIT", "a FIT recording", CONVERT),
    (r"\s*(<.*)?<(\w+:)?gpx", "GPX", "Read it with hotspot_read_gpx."),
    (r"\s*(<.*)?<(!doctype )?html", "a web page", "Download the file itself."),
    (r"\s*<", "XML of another kind than GPX, such as KML or TCX", CONVERT),
    (r#"\s*(\{|\[\s*[{\["])"#, "JSON", CONVERT),
    (r".*[$!]..(gga|rmc|gll|vdm|vdo),", "NMEA", "Decode it with gpsbabel or gpsdecode."),
    (
        r"[^\r\n]*\.[a-z]{2,4}$",
        "only a name",
        "Pass its bytes, as pg_read_binary_file or lo_get gives them.",
    ),
];

/// The error that names a file's kind. A title above a CSV header may look like any of these, so
/// ask only once a reader has failed.
pub fn of(head: &[u8]) -> Option<Error> {
    let fits = |start| Regex::new(&format!("(?is-u)^({start})")).is_ok_and(|it| it.is_match(head));
    let (_, kind, hint) = KINDS.iter().find(|(start, ..)| fits(start))?;
    Some(in_file(format!("the file is {kind}"), hint))
}
