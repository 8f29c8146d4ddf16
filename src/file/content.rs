//! The content of a file, which may be packed, and its encoding.

use std::io::Read;
use std::rc::Rc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::ZipVerification;
use ruzstd::decoding::FrameDecoder;

use super::unpack::{Gzip, Packing, Source, Zstd};
use super::{BLOCK, at_line, damaged, kind, quoted, zip};
use crate::Poll;
use crate::error::{Error, Result, require_room};

/// A stream of UTF-8.
pub type Text<'a> = Box<dyn Read + 'a>;

pub struct Content<'a> {
    source: Source<'a>,
    packing: Packing,
    pub encoding: &'static Encoding,
}

impl<'a> Content<'a> {
    /// Goes through the whole file once. So a damaged or oversized file is refused before any row
    /// is made. Making the rows takes many times longer than this.
    pub fn of(file: impl AsRef<[u8]> + 'a, most_bytes: u64, poll: Poll) -> Result<Self> {
        // The decoders and parsers would abort if their buffers did not fit.
        require_room(2 << 20)?;
        let mut source = Source { range: 0..file.as_ref().len(), file: Rc::new(file), poll };
        let (packing, name, stated) = match source.rest() {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                zip::narrow_to_data(&mut source).map(|(packing, it)| (packing, "zip", Some(it)))?
            }
            [0x1f, 0x8b, ..] => (Packing::Gzip, "gzip", None),
            // The second is a frame that zstd skips, as `pzstd` writes one first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                (Packing::Zstd, "zstd", None)
            }
            _ => (Packing::None, "plain", None),
        };
        let content = Self { source, packing, encoding: UTF_8 };
        Ok(Self { encoding: content.survey(name, stated, most_bytes)?, ..content })
    }

    pub fn text(&self) -> Text<'a> {
        Box::new(DecodeReaderBytesBuilder::new().encoding(Some(self.encoding)).build(self.bytes()))
    }

    /// The error for a file whose text starts like that of another format, such as JSON.
    pub fn other_format(&self) -> Option<Error> {
        let mut head = Vec::new();
        self.text().take(4096).read_to_end(&mut head).ok()?;
        kind::of_text(&String::from_utf8_lossy(&head))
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
        Err(at_line(
            line,
            message,
            "The file mixes encodings or is damaged. Save all of it as UTF-8.",
        ))
    }

    fn bytes(&self) -> Box<dyn Read + 'a> {
        let source = self.source.clone();
        match self.packing {
            Packing::None => Box::new(source),
            Packing::Gzip => Box::new(Gzip(GzDecoder::new(source))),
            Packing::Deflate => Box::new(DeflateDecoder::new(source)),
            Packing::Zstd => Box::new(Zstd(source, FrameDecoder::new())),
        }
    }

    /// Checks the content against the limit and against what a zip `stated`, and gives its encoding.
    fn survey(
        &self,
        name: &str,
        stated: Option<ZipVerification>,
        most: u64,
    ) -> Result<&'static Encoding> {
        let (mut bytes, mut block) = (self.bytes(), Vec::with_capacity(BLOCK));
        let (mut size, mut checksum) = (0, crc32fast::Hasher::new());
        let (mut detector, mut samples) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
        let mut marked = None;
        while stated.map_or(size, |zip| zip.uncompressed_size) <= most {
            (self.source.poll)();
            block.clear();
            let read = bytes.by_ref().take(BLOCK as u64).read_to_end(&mut block);
            let is_past_end =
                read.map_err(|error| error.downcast().unwrap_or_else(|_| damaged(name)))? == 0;
            if size == 0 {
                kind::require_text(&block)?;
                marked = Encoding::for_bom(&block).map(|(encoding, _)| encoding);
            }
            // The detector is slow, so it sees only the first two blocks that are not plain ASCII.
            if samples < 2 && (is_past_end || !block.is_ascii()) {
                detector.feed(&block, is_past_end);
                samples += 1;
            }
            size += block.len() as u64;
            if let Some(zip) = stated.filter(|zip| is_past_end || size > zip.uncompressed_size) {
                let found =
                    ZipVerification { uncompressed_size: size, crc: checksum.clone().finalize() };
                zip.valid(found).map_err(|_| damaged(name))?;
            }
            stated.inspect(|_| checksum.update(&block));
            if is_past_end {
                // A Western domain makes the detector prefer Windows-1252 where it is unsure.
                return Ok(marked.unwrap_or(detector.guess(Some(b"uk"), Utf8Detection::Allow)));
            }
        }
        let message = format!("the file unpacks to more than {most} bytes");
        Err(Error::FileLimit { message, hint: "Split it into smaller files." })
    }
}
