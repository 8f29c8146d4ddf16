//! Finding the one file of data in a zip.

use rawzip::{CompressionMethod, ZipArchive, ZipVerification};

use super::kind::{EXPORT, UNPACK};
use super::unpack::{Packing, Source};
use super::{damaged, in_file, quoted};
use crate::error::Result;

/// Also gives the size and the checksum that the zip states for that file.
pub fn narrow_to_data(zip: &mut Source) -> Result<(Packing, ZipVerification)> {
    let archive = ZipArchive::from_slice(zip.rest()).map_err(|_| damaged("zip"))?;
    // The first few files of each likelihood. A `.txt` is data beside a readme, but not beside a `.csv`.
    let mut files: [Vec<_>; 3] = Default::default();
    for entry in archive.entries().inspect(|_| (zip.poll)()) {
        let entry = entry.map_err(|_| damaged("zip"))?;
        let name = String::from_utf8_lossy(entry.file_path().as_bytes()).to_lowercase();
        let rank = match name.rsplit('.').next().unwrap_or_default() {
            _ if name.starts_with("xl/")
                || name == "mimetype"
                || name == "meta-inf/manifest.xml" =>
            {
                return Err(in_file("the file is a spreadsheet (.xlsx or .ods)", EXPORT));
            }
            // macOS adds these to what it packs.
            _ if entry.is_dir() || name.starts_with("__macosx/") || name.ends_with(".ds_store") => {
                continue;
            }
            "csv" | "tsv" | "gpx" | "gz" | "zst" | "zip" => 0,
            _ => 1 + usize::from(name.contains("readme")),
        };
        if files[rank].len() < 3 {
            files[rank].push((quoted(&name), entry));
        }
    }
    let likeliest = files.iter().find(|files| !files.is_empty());
    let [(_, entry)] = &likeliest.ok_or(in_file("the file is an empty zip", UNPACK))?[..] else {
        let names = Vec::from_iter(likeliest.into_iter().flatten().map(|(name, _)| &**name));
        let message = format!("the file is a zip of several files, such as {}", names.join(", "));
        return Err(in_file(message, "Unpack it, and read each file on its own."));
    };
    let packing = match (entry.compression_method(), entry.flags().is_encrypted()) {
        (CompressionMethod::STORE, false) => Packing::None,
        (CompressionMethod::DEFLATE, false) => Packing::Deflate,
        (CompressionMethod::ZSTD, false) => Packing::Zstd,
        (_, true) => return Err(in_file("the file is a zip with a password", UNPACK)),
        _ => return Err(in_file("the file is a zip with another method than deflate", UNPACK)),
    };
    let data = archive.get_entry(entry.wayfinder()).map_err(|_| damaged("zip"))?;
    let ((start, end), stated) = (data.compressed_data_range(), data.claim_verifier());
    zip.range = start as usize..end as usize;
    Ok((packing, stated))
}
