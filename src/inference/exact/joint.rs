//! What evidence does to the joint belief. Held variables are left out of it, since their states are known.

use crate::inference::factor::{Axes, Factor, fold_marginals, normalize};
use crate::inference::impossible::Rejection;
use crate::inference::schedule::{Event, Knowledge};
use crate::inference::{Layout, initial};
use crate::model::Scenario;

/// Conditions the belief on an event, and leaves it over the variables that are free after it.
///
/// Returns the event's log-likelihood. At time 0 the belief is made anew.
pub fn observe(
    scenario: &Scenario,
    joint: &mut Factor,
    event: &Event,
    knowledge: &Knowledge,
) -> Result<f64, Rejection> {
    let Knowledge { known, held } = knowledge;
    joint.axes = Axes::new(scenario, event.free_before(knowledge));
    let take_in = if event.time == 0.0 { begin } else { condition };
    let log_likelihood = take_in(scenario, joint, event, known)?;
    *joint = joint.embedded(scenario, variables_not_in(held), known);
    Ok(log_likelihood)
}

/// Multiplies out the initial Bayesian network over the variables that are not seen at time 0.
fn begin(scenario: &Scenario, joint: &mut Factor, event: &Event, known: &[Option<usize>]) -> Result<f64, Rejection> {
    // Each table joins as soon as its variables have, so that most of them meet a small joint.
    let mut factors: Vec<Factor> =
        (0..known.len()).map(|variable| Factor::initial(scenario, variable).given(|other| known[other])).collect();
    factors.sort_by_key(|factor| factor.variables.iter().max().copied());
    *joint = Factor::filled(scenario, Vec::new(), 1.0);
    let (free, mut log_probability) = (variables_not_in(known), 0.0);
    for factor in &factors {
        let needed = factor.variables.iter().max().map_or(0, |last| free.partition_point(|variable| variable <= last));
        joint.axes = Axes::new(scenario, free[..needed].to_vec());
        joint.values = joint.values.repeat(joint.entries() / joint.values.len());
        log_probability += joint.absorb(factor).ok_or_else(|| initial::first_impossible(scenario, &event.sightings))?;
    }
    // Without evidence the scales cancel, but for rounding.
    Ok(if event.sightings.is_empty() { 0.0 } else { log_probability })
}

/// Slices the seen variables out of the joint, and weighs it by the rate of an observed transition.
fn condition(
    scenario: &Scenario,
    joint: &mut Factor,
    event: &Event,
    known: &[Option<usize>],
) -> Result<f64, Rejection> {
    let mut log_likelihood = 0.0;
    for &seen in &event.sightings {
        if joint.variables.contains(&seen.variable) {
            *joint = joint.given(|variable| (variable == seen.variable).then_some(seen.state));
            log_likelihood += normalize(&mut joint.values).ok_or(Rejection::Sighting(seen))?.ln();
        }
    }
    for &jump in &event.jumps {
        log_likelihood += joint.absorb(&jump.rates(scenario, known)).ok_or(Rejection::Jump(jump))?;
    }
    Ok(log_likelihood)
}

/// The initial distribution over every variable.
pub fn initial_joint(scenario: &Scenario) -> Factor {
    let mut joint = Factor::default();
    observe(scenario, &mut joint, &Event::default(), &Knowledge::before_the_start(scenario))
        .expect("without evidence, nothing is impossible");
    joint
}

pub fn variables_not_in(states: &[Option<usize>]) -> Vec<usize> {
    (0..states.len()).filter(|&variable| states[variable].is_none()).collect()
}

/// Reads marginals from the joints of one stretch.
#[derive(Default)]
pub struct Marginals {
    layout: Layout,
    free: Axes,
    held: Vec<Option<usize>>,
}

impl Marginals {
    pub fn new(scenario: &Scenario, held: &[Option<usize>]) -> Self {
        Self { layout: Layout::of(scenario), free: Axes::new(scenario, variables_not_in(held)), held: held.to_vec() }
    }

    /// Writes every variable's marginal. The joint need not sum to one, and is used as scratch.
    pub fn write(&self, joint: &mut [f64], marginals: &mut Vec<f64>) {
        self.write_sums(joint, marginals);
        self.normalize(marginals);
    }

    /// The same before normalizing, which is linear in the joint.
    pub fn write_sums(&self, joint: &mut [f64], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.layout.width(), 0.0);
        fold_marginals(joint, &self.free.sizes, |axis, state, sum| {
            sums[self.layout.range(self.free.variables[axis]).start + state] = sum;
        });
    }

    /// Turns such sums into marginals. Each is scaled on its own, so that a certain state reads exactly 1.
    pub fn normalize(&self, sums: &mut [f64]) {
        for (variable, held) in self.held.iter().enumerate() {
            match *held {
                Some(state) => self.layout.set_certain(sums, variable, state),
                None => _ = normalize(&mut sums[self.layout.range(variable)]),
            }
        }
    }
}
