//! The content of a file, which may be packed.

use std::io::Read;

use flate2::bufread::{DeflateDecoder, MultiGzDecoder};
use rawzip::CompressionMethod;

use super::kind::{EMPTY_ZIP, GZIP, UNPACK, ZIP, ZSTD, damaged};
use super::source::{File, Source};
use super::zstd::Frames;
use super::{BLOCK, zip};
use crate::Poll;
use crate::csv::fault::in_file;
use crate::error::{Error, Result, filled};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Stored,
    Gzip,
    Deflate,
    Zstd,
}

pub struct Content<'a> {
    source: Source<'a>,
    method: Method,
    /// The size and the checksum that a zip states for the content.
    promised: Option<(u64, u32)>,
}

impl<'a> Content<'a> {
    pub fn of(file: File<'a>, poll: Poll) -> Result<Self> {
        let source = Source::new(file, poll);
        let method = match source.rest() {
            bytes if bytes.starts_with(ZIP) || bytes.starts_with(EMPTY_ZIP) => {
                return Self::of_zip(&source);
            }
            bytes if bytes.starts_with(GZIP) => Method::Gzip,
            bytes if bytes.starts_with(ZSTD) => Method::Zstd,
            // A frame that zstd skips, as `pzstd` writes one first.
            [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Method::Zstd,
            _ => Method::Stored,
        };
        Ok(Self { source, method, promised: None })
    }

    fn of_zip(source: &Source<'a>) -> Result<Self> {
        let member = zip::only_member(source)?;
        let method = match member.method {
            CompressionMethod::STORE => Method::Stored,
            CompressionMethod::DEFLATE => Method::Deflate,
            CompressionMethod::ZSTD => Method::Zstd,
            _ => return Err(in_file("the file is a zip with another method than deflate", UNPACK)),
        };
        let promised = Some((member.size, member.checksum));
        Ok(Self { source: source.part(member.range), method, promised })
    }

    pub fn open(&self) -> Unpacker<'a> {
        let source = self.source.clone();
        match self.method {
            Method::Stored => Unpacker::Io(Box::new(source), "zip"),
            Method::Gzip => Unpacker::Io(Box::new(MultiGzDecoder::new(source)), "gzip"),
            Method::Deflate => Unpacker::Io(Box::new(DeflateDecoder::new(source)), "zip"),
            Method::Zstd => Unpacker::Zstd(Box::new(Frames::new(source))),
        }
    }

    /// Unpacks the whole file and discards the result. So a damaged or oversized file is refused
    /// before any row is made. Making the rows takes many times longer than this.
    pub fn verify(&self, most_bytes: u64) -> Result<()> {
        if self.method == Method::Stored && self.promised.is_none() {
            return Ok(());
        }
        let (mut unpacker, mut block) = (self.open(), filled(0, BLOCK)?);
        let (mut size, mut checksum) = (0, crc32fast::Hasher::new());
        while self.promised.map_or(size, |(promised, _)| promised) <= most_bytes {
            (self.source.poll)();
            let count = unpacker.fill(&mut block)?;
            if count == 0 {
                let is_whole = self.promised.is_none_or(|it| it == (size, checksum.finalize()));
                return if is_whole { Ok(()) } else { Err(damaged("zip")) };
            }
            size += count as u64;
            if self.promised.is_some_and(|(promised, _)| size > promised) {
                return Err(damaged("zip"));
            }
            if self.promised.is_some() {
                checksum.update(&block[..count]);
            }
        }
        Err(Error::CsvLimit {
            message: format!("the file unpacks to more than {most_bytes} bytes"),
            hint: "Split it into smaller files, each with the header.",
        })
    }
}

pub enum Unpacker<'a> {
    /// With the name of its packing.
    Io(Box<dyn Read + 'a>, &'static str),
    Zstd(Box<Frames<'a>>),
}

impl Unpacker<'_> {
    /// Fills `out` unless the content ends first, and returns the number of bytes.
    pub fn fill(&mut self, out: &mut [u8]) -> Result<usize> {
        let mut count = 0;
        while count < out.len() {
            let more = match self {
                Self::Io(reader, name) => {
                    reader.read(&mut out[count..]).map_err(|_| damaged(name))?
                }
                Self::Zstd(frames) => frames.read(&mut out[count..])?,
            };
            if more == 0 {
                break;
            }
            count += more;
        }
        Ok(count)
    }
}
