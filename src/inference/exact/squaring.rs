//! Exact filtering of a small, stiff network, at a cost that grows only with the logarithm of its rates.
//!
//! `exp(Qh)` for a short `h` is squared again and again. Any time is a sum of those powers of two, and a remainder.

use super::dense::{Generator, Transition};
use super::joint::{self, Marginals};
use crate::inference::factor::Factor;
use crate::inference::forward::{Belief, FADED, FADING};
use crate::inference::impossible::Rejection;
use crate::inference::schedule::{Event, Knowledge, schedule};
use crate::inference::uniformization::uniformization_rate;
use crate::inference::{Estimate, Failure, FailureKind};
use crate::model::Scenario;
use crate::model::wording::number;

/// 256 MB of matrices.
const MOST_ENTRIES: f64 = (1 << 25) as f64;
/// With fewer jumps than this in the timeline, uniformization is quick anyway.
const FEWEST_JUMPS: f64 = 1e4;
/// States are weighed by differences of their log-masses, which have too few digits left beyond this size.
const LARGEST_LOG_MASS: f64 = 1e8;

/// The operations and the expected jumps, if squaring fits in memory and is much cheaper than uniformization.
///
/// It looks at the whole timeline, so that the choice does not depend on the times asked for.
pub fn cost_if_better(scenario: &Scenario) -> Option<(f64, f64)> {
    let sizes = || scenario.variables().iter().map(|variable| variable.states.len() as f64);
    let states: f64 = sizes().product();
    let jumps = uniformization_rate(scenario, &vec![None; scenario.variables().len()]) * scenario.horizon();
    let squarings = jumps.log2() + 2.0;
    if jumps < FEWEST_JUMPS || squarings * states * states > MOST_ENTRIES {
        return None;
    }
    let operations = schedule(scenario).len() as f64 * (squarings + 30.0) * states * (states * states + 200.0);
    (operations < jumps * (states * sizes().sum::<f64>() + 200.0)).then_some((operations, jumps))
}

pub struct Squaring {
    scenario: Scenario,
    marginals: Marginals,
    generator: Generator,
    /// The belief and its log-likelihood at the start of the stretch.
    joint: Factor,
    log_likelihood: f64,
    length: f64,
    /// A power of two, so that splitting a time into multiples of it loses nothing.
    shortest: f64,
    /// Number `j` spans `shortest · 2^j`.
    powers: Vec<Transition>,
    unfinished: Transition,
    has_faded: bool,
}

impl Squaring {
    pub fn new(scenario: Scenario) -> Self {
        let (marginals, generator, joint, powers, unfinished) = Default::default();
        let (log_likelihood, length, shortest) = (0.0, 0.0, 1.0);
        Self {
            scenario,
            marginals,
            generator,
            joint,
            log_likelihood,
            length,
            shortest,
            powers,
            unfinished,
            has_faded: false,
        }
    }

    /// The powers so far can make up any time below this.
    fn reach(&self) -> f64 {
        self.shortest * 2_f64.powi(self.powers.len() as i32)
    }

    /// The belief after `elapsed`, and the log of the mass left by the leaks that differ between states.
    fn after(&self, mut elapsed: f64) -> (Vec<f64>, f64) {
        let (mut belief, mut log_mass, mut span) = (self.joint.values.clone(), 0.0, self.reach());
        for power in self.powers.iter().rev() {
            span /= 2.0;
            if elapsed >= span {
                log_mass += power.carry(&mut belief);
                elapsed -= span;
            }
        }
        log_mass += self.generator.carry_briefly(&mut belief, elapsed);
        (belief, log_mass)
    }

    fn close_stretch(&mut self) {
        let length = std::mem::take(&mut self.length);
        if length > 0.0 {
            let (belief, log_mass) = self.after(length);
            (self.joint.values, self.log_likelihood) = (belief, self.log_likelihood_after(length, log_mass));
            // One squaring can take an entry from here to zero.
            let rows = self.powers.iter().flat_map(|power| &power.rows).chain([&self.joint.values]);
            self.has_faded |= rows.flatten().any(|&entry| entry > 0.0 && entry * entry < FADING);
        }
    }

    fn log_likelihood_after(&self, elapsed: f64, log_mass: f64) -> f64 {
        self.log_likelihood + log_mass - self.generator.least_leak * elapsed
    }
}

impl Belief for Squaring {
    fn observe(&mut self, event: &Event, knowledge: &Knowledge) -> Result<(), Rejection> {
        self.close_stretch();
        self.log_likelihood += joint::observe(&self.scenario, &mut self.joint, event, knowledge)?;
        self.generator = Generator::new(&self.scenario, &self.joint, &knowledge.held);
        self.marginals = Marginals::new(&self.scenario, &knowledge.held);
        self.length = event.until - event.time;
        self.shortest = 2_f64.powi((-self.generator.alpha.log2()).floor().min(1000.0) as i32);
        self.powers.clear();
        Ok(())
    }

    /// Adds one row to the next power.
    fn advance(&mut self) -> Result<(), Failure> {
        let (from, states) = (self.unfinished.rows.len(), self.joint.values.len());
        let mut row: Vec<f64> = (0..states).map(|state| f64::from(state == from)).collect();
        let log_mass = match self.powers.last() {
            None => self.generator.carry_briefly(&mut row, self.shortest),
            Some(half) => {
                row.clone_from(&half.rows[from]);
                half.log_masses[from] + half.carry(&mut row)
            }
        };
        self.unfinished.rows.push(row);
        self.unfinished.log_masses.push(log_mass);
        if from + 1 < states {
            return Ok(());
        }
        self.powers.push(std::mem::take(&mut self.unfinished));
        if self.after(self.reach() / 2.0).1 < -LARGEST_LOG_MASS {
            let limit = number(LARGEST_LOG_MASS);
            let message = format!(
                "an interval holds a variable for more than {limit} of its mean stays, which floating point cannot \
                 weigh; shorten the interval or slow that variable's rates"
            );
            return Err(Failure::new(FailureKind::TooLarge, message));
        }
        Ok(())
    }

    fn read(&self, elapsed: f64) -> Option<Estimate> {
        let (mut belief, log_mass) = (elapsed < self.reach()).then(|| self.after(elapsed))?;
        let mut marginals = Vec::new();
        self.marginals.write(&mut belief, &mut marginals);
        let log_likelihood = self.log_likelihood_after(elapsed, log_mass);
        Some(Estimate::new(marginals, log_likelihood))
    }

    /// Each squaring takes as long as any other, though the last covers half of the stretch.
    fn frontier(&self) -> Option<f64> {
        let squarings = (self.length / self.shortest).log2() + 1.0;
        (self.reach() <= self.length).then(|| self.length * self.powers.len() as f64 / squarings)
    }

    fn blind_spot(&self) -> Option<String> {
        self.has_faded.then(|| FADED.into())
    }

    fn carried(&mut self) -> Option<(&mut Vec<f64>, &mut f64, &mut bool)> {
        self.close_stretch();
        Some((&mut self.joint.values, &mut self.log_likelihood, &mut self.has_faded))
    }
}
