//! Joining the rests that a brief absence keeps apart.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::rests::Rest;
use super::rule::{NEAR, SPOT};
use super::track::Track;
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, filled, push, push_to_heap, require_room};
use crate::geometry::{Fix, Point, Rect};

impl Track<'_> {
    /// For each rest, the earlier rest at the same place that it returns to, if any. Only the next
    /// rest at a place can be a return, and only if the object was not away for too long.
    pub fn returns(&self, rests: &[Rest]) -> Result<Vec<Option<usize>>> {
        let (rule, mut returns, mut oldest) = (self.rule, filled(None, rests.len())?, 0);
        // A half-full tree takes 64 bytes a rest, and cannot report a failed allocation itself.
        require_room(64 * rests.len())?;
        // The rests that still wait for a return, by their row of the map and then by x.
        let (mut open, mut found) = (BTreeSet::<(i64, i64, usize)>::new(), Vec::new());
        // This square holds all within a side and a spot of its centre, on a curved earth too.
        let wide = rule.scaled(2.5);
        let height = wide.square(Point::default()).height();
        let ordered = |x: f64| x.signum() as i64 * x.abs().to_bits() as i64;
        let key = |Point { x, y }, i| ((y / height).floor() as i64, ordered(x), i);
        for (number, rest) in rests.iter().enumerate() {
            (self.poll)();
            while rest.span.start - rests[oldest].span.end > rule.horizon() {
                open.remove(&key(rests[oldest].tail, oldest));
                oldest += 1;
            }
            let around = wide.square(rest.head);
            let ((low, west, _), (high, east, _)) = (key(around.min, 0), key(around.max, 0));
            let in_row = |row: i64| open.range((row, west, 0)..=(row, east, number));
            (low..=high).take(4).flat_map(in_row).try_for_each(|&(.., i)| push(&mut found, i))?;
            found.sort_unstable();
            for i in found.drain(..).filter(|&i| self.is_one_place(&rests[i], rest)) {
                open.remove(&key(rests[i].tail, i));
                if returns[number].is_none() && self.keeps_returning(&rests[i], rest) {
                    returns[number] = Some(i);
                }
            }
            open.insert(key(rest.tail, number));
        }
        Ok(returns)
    }

    /// Whether two rests are at one place. Within `NEAR` they always are. Up to a side apart they
    /// are too, if only one is brief, if a silence hides the move, or if one sparse fix is off.
    fn is_one_place(&self, earlier: &Rest, later: &Rest) -> bool {
        let (rule, from, to) = (self.rule, earlier.last, later.first);
        let brief = [earlier, later].map(|rest| rest.span.duration() < rule.brief);
        let beat = self.time(to, to + 1).min(rule.brief);
        let is_silence = |i: usize| self.time(i, i + 1) >= (2 * beat).clamp(rule.rest, rule.brief);
        let is_unseen = !brief[1] && (is_silence(from) || is_silence(to - 1));
        let is_back = self.step(from.saturating_sub(1), to).min(self.step(from, to + 1)) <= NEAR;
        let is_off = is_back && beat >= rule.rest;
        // A spot more allows for noise, or the stop could take such a fix and not the next rest.
        let side = if is_off && brief[0] { 1.0 + SPOT } else { 1.0 };
        let is_vague = brief[0] != brief[1] || is_unseen || is_off;
        rule.apart(earlier.tail, later.head) <= if is_vague { side } else { NEAR }
    }

    /// Whether no absence between two rests is too long. An absence lasts from the first fix
    /// outside the place's square until the object leaves the last such fix. One such fix may be
    /// wild. With more, the way out and back counts too, less a minute each for its vague ends.
    fn keeps_returning(&self, earlier: &Rest, later: &Rest) -> bool {
        let (gauge, most, last) = (&self.rule.gauge, self.rule.max_absence, earlier.last);
        // The last fix may be off. If the fixes around it agree, their square is the place too.
        let agree = self.step(last.saturating_sub(1), last + 1) <= SPOT;
        let also = if agree { self.fixes[last + 1].point() } else { earlier.tail };
        let squares = [earlier.tail, also].map(|place| gauge.square(place));
        let (mut left, mut set_out, mut was_away) = (None, 0, false);
        let is_back = |(i, [from, to]): (usize, &[Fix; 2])| {
            let is_away = i > 0 && !squares.iter().any(|s| s.contains(&Rect::of(from.point())));
            let (is_gap, leaves) = (gauge.is_gap(from, to), gauge.departure(from, to));
            let is_late = is_away && was_away && to.t - set_out - 2 * MINUTE >= most;
            (set_out, was_away) = (if is_away { set_out } else { leaves }, is_away);
            left = (is_away || is_gap).then(|| left.unwrap_or(from.t));
            !is_late && left.is_none_or(|t| if is_gap { to.t } else { leaves } - t < most)
        };
        later.span.start - earlier.span.end <= most
            || self.fixes[last..=later.first].array_windows().enumerate().all(is_back)
    }

    /// Which rests lie within an absence from another place.
    ///
    /// If the object goes back and forth between two places, the place that came first gets the
    /// stop. That is remembered for two horizons, to keep the rule local. After that, the longer
    /// rests win.
    pub fn absences(&self, rests: &[Rest], returns: &[Option<usize>]) -> Result<Vec<bool>> {
        let (horizon, mut claims) = (self.rule.horizon(), filled((0, 0), rests.len())?);
        for (i, Rest { span, .. }) in rests.iter().enumerate() {
            claims[i] = returns[i].map_or((span.start, 0), |earlier| {
                let since: Micros = claims[earlier].0;
                let is_old = span.start.saturating_sub(since) > horizon.saturating_mul(2);
                let length = rests[earlier].span.duration().min(horizon);
                (if is_old { Micros::MIN } else { since }, -length)
            });
        }
        let (mut absent, mut across) = (filled(false, rests.len())?, BinaryHeap::new());
        for i in (0..rests.len()).rev() {
            while across.peek().is_some_and(|&Reverse((_, earlier))| earlier >= i) {
                across.pop();
            }
            absent[i] = across.peek().is_some_and(|Reverse((claim, _))| *claim < claims[i]);
            if let Some(earlier) = returns[i] {
                push_to_heap(&mut across, Reverse((claims[i], earlier)))?;
            }
        }
        Ok(absent)
    }
}
