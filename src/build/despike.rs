//! Dropping stray fixes by the speed that they imply.
//!
//! The choice is made for the whole track at once. It prefers to drop a run that is both entered
//! and left too fast, rather than a run at an end of the track or a part of a run.

use super::build;
use crate::Poll;
use crate::calendar::SECOND;
use crate::error::{Error, Number, Result, collect, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Gauge};

/// The trajectory without the runs of up to `max_run` fixes that make it move
/// faster than `max_speed`, in metres or units a second.
pub fn despike(trajectory: &Trajectory, max_speed: f64, max_run: i32) -> Result<Vec<u8>> {
    if !(max_speed > 0.0 && max_speed.is_finite()) {
        return Err(Error::parameter(format!(
            "max_speed must be positive and finite, not {}",
            Number(max_speed)
        )));
    }
    if max_run < 1 {
        return Err(Error::parameter(format!("max_run must be positive, not {max_run}")));
    }
    let mut fixes = trajectory.fixes()?;
    let filter = Filter {
        fixes: &fixes,
        gauge: trajectory.gauge(),
        max_speed,
        max_run: max_run as usize,
        poll: trajectory.poll,
    };
    let kept = filter.kept()?;
    for (to, &from) in kept.iter().rev().enumerate() {
        fixes[to] = fixes[from as usize];
    }
    build(&fixes[..kept.len()], *trajectory.settings(), trajectory.poll)
}

/// The cost of a choice of fixes. The fields are compared in order, so the first matters most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    /// Steps that are still too fast.
    jumps: u32,
    /// Ends of dropped runs that no fast step marks. The step there is slow enough, or the track
    /// ends.
    guesses: u32,
    dropped: u32,
}

impl Cost {
    fn with_run(self, length: usize, guesses: u32) -> Self {
        Self { guesses: self.guesses + guesses, dropped: self.dropped + length as u32, ..self }
    }
}

/// The cheapest choice of the fixes up to a given one, which is kept.
#[derive(Clone, Copy)]
struct Choice {
    cost: Cost,
    /// The fix that is kept before it.
    previous: Option<u32>,
    /// Whether all fixes before `previous` are dropped, regardless of the choice stored for
    /// `previous`.
    starts_there: bool,
    /// The longest run whose removal could still improve this choice. It is `max_run` while a step
    /// is still too fast.
    doubt: u32,
}

/// The search for the fixes to keep. There must be at least one fix.
pub struct Filter<'a> {
    pub fixes: &'a [Fix],
    pub gauge: Gauge,
    pub max_speed: f64,
    pub max_run: usize,
    pub poll: Poll,
}

impl Filter<'_> {
    /// The numbers of the fixes that remain, last first. There is at least one.
    /// It takes O(n × `max_run`) at most.
    pub fn kept(&self) -> Result<Vec<u32>> {
        let count = self.fixes.len();
        // Whether the step onto each fix is too fast.
        let is_jump = collect((0..count).map(|to| {
            (self.poll)();
            Ok(to > 0 && self.speed(to - 1, to) > self.max_speed)
        }))?;
        // A run at an end has good fixes on only one side. So it is dropped only if it is no longer
        // than the longest run without a fast step.
        let longest_clean = is_jump.chunk_by(|_, jump| !jump).map(<[_]>::len).max().unwrap_or(0);
        let end_run = self.max_run.min(longest_clean);

        let mut choices: Vec<Choice> = Vec::new();
        reserve(&mut choices, count)?;
        choices.push(Choice {
            cost: Cost::default(),
            previous: None,
            starts_there: false,
            doubt: 0,
        });
        let (mut last_jump, mut ending) = (0, None::<(usize, Choice)>);
        for to in 1..count {
            (self.poll)();
            let before = choices[to - 1];
            let mut best = Choice { previous: Some(to as u32 - 1), starts_there: false, ..before };
            if is_jump[to] {
                (last_jump, best.doubt) = (to, self.max_run as u32);
                best.cost.jumps += 1;
            }
            // The best way here whose last step is slow enough, and that speed.
            let mut slow: Option<(Choice, f64)> = None;
            let bridges = to.saturating_sub(best.doubt as usize + 1)..last_jump.min(to - 1);
            for from in [to - 1].into_iter().chain(bridges.rev()) {
                let run = to - from - 1;
                let guesses = u32::from(!is_jump[from + 1]) + u32::from(!is_jump[to]);
                let start = Cost::default().with_run(from, 1);
                let starts_there = is_jump[from] && from <= end_run && start < choices[from].cost;
                let origin = if starts_there { start } else { choices[from].cost };
                let cost = if run > 0 { origin.with_run(run, guesses) } else { origin };
                if slow.is_some_and(|(rival, _)| rival.cost < cost) {
                    continue;
                }
                let speed = self.speed(from, to);
                let gains = |(rival, pace): (Choice, f64)| cost < rival.cost || speed < pace;
                if speed <= self.max_speed && slow.is_none_or(gains) {
                    let doubt = if run > 0 || starts_there { run as u32 } else { before.doubt };
                    slow = Some((
                        Choice { cost, previous: Some(from as u32), starts_there, doubt },
                        speed,
                    ));
                }
            }
            if let Some((choice, _)) = slow {
                let (left, cost) = (count - 1 - to, choice.cost);
                let ended = Choice { cost: cost.with_run(left, 1), ..choice };
                if (1..=end_run).contains(&left)
                    && is_jump[to + 1]
                    && ending.is_none_or(|(_, rival)| ended.cost < rival.cost)
                {
                    ending = Some((to, ended));
                }
                best = if cost <= best.cost { choice } else { best };
            }
            choices.push(best);
        }

        let whole = (count - 1, choices[count - 1]);
        let (last, mut choice) =
            ending.filter(|(_, ended)| ended.cost <= whole.1.cost).unwrap_or(whole);
        let mut kept = vec![last as u32];
        while let Some(previous) = choice.previous {
            push(&mut kept, previous)?;
            if choice.starts_there {
                break;
            }
            choice = choices[previous as usize];
        }
        Ok(kept)
    }

    pub fn speed(&self, from: usize, to: usize) -> f64 {
        let (a, b) = (self.fixes[from], self.fixes[to]);
        self.gauge.distance(a.point(), b.point()) / ((b.t - a.t) as f64 / SECOND as f64)
    }
}
