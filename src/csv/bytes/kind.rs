//! Recognises files that are not CSV by their first bytes.

use crate::csv::fault::in_file;
use crate::error::{Error, Result};

pub const GZIP: &[u8] = b"\x1f\x8b";
pub const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
pub const ZIP: &[u8] = b"PK\x03\x04";
pub const EMPTY_ZIP: &[u8] = b"PK\x05\x06";

pub const UNPACK: &str =
    "Unpack it first. Only gzip, zstd and a zip of one file are read, with nothing packed inside.";
const EXPORT: &str = "Save or export it as CSV.";

/// For each kind of file: an offset, the bytes at that offset, the kind's name, and the remedy.
const KINDS: &[(usize, &[u8], &str, &str)] = &[
    (0, GZIP, "packed twice, with gzip inside", UNPACK),
    (0, ZSTD, "packed twice, with zstd inside", UNPACK),
    (0, ZIP, "packed twice, with a zip or a spreadsheet inside", UNPACK),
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
    (0, b"<?xml", "XML, such as GPX or KML", "Convert it to CSV, for example with ogr2ogr."),
    (0, b"<!DOCTYPE", "a web page", "Download the CSV file itself."),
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

pub fn spreadsheet(format: &str) -> Error {
    in_file(format!("the file is a spreadsheet ({format})"), EXPORT)
}

pub fn damaged(packing: &str) -> Error {
    in_file(format!("the {packing} file is cut off or damaged"), "Download or copy it again.")
}
