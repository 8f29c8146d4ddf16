//! Recognises files that are neither CSV nor GPX by their first bytes.

use super::in_file;
use crate::error::{Error, Result};

pub const UNPACK: &str = "Unpack it first. Only gzip, zstd and a zip of one data file are read, with nothing packed inside.";
pub const EXPORT: &str = "Save or export it as CSV.";

/// For each kind of file: an offset, the bytes at that offset, the kind's name, and the remedy.
const KINDS: &[(usize, &[u8], &str, &str)] = &[
    (0, b"\x1f\x8b", "packed twice, with gzip inside", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "packed twice, with zstd inside", UNPACK),
    (0, b"PK\x03\x04", "packed twice, with a zip or a spreadsheet inside", UNPACK),
    (0, b"\xfd7zXZ\0", "packed with xz", UNPACK),
    (4, b"1AY&SY", "packed with bzip2", UNPACK),
    (0, b"\x04\x22\x4d\x18", "packed with lz4", UNPACK),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"\xd0\xcf\x11\xe0", "an Excel spreadsheet (.xls)", EXPORT),
    (0, b"PAR1\x15", "a Parquet file", EXPORT),
    (0, b"SQLite format 3\0", "a GeoPackage or another SQLite database", EXPORT),
    (0, b"%PDF-", "a PDF document", EXPORT),
    (0, b"\xff\xfe\0\0", "in UTF-32", "Save it as UTF-8."),
    (0, b"\0\0\xfe\xff", "in UTF-32", "Save it as UTF-8."),
];

/// `head` is the start of a file's content, after any unpacking.
pub fn require_text(head: &[u8]) -> Result<()> {
    let has = |at: usize, magic| head.get(at..).is_some_and(|rest| rest.starts_with(magic));
    match KINDS.iter().find(|(at, magic, ..)| has(*at, magic)) {
        Some((_, _, kind, hint)) => Err(in_file(format!("the file is {kind}"), hint)),
        None => Ok(()),
    }
}

/// The error that names the format of a text. A title above a CSV header may look like any of
/// these, so ask only once a reader has failed.
pub fn of_text(head: &str) -> Option<Error> {
    const CONVERT: &str = "Convert it to CSV or GPX, for example with ogr2ogr or gpsbabel.";
    if head.starts_with(['\x0c', '\x0e']) && head.contains(".FIT") {
        return Some(in_file("the file is a FIT recording", CONVERT));
    }
    let head = head.trim_start().to_ascii_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| head.contains(word));
    let in_array = head.strip_prefix('[').map(str::trim_start);
    let (kind, hint) = if head.starts_with('<') && has(&["<gpx", ":gpx "]) {
        ("GPX", "Read it with hotspot_read_gpx.")
    } else if head.starts_with('<') && has(&["<html", "<!doctype html"]) {
        ("a web page", "Download the file itself.")
    } else if head.starts_with('<') {
        ("XML of another kind than GPX, such as KML or TCX", CONVERT)
    } else if head.starts_with('{')
        || in_array.is_some_and(|rest| rest.starts_with(['{', '[', '"']))
    {
        ("JSON", CONVERT)
    } else if has(&["gga,", "rmc,", "gll,", "vdm,", "vdo,"]) && has(&["$g", "!ai", "!ab", "!bs"]) {
        ("NMEA", "Decode it to CSV or GPX, for example with gpsbabel or gpsdecode.")
    } else {
        return None;
    };
    Some(in_file(format!("the file is {kind}"), hint))
}
