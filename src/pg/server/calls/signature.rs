//! The SQL types that Rust types stand for, as text that is put together while compiling.
//!
//! The library holds one such line for each function, as plain data under no symbol.
//! `tests/server/test_installing.py` finds the lines in the file, and compares them
//! with the catalog.
//!
//! It has the names of `pg_type`, in this notation:
//!
//! | | |
//! | --- | --- |
//! | `float8,text` | Two arguments |
//! | `geometry\|geography` | Either type |
//! | `[text]` | Arguments that an overload may lack |
//! | `(x float8,y float8,)` | A row: `OUT` parameters, or a composite type |
//! | `setof text` | A set |

/// Text, and how much of the room it takes. A longer one does not compile.
pub struct Joined([u8; 512], usize);

pub const fn join(mut parts: &[&str]) -> Joined {
    let (mut text, mut length) = ([0; _], 0);
    while let [part, rest @ ..] = parts {
        text.split_at_mut(length).1.split_at_mut(part.len()).0.copy_from_slice(part.as_bytes());
        (length, parts) = (length + part.len(), rest);
    }
    Joined(text, length)
}

impl Joined {
    pub const fn as_str(&self) -> &str {
        let Ok(text) = str::from_utf8(self.0.split_at(self.1).0) else { unreachable!() };
        text
    }
}
