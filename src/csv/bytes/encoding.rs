//! Encodings. UTF-16 is converted as a whole. UTF-8 and Windows-1252 agree on separators,
//! quotes and digits, so they are told apart later, for each value.

use std::borrow::Cow;

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::BLOCK;
use super::kind::require_text;
use super::unpack::{Content, Unpacker};
use crate::csv::fault::in_file;
use crate::error::{Result, filled, require_room, reserve};

/// A byte of Windows-1252, or a unit of UTF-16, takes at most this many bytes in UTF-8.
const GROWTH: usize = 3;

pub struct Text<'a> {
    unpacker: Unpacker<'a>,
    /// The next bytes. It is shorter than a block only at the end.
    block: Vec<u8>,
    utf16: Option<Decoder>,
}

impl<'a> Text<'a> {
    pub fn of(content: &Content<'a>) -> Result<Self> {
        let (mut unpacker, mut block) = (content.open(), filled(0, BLOCK)?);
        let count = unpacker.fill(&mut block)?;
        block.truncate(count);
        require_text(&block)?;
        let utf16 = match block[..] {
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let utf16 = utf16.map(|encoding| encoding.new_decoder_with_bom_removal());
        Ok(Self { unpacker, block, utf16 })
    }

    /// Appends some more of the text, and says whether that was the last of it.
    pub fn append_to(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let (start, is_last) = (out.len(), self.block.len() < BLOCK);
        if let Some(decoder) = &mut self.utf16 {
            let room = GROWTH * (self.block.len() / 2 + 4);
            reserve(out, room)?;
            out.resize(start + room, 0);
            let (result, _, written) =
                decoder.decode_to_utf8_without_replacement(&self.block, &mut out[start..], is_last);
            out.truncate(start + written);
            if result != DecoderResult::InputEmpty {
                return Err(in_file(
                    "the file is UTF-16, but is cut off or damaged",
                    "Save it again.",
                ));
            }
        } else {
            reserve(out, self.block.len())?;
            out.extend_from_slice(&self.block);
        }
        if !is_last {
            let count = self.unpacker.fill(&mut self.block)?;
            self.block.truncate(count);
        }
        Ok(is_last)
    }
}

/// Whether most of a text's non-ASCII characters are invalid as UTF-8.
pub fn is_mostly_windows(text: &[u8]) -> bool {
    let starts = |valid: &str| valid.bytes().filter(|&byte| byte >= 0xc0).count() as isize;
    text.utf8_chunks()
        .map(|chunk| chunk.invalid().len() as isize - starts(chunk.valid()))
        .sum::<isize>()
        > 0
        && str::from_utf8(text).is_err_and(|error| error.error_len().is_some())
}

/// A value as UTF-8 if it is valid as that, and otherwise as Windows-1252.
#[inline]
pub fn decoded(value: &[u8]) -> Result<Cow<'_, str>> {
    str::from_utf8(value).map_or_else(|_| from_windows(value), |text| Ok(text.into()))
}

/// [`decoded`] for a file that is mostly Windows-1252. There, bytes such as `É’` are valid UTF-8
/// only by chance, and are read as Windows-1252. `Ã©` is still read as `é`, since it comes from a
/// part of the file that was UTF-8.
#[inline]
pub fn decoded_in_windows(value: &[u8]) -> Result<Cow<'_, str>> {
    if value.iter().any(|&byte| byte > 0xc3) { from_windows(value) } else { decoded(value) }
}

fn from_windows(value: &[u8]) -> Result<Cow<'_, str>> {
    // The decoder first allocates for the usual case, and then for the worst.
    require_room((2 + GROWTH) * value.len())?;
    Ok(WINDOWS_1252.decode_without_bom_handling(value).0)
}
