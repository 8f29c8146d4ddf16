//! Writing JSON of any length. Its text is ASCII, and holds nothing that users typed.

use std::fmt::{self, Display, Write, from_fn};

use crate::error::{Error, Number, Result, push_str};
use crate::geometry::Point;
use crate::poll;

/// [`ToString::to_string`] that reports a failed allocation.
pub fn text(json: impl Display) -> Result<String> {
    struct Growing(String);
    impl Write for Growing {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            push_str(&mut self.0, more).or(Err(fmt::Error))
        }
    }
    let mut out = Growing(String::new());
    write!(out, "{json}").map_err(|_| Error::OutOfMemory(out.0.len()))?;
    Ok(out.0)
}

pub fn array(items: impl Iterator<Item: Display> + Clone) -> impl Display {
    from_fn(move |f| {
        f.write_str("[")?;
        for (number, item) in items.clone().enumerate() {
            poll();
            f.write_str(if number > 0 { "," } else { "" }).and_then(|()| item.fmt(f))?;
        }
        f.write_str("]")
    })
}

pub fn position(Point { x, y }: Point) -> impl Display {
    from_fn(move |f| write!(f, "[{},{}]", Number(x), Number(y)))
}
