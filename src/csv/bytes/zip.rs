//! Finding the one file in a zip.

use std::ops::Range;

use rawzip::{CompressionMethod, ZipArchive};

use super::kind::{UNPACK, damaged, spreadsheet};
use super::source::Source;
use crate::csv::fault::{Quoted, in_file};
use crate::error::Result;

pub struct Member {
    /// Where its packed bytes are.
    pub range: Range<usize>,
    pub method: CompressionMethod,
    pub size: u64,
    pub checksum: u32,
}

pub fn only_member(zip: &Source) -> Result<Member> {
    let archive = ZipArchive::from_slice(zip.rest()).map_err(|_| damaged("zip"))?;
    let (mut entries, mut first, mut names, mut count) =
        (archive.entries(), None, Vec::new(), 0_u64);
    while let Some(entry) = entries.next_entry().map_err(|_| damaged("zip"))? {
        (zip.poll)();
        let name = String::from_utf8_lossy(entry.file_path().as_bytes()).into_owned();
        match name.as_str() {
            _ if name.starts_with("xl/") => return Err(spreadsheet(".xlsx")),
            "META-INF/manifest.xml" | "mimetype" => return Err(spreadsheet(".ods")),
            // macOS adds these to what it packs.
            _ if name.starts_with("__MACOSX/") || name.ends_with(".DS_Store") => continue,
            _ if entry.is_dir() => continue,
            _ => count += 1,
        }
        names.extend((count <= 3).then(|| Quoted(&name).to_string()));
        first.get_or_insert(entry);
    }
    let Some(entry) = first.filter(|_| count == 1) else {
        let such_as =
            if count > 0 { format!(", such as {}", names.join(", ")) } else { String::new() };
        return Err(in_file(
            format!("the file is a zip of {count} files{such_as}"),
            "Unpack it, and read each CSV file on its own.",
        ));
    };
    if entry.flags().is_encrypted() {
        return Err(in_file("the file is a zip with a password", UNPACK));
    }
    let data = archive.get_entry(entry.wayfinder()).map_err(|_| damaged("zip"))?;
    let (start, end) = data.compressed_data_range();
    Ok(Member {
        range: start as usize..end as usize,
        method: entry.compression_method(),
        size: entry.uncompressed_size_hint(),
        checksum: entry.crc32(),
    })
}
