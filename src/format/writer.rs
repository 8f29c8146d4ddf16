//! Writes a value: the box tree, then the index of one method.

use zerocopy::IntoBytes;

use super::page::{Address, Body, Link, Location, Tree};
use super::tables::LINKS_PER_DIRECTORY;
use super::{Branch, FORMAT_VERSION, Header, Leaf, PeakBranch, Shape, spans, strays};
use crate::Poll;
use crate::error::{Result, collect, push, reserve};
use crate::geometry::{Course, Fix, Span, longitude};
use crate::settings::Settings;

pub struct Writer {
    header: Header,
    body: Body,
    poll: Poll,
}

impl Writer {
    /// Writes the fixes. `course` is that of `recorded`.
    pub fn new(
        recorded: &[Fix],
        course: &Course,
        settings: Settings,
        shape: Shape,
        poll: Poll,
    ) -> Result<Self> {
        let mut body = Body::default();
        let path = course.path;
        let edges = recorded.len() - 1;
        let mut leaves = Vec::new();
        for (first, index) in (0..edges.max(1)).step_by(shape.leaf).zip(0..) {
            poll();
            let run = first..=edges.min(first + shape.leaf);
            let turns = ((path[first].x - recorded[first].x) / longitude::TURN).round() as i32;
            let fixes = &recorded[run.clone()];
            let location = body.page(|out| Leaf::encode(fixes, turns, out))?;
            let at = Address { tree: Tree::Fixes, level: 0, index, location };
            push(&mut leaves, Branch::of_leaf(course, run, at))?;
        }
        let root =
            write_nodes(&mut body, leaves, Tree::Fixes, shape, Branch::encode, Branch::of_node)?;
        let header = Header {
            settings,
            fixes: recorded.len(),
            start: root.span.start,
            end: root.span.end,
            extent: root.rect,
            gaps: root.has_gap,
            shape,
            root: root.at.location,
            ..Header::blank(FORMAT_VERSION)
        };
        Ok(Self { header, body, poll })
    }

    pub fn add_strays(&mut self, fixes: &[Fix]) -> Result<()> {
        if !fixes.is_empty() {
            self.header.strays = Some((fixes.len(), strays::write(fixes, &mut self.body)?));
        }
        Ok(())
    }

    /// Ends an exact trajectory with its peaks, of which there is at least one.
    pub fn finish_with_peaks(mut self, peaks: &[Span]) -> Result<Vec<u8>> {
        let shape = self.header.shape;
        let mut pages = Vec::new();
        for (run, index) in peaks.chunks(shape.leaf).zip(0..) {
            let at = Address { tree: Tree::Peaks, level: 0, index, location: self.span_page(run)? };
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
    pub fn finish_with_tables(
        mut self,
        mut entries: impl Iterator<Item = Span>,
    ) -> Result<Vec<u8>> {
        let (mut links, mut run) = (Vec::new(), Vec::new());
        loop {
            run.clear();
            run.extend(entries.by_ref().take(self.header.shape.leaf));
            if run.is_empty() {
                break;
            }
            push(&mut links, Link::new(self.span_page(&run)?, 0))?;
        }
        for directory in links.chunks(LINKS_PER_DIRECTORY) {
            let bytes = directory.as_bytes();
            let Location(offset, _) = self.body.page(|out| out.extend_from_slice(bytes))?;
            self.header.tables.get_or_insert(offset);
        }
        self.finish()
    }

    fn span_page(&mut self, run: &[Span]) -> Result<Location> {
        (self.poll)();
        self.body.page(|out| spans::encode(run, out))
    }

    fn finish(mut self) -> Result<Vec<u8>> {
        let Body(mut bytes) = self.body;
        self.header.body = bytes.len();
        let head = self.header.encode();
        reserve(&mut bytes, head.len())?;
        bytes.splice(..0, head);
        Ok(bytes)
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
