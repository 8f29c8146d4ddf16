//! Writes a value: the box tree, then the index of one method.

use zerocopy::IntoBytes;

use super::column::write_fixes;
use super::numbers::write_integer;
use super::page::{Address, Link, Location, Tree, seal};
use super::tables::LINKS_PER_DIRECTORY;
use super::{Branch, FORMAT_VERSION, Header, PeakBranch, Shape, spans, strays};
use crate::error::{Error, Result, append, collect, push, reserve};
use crate::geometry::{Course, Fix, Span, longitude};
use crate::poll;
use crate::settings::Settings;

pub struct Writer {
    header: Header,
    body: Body,
}

impl Writer {
    /// Writes the fixes. `course` is that of `recorded`.
    pub fn new(
        recorded: &[Fix],
        course: &Course,
        settings: Settings,
        shape: Shape,
    ) -> Result<Self> {
        let mut body = Body { bytes: Vec::new(), page: Vec::with_capacity(1024) };
        let path = course.path;
        let edges = recorded.len() - 1;
        let mut leaves = Vec::new();
        for (first, index) in (0..edges.max(1)).step_by(shape.leaf).zip(0..) {
            let run = first..=edges.min(first + shape.leaf);
            let turns = ((path[first].x - recorded[first].x) / longitude::TURN).round();
            let location = body.page(|out| {
                write_integer(turns as i64, out);
                write_fixes(&recorded[run.clone()], recorded[first].t, out);
            })?;
            let at = Address { tree: Tree::Fixes, level: 0, index, location };
            push(&mut leaves, Branch::of_leaf(course, run, at))?;
        }
        let root =
            write_nodes(&mut body, leaves, Tree::Fixes, shape, Branch::encode, Branch::of_node)?;
        let header = Header {
            version: FORMAT_VERSION,
            settings,
            fixes: recorded.len(),
            start: root.span.start,
            end: root.span.end,
            extent: root.rect,
            gaps: root.has_gap,
            shape,
            root: root.at.location,
            body: 0,
            peaks: None,
            tables: None,
            strays: None,
        };
        Ok(Self { header, body })
    }

    pub fn add_strays(&mut self, fixes: &[Fix]) -> Result<()> {
        for run in fixes.chunks(strays::IN_A_PAGE) {
            let bytes = run.iter().flat_map(|fix| fix.to_le_bytes()).flatten();
            let Location(offset, _) = self.body.page(|out| out.extend(bytes))?;
            self.header.strays.get_or_insert((fixes.len(), offset));
        }
        Ok(())
    }

    /// Ends an exact trajectory with its peaks, of which there is at least one.
    pub fn finish_with_peaks(mut self, peaks: &[Span]) -> Result<Vec<u8>> {
        let shape = self.header.shape;
        let mut pages = Vec::new();
        for (run, index) in peaks.chunks(shape.leaf).zip(0..) {
            let location = self.body.page(|out| spans::encode(run, out))?;
            let at = Address { tree: Tree::Peaks, level: 0, index, location };
            push(&mut pages, PeakBranch::of_peaks(run, at))?;
        }
        let body = &mut self.body;
        let root =
            write_nodes(body, pages, Tree::Peaks, shape, PeakBranch::encode, PeakBranch::of_node)?;
        self.header.peaks = Some((peaks.len(), root.at.location));
        self.finish()
    }

    /// Ends an approximate trajectory with the array that
    /// [`TableLayout`](super::TableLayout) describes.
    pub fn finish_with_tables(mut self, [forward, backward]: [Vec<Span>; 2]) -> Result<Vec<u8>> {
        let (mut entries, mut links) = (forward.into_iter().chain(backward), Vec::new());
        while let run = Vec::from_iter(entries.by_ref().take(self.header.shape.leaf))
            && !run.is_empty()
        {
            push(&mut links, Link::new(self.body.page(|out| spans::encode(&run, out))?, 0))?;
        }
        for directory in links.chunks(LINKS_PER_DIRECTORY) {
            let bytes = directory.as_bytes();
            let Location(offset, _) = self.body.page(|out| out.extend_from_slice(bytes))?;
            self.header.tables.get_or_insert(offset);
        }
        self.finish()
    }

    fn finish(mut self) -> Result<Vec<u8>> {
        let mut bytes = self.body.bytes;
        self.header.body = bytes.len();
        let head = self.header.encode();
        reserve(&mut bytes, head.len())?;
        bytes.splice(..0, head);
        bytes.shrink_to_fit();
        Ok(bytes)
    }
}

struct Body {
    bytes: Vec<u8>,
    /// The page that is being written.
    page: Vec<u8>,
}

impl Body {
    /// Appends a page with the content that `fill` writes.
    fn page(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<Location> {
        poll();
        self.page.clear();
        fill(&mut self.page);
        seal(&mut self.page);
        // The limits on fixes and on the shape keep both in range.
        let offset = self.bytes.len().try_into().or(Err(Error::TooManyFixes))?;
        let length = self.page.len().try_into().or(Err(Error::TooManyFixes))?;
        append(&mut self.bytes, &self.page).map(|()| Location(offset, length))
    }
}

/// Writes levels of nodes over the leaves, until one branch is left: the root.
fn write_nodes<B: Copy>(
    body: &mut Body,
    mut branches: Vec<B>,
    tree: Tree,
    shape: Shape,
    encode: fn(&[B], &mut Vec<u8>),
    parent: fn(&[B], Address) -> B,
) -> Result<B> {
    let mut level = 0;
    while branches.len() > 1 {
        level += 1;
        branches = collect(branches.chunks(shape.fan).zip(0..).map(|(run, index)| {
            let location = body.page(|out| encode(run, out))?;
            Ok(parent(run, Address { tree, level, index, location }))
        }))?;
    }
    Ok(branches[0])
}
