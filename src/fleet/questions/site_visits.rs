//! An object's visits to all sites, in one pass over its chunks.

use std::rc::Rc;

use super::passes::Passes;
use super::records::{Records, Track};
use super::visits::{Group, Hit};
use crate::error::{Result, collect, push};
use crate::fleet::sites::Sites;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::{Joining, Visit};

pub struct SiteVisits<R> {
    track: Track<R>,
    window: Span,
    joining: Joining,
    passes: Passes,
    /// The sites whose visits may go on, in the order of their numbers.
    groups: Vec<(usize, Group)>,
}

impl<R: Records> SiteVisits<R> {
    pub fn new(track: Track<R>, sites: &Sites, window: Span, joining: Joining) -> Self {
        let passes = Passes::new(joining.reach(window), sites);
        Self { track, window, joining, passes, groups: Vec::new() }
    }

    /// The visits that the next chunk completes, each with the number of its site. After the last
    /// visit it gives `None`.
    pub fn next_batch(&mut self, sites: &Sites) -> Result<Option<Vec<(usize, Visit)>>> {
        let (reach, mut found) = (self.joining.reach(self.window), Vec::new());
        let chunk = self.passes.next(&self.track, sites, |chunk, site, run| {
            let times = Span::new(run[0].t.max(reach.start), run[run.len() - 1].t.min(reach.end));
            let raw = sites.list[site].form.visits(chunk, times)?;
            raw.into_iter().try_for_each(|span| push(&mut found, (site, span)))
        })?;
        let read = chunk.as_ref().map(|chunk| Span::new(chunk.span().end, chunk.span().end));
        match chunk {
            Some(chunk) => self.add(Rc::new(chunk), found)?,
            None if self.groups.is_empty() => return Ok(None),
            None => {}
        }
        let (mut batch, mut going_on) = (Vec::new(), Vec::new());
        for (site, mut group) in self.groups.drain(..) {
            (self.track.poll)();
            let goes_on = read.is_some_and(|read| group.could_join(read));
            if !goes_on {
                group.close(&self.track.records)?;
            }
            group.rows.drain(..).try_for_each(|visit| push(&mut batch, (site, visit)))?;
            if goes_on {
                push(&mut going_on, (site, group))?;
            }
        }
        going_on.sort_unstable_by_key(|&(site, _)| site);
        self.groups = going_on;
        Ok(Some(batch))
    }

    /// Gives a chunk's raw visits to the groups of their sites. New groups go last.
    fn add(&mut self, chunk: Rc<Trajectory<'static>>, mut found: Vec<(usize, Span)>) -> Result<()> {
        let Self { track, window, joining, groups, .. } = self;
        let known = groups.len();
        found.sort_unstable();
        for own in found.chunk_by(|one, next| one.0 == next.0) {
            let site = own[0].0;
            let old = groups[..known].binary_search_by_key(&site, |&(site, _)| site).ok();
            let at = old.unwrap_or(groups.len());
            if old.is_none() {
                let group = Group::new(*window, *joining, track.setup.assumed_after, track.poll);
                push(groups, (site, group))?;
            }
            let raw = collect(own.iter().map(|&(_, span)| Ok(span)))?;
            groups[at].1.add(&track.records, Hit { chunk: Rc::clone(&chunk), raw })?;
        }
        Ok(())
    }
}
