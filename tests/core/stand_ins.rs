//! What the readers otherwise get from the server. The fuzz targets use these too.

use hotspot::calendar::Micros;
use hotspot::error::Result;
use hotspot::exchange::mfjson::Document;
use hotspot::exchange::text::Dialect;

/// The dialect that accepts only the forms that the output uses.
pub struct OutputOnly;

impl Dialect for OutputOnly {
    fn time(&self, _: &str) -> Option<Micros> {
        None
    }

    fn max_gap(&self, _: &str) -> Option<Result<Micros>> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Json<'a>(pub &'a serde_json::Value);

impl Document for Json<'_> {
    fn member(self, name: &str) -> Option<Self> {
        self.0.get(name).filter(|value| !value.is_null()).map(Json)
    }

    fn length(self) -> Option<usize> {
        self.0.as_array().map(Vec::len)
    }

    fn item(self, number: usize) -> Option<Self> {
        self.0.get(number).map(Json)
    }

    fn number(self) -> Option<f64> {
        self.0.as_f64()
    }

    fn bytes(&self) -> Option<&[u8]> {
        self.0.as_str().map(str::as_bytes)
    }
}
