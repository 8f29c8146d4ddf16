//! The SQL types that Rust types stand for, as text that is put together while compiling.
//!
//! The library holds one such line for each function, as plain data under no symbol.
//! `tests/server/test_installing.py` finds the lines in the file, and compares them
//! with the catalog.

/// Names of `pg_type`, in this notation:
///
/// | | |
/// | --- | --- |
/// | `float8,text` | Two arguments |
/// | `geometry\|geography` | Either type |
/// | `[text]` | Arguments that an overload may lack |
/// | `(x float8,y float8,)` | A row: `OUT` parameters, or a composite type |
/// | `setof text` | A set |
#[derive(Clone, Copy)]
pub enum Sql {
    Is(&'static str),
    Joined(&'static [Sql]),
}

impl Sql {
    pub const AND: Self = Self::Is(",");

    pub const fn length(self) -> usize {
        self.write(&mut [], 0)
    }

    pub const fn bytes<const LENGTH: usize>(self) -> [u8; LENGTH] {
        let mut bytes = [0; LENGTH];
        self.write(&mut bytes, 0);
        bytes
    }

    /// Writes the parts that fit, from `at` on, and returns where the text ends.
    const fn write(self, out: &mut [u8], at: usize) -> usize {
        match self {
            Self::Is(text) => {
                let end = at + text.len();
                if end <= out.len() {
                    out.split_at_mut(end).0.split_at_mut(at).1.copy_from_slice(text.as_bytes());
                }
                end
            }
            Self::Joined(mut parts) => {
                let mut end = at;
                while let [part, rest @ ..] = parts {
                    (end, parts) = (part.write(out, end), rest);
                }
                end
            }
        }
    }
}
