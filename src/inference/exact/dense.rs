//! `exp(Qt)` as a full matrix, for a small joint space.
//!
//! Nothing here subtracts nearly equal numbers, so a rate of 1e-3 keeps its digits beside one of 1e40.

use crate::inference::factor::{Factor, add_scaled, normalize};
use crate::model::{RateMatrix, Scenario, assignment};

/// The joint `Q` of one stretch, as a list of jumps.
#[derive(Default)]
pub struct Generator {
    /// From, to and rate.
    jumps: Vec<(usize, usize, f64)>,
    exits: Vec<f64>,
    /// The rate at which each state leaks beyond `least_leak`, which all share and which therefore changes no belief.
    leaks: Vec<f64>,
    pub least_leak: f64,
    pub alpha: f64,
}

impl Generator {
    pub fn new(scenario: &Scenario, joint: &Factor, held: &[Option<usize>]) -> Self {
        let over_joint = |own: Factor| {
            let mut table = Factor::filled(scenario, joint.variables.clone(), 0.0);
            table.combine(&own.given(|variable| held[variable]), |_, rate| rate);
            table.values
        };
        let (mut leaks, mut least_leak) = (vec![0.0; joint.values.len()], 0.0);
        for variable in (0..held.len()).filter(|&variable| held[variable].is_some()) {
            let own = over_joint(Factor::over_family(scenario, variable, RateMatrix::exit_rate));
            let least = own.iter().copied().fold(f64::INFINITY, f64::min);
            leaks.iter_mut().zip(own).for_each(|(leak, own)| *leak += own - least);
            least_leak += least;
        }

        let (mut jumps, mut exits) = (Vec::new(), leaks.clone());
        for (axis, &variable) in joint.variables.iter().enumerate() {
            let stride = joint.stride(variable);
            for target in 0..joint.sizes[axis] {
                let rates = over_joint(Factor::over_family(scenario, variable, |q, state| q.rate(state, target)));
                for (from, rate) in rates.into_iter().enumerate().filter(|&(_, rate)| rate > 0.0) {
                    jumps.push((from, from - assignment(&joint.sizes, from)[axis] * stride + target * stride, rate));
                    exits[from] += rate;
                }
            }
        }
        Self { alpha: exits.iter().copied().fold(0.0, f64::max), jumps, exits, leaks, least_leak }
    }

    /// Carries a belief over a `time` of at most `1/α` by uniformization, and returns the log of the mass that is left.
    pub fn carry_briefly(&self, belief: &mut Vec<f64>, time: f64) -> f64 {
        let mean = self.alpha * time;
        let mut term = belief.clone();
        let (mut weight, mut leaked_from_term, mut leaked) = (1.0, 0.0, 0.0);
        for k in (1_u32..).take_while(|_| mean > 0.0) {
            let stay = term.iter().zip(&self.exits).map(|(mass, exit)| mass * ((self.alpha - exit) / self.alpha));
            let mut next: Vec<f64> = stay.collect();
            self.jumps.iter().for_each(|&(from, to, rate)| next[to] += term[from] * (rate / self.alpha));
            leaked_from_term += term.iter().zip(&self.leaks).map(|(mass, leak)| mass * leak).sum::<f64>() / self.alpha;
            (term, weight) = (next, weight * mean / f64::from(k));
            add_scaled(belief, weight, &term);
            leaked += weight * leaked_from_term;
            let is_negligible = |added: f64, total: f64| weight * added <= f64::EPSILON / 4.0 * total;
            if is_negligible(1.0, 1.0) && term.iter().zip(&*belief).all(|(&added, &sum)| is_negligible(added, sum)) {
                break;
            }
        }
        normalize(belief);
        // The leak is counted apart, since a mass of 1 − 1e-43 would round to 1.
        (-leaked * (-mean).exp()).ln_1p()
    }
}

/// Where each state leads within some time, given that nothing leaks, and how likely that is.
#[derive(Default)]
pub struct Transition {
    pub rows: Vec<Vec<f64>>,
    pub log_masses: Vec<f64>,
}

impl Transition {
    /// Carries a belief over that time, and returns the log of the mass that is left.
    pub fn carry(&self, belief: &mut Vec<f64>) -> f64 {
        let sources = || belief.iter().zip(&self.log_masses).zip(&self.rows).filter(|((share, _), _)| **share > 0.0);
        let best = sources().map(|((_, &log_mass), _)| log_mass).fold(f64::NEG_INFINITY, f64::max);
        let (mut next, mut leaked) = (vec![0.0; belief.len()], 0.0);
        for ((share, log_mass), row) in sources() {
            add_scaled(&mut next, share * (log_mass - best).exp(), row);
            leaked -= share * log_mass.exp_m1();
        }
        // Scaling back to one stops rounding in the sum from doubling with each squaring.
        let kept = normalize(&mut next).unwrap_or(0.0);
        *belief = next;
        if leaked < 0.5 { (-leaked).ln_1p() } else { best + kept.ln() }
    }
}
