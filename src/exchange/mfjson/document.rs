//! JSON that has been parsed already. The reader looks up only the members that it knows, so other
//! members cost nothing, however large or deeply nested.

/// Each method gives `None` for a value of another kind.
pub trait Document: Copy {
    /// A member of an object, unless it is null.
    fn member(self, name: &str) -> Option<Self>;
    /// The length of an array.
    fn length(self) -> Option<usize>;
    fn item(self, number: usize) -> Option<Self>;
    fn number(self) -> Option<f64>;
    fn bytes(&self) -> Option<&[u8]>;

    /// A string that could be a name or a time.
    fn word(&self) -> Option<&str> {
        const LONGEST: usize = 200;
        str::from_utf8(self.bytes().filter(|bytes| bytes.len() <= LONGEST)?).ok()
    }
}
