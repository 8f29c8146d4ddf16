//! All the frames of a zstd file, with a bound on the decoder's memory.

use std::io::{BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::kind::damaged;
use super::source::Source;
use crate::error::{Error, Result, require_room};

/// The most history that a frame may ask for. The `zstd` program has the same limit.
const LARGEST_WINDOW: u64 = 128 << 20;

pub struct Frames<'a> {
    source: Source<'a>,
    decoder: FrameDecoder,
}

impl<'a> Frames<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(0);
        Self { source, decoder }
    }

    /// Gives 0 after the last frame.
    pub fn read(&mut self, out: &mut [u8]) -> Result<usize> {
        while self.decoder.can_collect() == 0 {
            if !self.decoder.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.source, one).map_err(|_| damaged("zstd"))?;
                continue;
            }
            let checksum = self.decoder.get_checksum_from_data();
            if checksum.is_some() && checksum != self.decoder.get_calculated_checksum() {
                return Err(damaged("zstd"));
            }
            if self.source.rest().is_empty() {
                return Ok(0);
            }
            self.start_frame()?;
        }
        self.decoder.read(out).map_err(|_| damaged("zstd"))
    }

    /// Starts a frame, after checking that there is memory for its window.
    fn start_frame(&mut self) -> Result<()> {
        let start = self.source.clone();
        match self.decoder.reset(&mut self.source) {
            Ok(()) => Ok(()),
            Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
                if requested > LARGEST_WINDOW {
                    return Err(Error::CsvLimit {
                        message: "the zstd file needs a window of more than 128 MB".into(),
                        hint: "Unpack it, or pack it again without --long.",
                    });
                }
                // Its buffer is the window rounded up to a power of two, and two blocks.
                require_room(requested.next_power_of_two() as usize + (1 << 20))?;
                self.decoder.set_max_window_size(requested);
                // A decoder takes that memory at once when it is reset for the second time.
                self.decoder
                    .reset(start.clone())
                    .and_then(|()| self.decoder.reset(start.clone()))
                    .map_err(|_| damaged("zstd"))?;
                self.source = start;
                self.source.consume(self.decoder.bytes_read_from_source() as usize);
                Ok(())
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) if length as usize <= self.source.rest().len() => {
                self.source.consume(length as usize);
                Ok(())
            }
            Err(_) => Err(damaged("zstd")),
        }
    }
}
