//! The binary form: a versioned CBOR map of the settings and the fixes.

use serde::{Deserialize, Serialize};
use serde_bytes::Bytes;

use super::literal::{build_literal, fault_of};
use crate::MAX_FIXES;
use crate::error::{Error, Result, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::settings::Settings;

/// The version that is sent, and the newest that is read.
const VERSION: u64 = 4;
const FIX_BYTES: usize = 24;

#[derive(Serialize, Deserialize)]
struct Wire<'a> {
    version: u64,
    settings: Settings,
    count: u64,
    /// Borrowed from the input, so no length in it can cause an allocation.
    #[serde(borrow)]
    fixes: &'a Bytes,
    #[serde(borrow, default, skip_serializing_if = "Option::is_none")]
    strays: Option<&'a Bytes>,
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Envelope {
    version: u64,
}

pub fn write(trajectory: &Trajectory) -> Result<Vec<u8>> {
    let count = trajectory.header().fixes;
    let (mut fixes, mut strays, mut out) = (Vec::new(), Vec::new(), Vec::new());
    reserve(&mut fixes, count * FIX_BYTES)?;
    trajectory.scan(Span::ALWAYS, |run| encode(run, &mut fixes))?;
    encode(&trajectory.strays(Span::ALWAYS)?, &mut strays)?;
    let message = Wire {
        version: VERSION,
        settings: *trajectory.settings(),
        count: count as u64,
        fixes: Bytes::new(&fixes),
        strays: (!strays.is_empty()).then(|| Bytes::new(&strays)),
    };
    reserve(&mut out, fixes.len() + strays.len() + 256)?;
    serde_cbor::to_writer(&mut out, &message).map_err(malformed)?;
    Ok(out)
}

/// Validates the input, and builds the stored value.
pub fn read(input: &[u8]) -> Result<Vec<u8>> {
    require_mostly_fixes(input)?;
    match serde_cbor::from_slice(input).map_err(malformed)? {
        Envelope { version: 1..=VERSION } => {}
        Envelope { version: 0 } => return Err(malformed("its version is 0")),
        Envelope { version } => return Err(Error::NewerFormat(version)),
    }
    let message: Wire = serde_cbor::from_slice(input).map_err(malformed)?;
    let (count, length) = (message.count, message.fixes.len());
    if count > MAX_FIXES as u64 {
        return Err(Error::TooManyFixes);
    }
    if count == 0 || length != count as usize * FIX_BYTES {
        return Err(malformed(format!("it has {length} bytes for {count} fixes")));
    }
    let settings = message.settings.validated().map_err(malformed)?;
    let strays = decode(message.strays.unwrap_or_default(), &settings)?;
    build_literal([decode(message.fixes, &settings)?, strays], settings, |_, fault| {
        malformed(fault)
    })
}

fn encode(fixes: &[Fix], out: &mut Vec<u8>) -> Result<()> {
    reserve(out, fixes.len() * FIX_BYTES)?;
    fixes.iter().for_each(|fix| out.extend_from_slice(fix.to_le_bytes().as_flattened()));
    Ok(())
}

fn decode(bytes: &[u8], settings: &Settings) -> Result<Vec<Fix>> {
    if !bytes.len().is_multiple_of(FIX_BYTES) {
        return Err(malformed(format!("{} bytes are no whole number of fixes", bytes.len())));
    }
    let (records, mut fixes) = (bytes.as_chunks::<8>().0.as_chunks::<3>().0, Vec::new());
    reserve(&mut fixes, records.len())?;
    fixes.extend(records.iter().copied().map(Fix::from_le_bytes));
    let fault = fixes.iter().find_map(|fix| fault_of(fix, settings));
    fault.map_or(Ok(fixes), |fault| Err(malformed(fault)))
}

/// Checks that every item of the input is short, except for the two byte strings of fixes. The
/// decoder copies a string that comes in pieces, and its errors quote texts. If either were long, a
/// failed allocation could abort the process.
fn require_mostly_fixes(input: &[u8]) -> Result<()> {
    const BYTES: u8 = 2;
    const TEXT: u8 = 3;
    const LONGEST_REST: usize = 64 << 10;
    let (mut left, mut fixes, mut is_in_pieces) = (input, [0; 2], false);
    while let Some((&head, tail)) = left.split_first() {
        let (major, minor) = (head >> 5, head & 31);
        let width = if (24..28).contains(&minor) { 1 << (minor - 24) } else { 0 };
        let (argument, tail) = tail.split_at(width.min(tail.len()));
        let length = match (major, minor) {
            (BYTES | TEXT, ..24) => minor.into(),
            (BYTES | TEXT, _) => argument.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte)),
            _ => 0,
        };
        is_in_pieces |= (major, minor) == (BYTES, 31);
        left = &tail[length.min(tail.len())..];
        if major == BYTES && !is_in_pieces {
            fixes[0] = fixes[0].max(tail.len() - left.len());
            fixes.sort_unstable();
        }
        if input.len() - left.len() - fixes[0] - fixes[1] > LONGEST_REST {
            return Err(malformed("it is too long apart from its fixes"));
        }
    }
    Ok(())
}

fn malformed(fault: impl ToString) -> Error {
    Error::Binary(fault.to_string())
}
