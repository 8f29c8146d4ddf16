//! A stored trajectory, read one page at a time.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::cache::{Cache, Page};
use super::page::{Address, Location, Storage, unseal};
use super::{Branch, Header, Leaf};
use crate::error::{Error, Result};
use crate::geometry::context::Runs;
use crate::geometry::{Gauge, Span, Summary};
use crate::poll;
use crate::settings::Settings;

pub struct Trajectory<'a> {
    pub(super) header: Header,
    pub root: Branch,
    pub(super) cache: RefCell<Cache>,
    pub(super) recent: Cell<Option<Rc<Leaf>>>,
    /// The whole track, if this is a chunk of one.
    pub(super) track: Option<Box<dyn Runs + 'a>>,
    gauge: Gauge,
    source: Box<dyn Storage + 'a>,
    head_length: usize,
    buffer: RefCell<Vec<u8>>,
    touched: Cell<usize>,
}

impl<'a> Trajectory<'a> {
    /// Reads the header, and nothing else.
    pub fn open(source: impl Storage + 'a) -> Result<Self> {
        let (header, head_length) = Header::read(&source)?;
        Ok(Self {
            root: Branch::root(&header),
            gauge: Gauge::new(&header.settings),
            recent: Cell::default(),
            track: None,
            header,
            cache: RefCell::default(),
            source: Box::new(source),
            head_length,
            buffer: RefCell::default(),
            touched: Cell::new(0),
        })
    }

    /// Says that the value was built for a query at another side, whose settings these are.
    pub fn asked_with(mut self, settings: Settings) -> Self {
        (self.header.settings, self.gauge) = (settings, Gauge::new(&settings));
        self
    }

    /// Says that the value is a chunk of `track`, whose fixes tell the silences near its two ends.
    pub fn as_chunk_of(mut self, track: impl Runs + 'a) -> Self {
        self.track = Some(Box::new(track));
        self
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn settings(&self) -> &Settings {
        &self.header.settings
    }

    pub fn span(&self) -> Span {
        self.header.span()
    }

    /// The gauge of the side that the trajectory was built with.
    pub fn gauge(&self) -> Gauge {
        self.gauge
    }

    pub fn cached_bytes(&self) -> usize {
        self.cache.borrow().weight() + self.source.buffered()
    }

    /// Frees the cached pages.
    pub fn forget(&self) {
        self.cache.take();
        self.recent.take();
        self.source.forget();
    }

    /// How often a page has been asked for, cached or not.
    pub fn pages_touched(&self) -> usize {
        self.touched.get()
    }

    /// Every use of a page polls, so every loop over pages can be cancelled.
    pub(super) fn touch(&self) {
        self.touched.update(|count| count + 1);
        poll();
    }

    pub(super) fn cached<T: Page>(
        &self,
        at: Address,
        decode: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<Rc<T>> {
        self.touch();
        let mut cache = self.cache.borrow_mut();
        if let Some(page) = cache.find(at) {
            return Ok(page);
        }
        std::hint::cold_path();
        let page = Rc::new(match cache.packed.find::<Vec<u8>>(at) {
            Some(content) => decode(&content)?,
            None => self.read(at.location, |content| {
                cache.offer_packed(at, content);
                decode(content)
            })?,
        });
        cache.put(at, Rc::clone(&page));
        Ok(page)
    }

    /// The summary of a stay, from the cache or else from `find`.
    pub fn summary_of(
        &self,
        stay: Span,
        find: impl FnOnce() -> Result<(Summary, usize)>,
    ) -> Result<(Summary, usize)> {
        if let Some(&known) = self.cache.borrow().summaries.get(&stay) {
            return Ok(known);
        }
        find().inspect(|&found| self.cache.borrow_mut().put_summary(stay, found))
    }

    pub(super) fn read<T>(
        &self,
        location: Location,
        decode: impl FnOnce(&[u8]) -> Result<T>,
    ) -> Result<T> {
        let (offset, length) = (location.0 as usize, usize::from(location.1));
        let start = self.head_length.saturating_add(offset);
        let fault = |what: &str| Error::damaged(format!("the page at byte {start} {what}"));
        if offset.saturating_add(length) > self.header.body {
            return Err(fault("runs past the end"));
        }
        let mut buffer = self.buffer.borrow_mut();
        let content = unseal(self.source.read(start..start + length, &mut buffer)?);
        decode(content.ok_or_else(|| fault("does not match its checksum"))?)
    }
}
