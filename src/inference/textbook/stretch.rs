//! The timeline, cut into stretches of constant evidence, and each stretch into pieces.

use crate::model::{Evidence, Network, Stay, distinct_times, merge_overlaps};

/// The time from one change in the evidence to the next. `Q`, `α` and `M` are constant in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    /// The intervals that cover the stretch. Each *holds* its variable in one state.
    pub intervals: Vec<Stay>,
    /// For each variable, the state in which it is held, or `None` if it is *free*.
    pub held: Vec<Option<usize>>,
    /// The uniformization rate: no joint state is left faster than this.
    pub alpha: f64,
}

impl Stretch {
    /// A time at which the evidence changes belongs to the stretch that starts there.
    pub fn containing(network: &Network, evidence: &Evidence, time: f64) -> Self {
        let mut from = 0.0_f64;
        let mut to = evidence.horizon();
        let mut intervals = Vec::new();
        let mut held = vec![None; network.variables().len()];
        for change in changes(evidence) {
            if change <= time {
                from = from.max(change);
            } else {
                to = to.min(change);
            }
        }
        for seen in stays(evidence) {
            if seen.from <= time && time < seen.to {
                intervals.push(seen);
                held[seen.variable] = Some(seen.state);
            }
        }
        // §3.1: α = Σ α_i, where α_i is the largest exit rate of variable i, or that of its held state (§5).
        let mut alpha = 0.0;
        for (i, variable) in network.variables().iter().enumerate() {
            alpha += variable.fastest_exit(held[i]);
        }
        Self { from, to, intervals, held, alpha }
    }

    pub fn free_variables(&self) -> Vec<usize> {
        (0..self.held.len()).filter(|&i| self.held[i].is_none()).collect()
    }

    /// `rate/α`, the probability that a jump of this rate happens in one step of `M`. If `α` is zero, so is every rate.
    pub fn per_step(&self, rate: f64) -> f64 {
        if self.alpha > 0.0 { rate / self.alpha } else { 0.0 }
    }

    /// §2.2: the entry of `M = I + Q/α` at the place where `Q` has `rate`. It is never negative, even by rounding.
    pub fn m_entry(&self, row: usize, column: usize, rate: f64) -> f64 {
        let identity = if row == column { 1.0 } else { 0.0 };
        (identity + self.per_step(rate)).max(0.0)
    }

    /// When piece number `index` starts. Pieces are `θ/α` long, except that the last ends with the stretch.
    pub fn piece_start(&self, index: f64, theta: f64) -> f64 {
        if index == 0.0 { self.from } else { (self.from + index * theta / self.alpha).min(self.to) }
    }
}

/// The stretches that start at or before `t`, in order. The last is cut off at `t`, so its length may be zero.
pub fn stretches_until(network: &Network, evidence: &Evidence, t: f64) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for start in changes(evidence) {
        if start <= t {
            let stretch = Stretch::containing(network, evidence, start);
            stretches.push(Stretch { to: stretch.to.min(t), ..stretch });
        }
    }
    stretches
}

/// Time 0, and each time at which something is seen or an interval ends.
fn changes(evidence: &Evidence) -> Vec<f64> {
    let mut changes = vec![0.0];
    for seen in stays(evidence) {
        changes.extend([seen.from, seen.to]);
    }
    for seen in evidence.iter().filter(|seen| seen.state().is_none()) {
        changes.push(seen.from);
    }
    distinct_times(changes)
}

/// The sure states by variable and then by time, with those joined that overlap or continue one another.
pub fn stays(evidence: &Evidence) -> Vec<Stay> {
    let merged = merge_overlaps(evidence).expect("checked evidence does not contradict itself");
    merged.into_iter().map(|(_, seen)| seen).collect()
}
