//! The content of a file, which may be packed, and its encoding.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::rc::Rc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder as Decoding;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive};

use super::kind::{self, EXPORT, UNPACK};
use super::{Stream, at_line, in_file, quoted};
use crate::error::{Error, Refusal, Result, require_room};
use crate::poll;

/// The bytes that are handled between two polls.
const BLOCK: usize = 64 << 10;

type Packing = fn(Polled) -> io::Result<Stream>;
const PLAIN: Packing = |packed| Ok(Box::new(packed));
const GZIP: Packing = |packed| Ok(Box::new(Gzip(GzDecoder::new(packed))));
const DEFLATE: Packing = |packed| Ok(Box::new(DeflateDecoder::new(packed)));
const ZSTD: Packing = |packed| Ok(Box::new(zstd::Decoder::with_buffer(packed)?));

#[derive(Clone)]
pub struct Content<'a> {
    file: Rc<dyn AsRef<[u8]> + 'a>,
    /// Where the packed content lies in the file.
    range: Range<usize>,
    packing: Packing,
    pub encoding: &'static Encoding,
}

impl<'a> Content<'a> {
    /// Goes through the whole file once. So a damaged or oversized file is refused before any row
    /// is made. Making the rows takes many times longer than this.
    pub fn of(file: impl AsRef<[u8]> + 'a, most_bytes: u64) -> Result<Self> {
        // The decoders and parsers would abort if their buffers did not fit.
        require_room(2 << 20)?;
        let (packing, name) = match file.as_ref() {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => (DEFLATE, "zip"),
            [0x1f, 0x8b, ..] => (GZIP, "gzip"),
            // The second is a frame that zstd skips, as `pzstd` writes one first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => (ZSTD, "zstd"),
            _ => (PLAIN, "plain"),
        };
        let range = 0..file.as_ref().len();
        let mut content = Self { file: Rc::new(file), range, packing, encoding: UTF_8 };
        let bytes = if name == "zip" { content.enter_zip(most_bytes)? } else { content.bytes()? };
        Ok(Self { encoding: survey(bytes, name, most_bytes)?, ..content })
    }

    /// Narrows a zip to its one file of data. The stream checks that file's size and checksum.
    fn enter_zip(&mut self, most: u64) -> Result<Stream<'a>> {
        let file = Rc::clone(&self.file);
        let archive = ZipArchive::from_slice((*file).as_ref()).map_err(|_| damaged("zip"))?;
        // The first few files of each likelihood. A `.txt` is data beside a readme, but not beside a `.csv`.
        let mut files: [Vec<_>; 3] = Default::default();
        for entry in archive.entries().inspect(|_| poll()) {
            let entry = entry.map_err(|_| damaged("zip"))?;
            let name = String::from_utf8_lossy(entry.file_path().as_bytes()).to_lowercase();
            let rank = match name.rsplit('.').next().unwrap_or_default() {
                _ if ["xl/", "mimetype", "meta-inf/manifest"]
                    .iter()
                    .any(|it| name.starts_with(it)) =>
                {
                    return Err(in_file("the file is a spreadsheet (.xlsx or .ods)", EXPORT));
                }
                // macOS adds the last two to what it packs.
                end if entry.is_dir() || name.starts_with("__macosx/") || end == "ds_store" => {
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
        let likeliest = likeliest.ok_or(in_file("the file is an empty zip", UNPACK))?;
        let [(_, entry)] = &likeliest[..] else {
            let names = Vec::from_iter(likeliest.iter().map(|(name, _)| &**name)).join(", ");
            let message = format!("the file is a zip of several files, such as {names}");
            return Err(in_file(message, "Unpack it, and read each file on its own."));
        };
        self.packing = match (entry.compression_method(), entry.flags().is_encrypted()) {
            (CompressionMethod::STORE, false) => PLAIN,
            (CompressionMethod::DEFLATE, false) => DEFLATE,
            (CompressionMethod::ZSTD, false) => ZSTD,
            (_, true) => return Err(in_file("the file is a zip with a password", UNPACK)),
            _ => return Err(in_file("the file is a zip with another method than deflate", UNPACK)),
        };
        let data = archive.get_entry(entry.wayfinder()).map_err(|_| damaged("zip"))?;
        if data.claim_verifier().uncompressed_size > most {
            return Err(too_large(most));
        }
        let (start, end) = data.compressed_data_range();
        self.range = start as usize..end as usize;
        Ok(Box::new(data.verifying_reader(self.bytes()?)))
    }

    fn bytes(&self) -> Result<Stream<'a>> {
        (self.packing)(Polled(self.clone())).map_err(|_| Error::OutOfMemory(0))
    }

    /// In UTF-8.
    pub fn text(&self) -> Result<Stream<'a>> {
        Ok(Box::new(Decoding::new().encoding(Some(self.encoding)).build(self.bytes()?)))
    }

    /// The error for a file whose bytes or text start like another format's, such as JSON's.
    pub fn other_format(&self) -> Option<Error> {
        [Self::bytes, Self::text].into_iter().find_map(|open| {
            let mut head = Vec::new();
            open(self).ok()?.take(4096).read_to_end(&mut head).ok().and_then(|_| kind::of(&head))
        })
    }

    /// Refuses a value whose letters are in doubt, since a wrong id would split or merge objects.
    pub fn require_legible(&self, value: &str, line: u64) -> Result<()> {
        let is_utf8 = || {
            // The bytes of `É’` are UTF-8 by chance, for one of the phonetic letters.
            let is_likely = |text: &str| !text.contains(|c| matches!(c, 'ɐ'..='ʯ'));
            self.encoding.is_single_byte()
                && str::from_utf8(&self.encoding.encode(value).0).is_ok_and(is_likely)
        };
        if value.is_ascii() || !value.contains(char::REPLACEMENT_CHARACTER) && !is_utf8() {
            return Ok(());
        }
        let message = format!("{} is not in the file's {}", quoted(value), self.encoding.name());
        Err(at_line(line, message, "The file mixes encodings or is damaged. Save it as UTF-8."))
    }
}

/// Reads all the `bytes`, up to a limit, and gives their encoding.
fn survey(mut bytes: Stream, packing: &str, most: u64) -> Result<&'static Encoding> {
    let (mut block, mut size, mut marked) = (Vec::with_capacity(BLOCK), 0, None);
    let (mut detector, mut samples) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
    let fault = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => Error::OutOfMemory(0),
        // The `zstd` program has the same limit.
        _ if error.to_string().contains("too much memory for decoding") => Refusal::Limit.with(
            "the zstd file needs a window of more than 128 MB",
            "Unpack it, or pack it again without --long.",
        ),
        _ => damaged(packing),
    };
    while size <= most {
        block.clear();
        bytes.by_ref().take(BLOCK as u64).read_to_end(&mut block).map_err(fault)?;
        if size == 0 {
            marked = Encoding::for_bom(&block).map(|(encoding, _)| encoding);
        }
        // The detector is slow, so it sees only the first two blocks that are not plain ASCII.
        if samples < 2 && (block.is_empty() || !block.is_ascii()) {
            detector.feed(&block, block.is_empty());
            samples += 1;
        }
        if block.is_empty() {
            // A Western domain makes the detector prefer Windows-1252 where it is unsure.
            return Ok(marked.unwrap_or(detector.guess(Some(b"uk"), Utf8Detection::Allow)));
        }
        size += block.len() as u64;
    }
    Err(too_large(most))
}

fn too_large(most: u64) -> Error {
    let message = format!("the file unpacks to more than {most} bytes");
    Refusal::Limit.with(message, "Split it into smaller files.")
}

fn damaged(packing: &str) -> Error {
    in_file(format!("the {packing} file is cut off or damaged"), "Download or copy it again.")
}

/// What is left of the packed bytes. It polls, since a decoder may take many before it gives any.
#[derive(Clone)]
struct Polled<'a>(Content<'a>);

impl BufRead for Polled<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Content { file, range, .. } = &self.0;
        poll();
        Ok(&(**file).as_ref()[range.start..range.end.min(range.start + BLOCK)])
    }

    fn consume(&mut self, amount: usize) {
        self.0.range.start += amount;
    }
}

impl Read for Polled<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&count| self.consume(count))
    }
}

/// All members of a gzip file. Unlike `MultiGzDecoder`, this allows zeros after the last.
struct Gzip<'a>(GzDecoder<Polled<'a>>);

impl Read for Gzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(out)?, self.0.get_ref());
            if count > 0 || out.is_empty() || rest.clone().bytes().flatten().all(|byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest.clone());
        }
    }
}
