//! The distribution of a passage time by squaring, for few states and a time that holds very many jumps.

use super::transient::{List, Transient};
use crate::inference::Job;
use crate::inference::joint::squaring::{Powers, Transition};
use crate::inference::linalg::factor::{add_scaled, normalize};

/// The transient states, then the target, and then all the states that never lead there.
pub struct AbsorbingChain {
    powers: Powers,
    /// Each transient state's steps in the uniformized chain, with their rates.
    rows: Vec<Vec<(usize, f64)>>,
    alpha: f64,
}

impl AbsorbingChain {
    pub async fn new(job: &Job, transient: &Transient, list: &List, into_target: &[f64]) -> Self {
        let states = transient.count;
        let alpha = transient.fastest_exit();
        let row = |place: usize| {
            // Both sum the same rates in the same order if no state is lost, so the difference is then exactly 0.
            let lost = (transient.leaks[place] - into_target[place]).max(0.0);
            let mut row = [list.row(place), &[(states, into_target[place]), (states + 1, lost)]].concat();
            let exit: f64 = row.iter().map(|(_, rate)| rate).sum();
            row.push((place, (alpha - exit).max(0.0)));
            row.retain(|(_, rate)| *rate > 0.0);
            row
        };
        let mut chain = Self { powers: Powers::new(alpha), rows: (0..states).map(row).collect(), alpha };
        let mut shortest = Transition::default();
        for from in 0..states + 2 {
            let mut belief = vec![0.0; states + 2];
            belief[from] = 1.0;
            chain.propagate_briefly(job, &mut belief, chain.powers.span(0)).await;
            shortest.push_row(belief, 0.0);
        }
        chain.powers.levels.push(shortest.into());
        chain
    }

    /// The belief after some time, scaled to sum to one. `start` is over the transient states.
    pub async fn propagate(&mut self, job: &Job, start: &[f64], time: f64) -> Vec<f64> {
        let mut belief = [start, &[0.0; 2]].concat();
        normalize(&mut belief);
        self.powers.square_up_to(job, time).await;
        let (powers, remainder) = self.powers.split(time);
        for power in powers {
            power.propagate(&mut belief);
            job.spend(belief.len() * (belief.len() / 2 + 50)).await;
        }
        self.propagate_briefly(job, &mut belief, remainder).await;
        belief
    }

    /// Sums the series for a time of at most `1/α`, until every entry has its last digit.
    async fn propagate_briefly(&self, job: &Job, belief: &mut [f64], time: f64) {
        let mut term = belief.to_vec();
        let mut next = term.clone();
        for k in 1_u32.. {
            next.fill(0.0);
            for absorbing in self.rows.len()..term.len() {
                next[absorbing] = term[absorbing] * self.alpha;
            }
            for (from, row) in self.rows.iter().enumerate().filter(|(from, _)| term[*from] > 0.0) {
                for &(to, rate) in row {
                    next[to] += term[from] * rate;
                }
            }
            term.fill(0.0);
            add_scaled(&mut term, time / f64::from(k), &next);
            add_scaled(belief, 1.0, &term);
            job.spend(20 * belief.len() + 100).await;
            if term.iter().zip(&*belief).all(|(added, total)| *added <= f64::EPSILON / 4.0 * total) {
                break;
            }
        }
        normalize(belief);
    }
}
