//! Streams of a file's bytes, as they are and unpacked.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::rc::Rc;

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::FrameDecoderError::{ReadFrameHeaderError, WindowSizeTooBig};
use ruzstd::decoding::errors::ReadFrameHeaderError::SkipFrame;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::BLOCK;
use crate::Poll;
use crate::error::{Error, require_room};

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    None,
    Gzip,
    Deflate,
    Zstd,
}

/// What is left to read of a part of a file.
#[derive(Clone)]
pub struct Source<'a> {
    pub file: Rc<dyn AsRef<[u8]> + 'a>,
    pub range: Range<usize>,
    pub poll: Poll,
}

impl Source<'_> {
    pub fn rest(&self) -> &[u8] {
        &(*self.file).as_ref()[self.range.clone()]
    }
}

/// Reading checks for a cancel, since a decoder may take any amount before it gives a byte.
impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        (self.poll)();
        Ok(&self.rest()[..self.range.len().min(BLOCK)])
    }

    fn consume(&mut self, amount: usize) {
        self.range.start += amount;
    }
}

impl Read for Source<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&count| self.consume(count))
    }
}

/// All members of a gzip file. Unlike `MultiGzDecoder`, this allows zeros after the last.
pub struct Gzip<'a>(pub GzDecoder<Source<'a>>);

impl Read for Gzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, source) = (self.0.read(out)?, self.0.get_ref());
            if count > 0 || out.is_empty() || source.rest().iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(source.clone());
        }
    }
}

/// All frames of a zstd file.
pub struct Zstd<'a>(pub Source<'a>, pub FrameDecoder);

impl Read for Zstd<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Self(source, decoder) = self;
        while decoder.can_collect() == 0 {
            if !decoder.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                decoder.decode_blocks(&mut *source, one).map_err(io::Error::other)?;
            } else if (decoder.get_checksum_from_data())
                .is_some_and(|stated| decoder.get_calculated_checksum() != Some(stated))
            {
                return Err(io::ErrorKind::InvalidData.into());
            } else if source.rest().is_empty() {
                return Ok(0);
            } else {
                start_frame(source, decoder)?;
            }
        }
        decoder.read(out)
    }
}

/// The decoder would abort without memory for a frame's window, so it is first asked for the size.
fn start_frame(source: &mut Source, decoder: &mut FrameDecoder) -> io::Result<()> {
    let (mut trial, mut header) = (FrameDecoder::new(), source.clone());
    trial.set_max_window_size(0);
    match trial.reset(&mut header) {
        Err(ReadFrameHeaderError(SkipFrame { length, .. }))
            if length as usize <= header.range.len() =>
        {
            source.range.start = header.range.start + length as usize;
            return Ok(());
        }
        // The `zstd` program has the same limit.
        Err(WindowSizeTooBig { requested, .. }) if requested > 128 << 20 => {
            return Err(io::Error::other(Error::FileLimit {
                message: "the zstd file needs a window of more than 128 MB".into(),
                hint: "Unpack it, or pack it again without --long.",
            }));
        }
        Err(WindowSizeTooBig { requested, .. }) => {
            // Its buffer is the window rounded up to a power of two, and two blocks.
            let room = requested.next_power_of_two() as usize + (1 << 20);
            require_room(room).map_err(io::Error::other)?;
            decoder.set_max_window_size(requested);
        }
        _ => {}
    }
    // A decoder takes that memory at once when it is reset for the second time.
    decoder.reset(source.clone()).and_then(|()| decoder.reset(source)).map_err(io::Error::other)
}
