//! The fast filters, called through the public API, against the textbook's on seeded random networks.

use crate::inference::tests::network::{Network, SMALL, Shape, TIMES, WITH_ZEROS};
use crate::inference::textbook::conditioning::ImpossibleEvidence;
use crate::inference::textbook::exact_filter::{self, Filtered};
use crate::inference::textbook::factored_filter;
use crate::inference::textbook::stretch::stays;
use crate::{FailureKind, Options, Scenario, filter};

/// Every variable is the parent of every other, in the rates and as far as can be at the start.
const DENSE: Shape = Shape { sizes: &[3, 2, 2], arcs: 1.0, zeros: 0.1, observed: 0.8 };
const SEEDS: u64 = 20;
/// With θ at most 16, the terms after this one weigh less than 1e-17.
const CONVERGED: usize = 64;
/// With this `tolerance`, the fast methods leave out less than rounding does.
const TIGHT_TOLERANCE: f64 = 1e-16;
/// How far rounding may move a probability or a log-likelihood.
const ROUNDING: f64 = 1e-13;

fn scenarios() -> Vec<Scenario> {
    let mut scenarios = Vec::new();
    for seed in 0..SEEDS {
        for shape in [SMALL, WITH_ZEROS, DENSE] {
            let plain = Network::random(shape, seed);
            for network in [plain.clone().with_looser_evidence(seed), plain] {
                scenarios.push(Scenario::read(network.to_json().as_bytes()).unwrap().0);
            }
        }
    }
    scenarios
}

/// How many comparisons met each kind of case. It shows that the random networks do reach them all.
#[derive(Debug, Default)]
struct Coverage {
    intervals: usize,
    transitions: usize,
    correlated_starts: usize,
    zero_rates: usize,
    impossible: usize,
}

impl Coverage {
    fn count_possible(&mut self, scenario: &Scenario, time: f64) {
        let mut seen = stays(scenario.evidence());
        seen.retain(|seen| seen.from <= time);
        let has_transition = seen.windows(2).any(|pair| {
            pair[0].variable == pair[1].variable && pair[0].to == pair[1].from && pair[0].state != pair[1].state
        });
        let variables = scenario.variables();
        let mut matrices = variables.iter().flat_map(|variable| &variable.rates.rows);
        self.intervals += usize::from(seen.iter().any(|seen| !seen.is_point()));
        self.transitions += usize::from(has_transition);
        self.correlated_starts += usize::from(variables.iter().any(|variable| !variable.initial.parents.is_empty()));
        self.zero_rates += usize::from(matrices.any(|q| q.states() > 1 && q.entries().contains(&0.0)));
    }

    fn assert_complete(&self) {
        let counts = [self.intervals, self.transitions, self.correlated_starts, self.zero_rates, self.impossible];
        assert!(counts.iter().all(|&count| count >= 20), "{self:?}");
    }
}

/// At every time, the two filters must give the same belief, or have stopped at the same evidence.
fn assert_agree(
    options: Options,
    within: f64,
    textbook: impl Fn(&Scenario, f64) -> Result<Filtered, ImpossibleEvidence>,
) {
    let options = options.times(TIMES);
    let mut coverage = Coverage::default();
    for (number, scenario) in scenarios().iter().enumerate() {
        let fast = filter(scenario, &options);
        let curves = fast.as_ref().unwrap_or_else(|error| error.curves());
        for (index, time) in TIMES.into_iter().enumerate() {
            let case = format!("scenario {number} at t = {time} with {options:?}");
            match textbook(scenario, time) {
                Ok(expected) => {
                    assert_eq!(curves.times().get(index), Some(&time), "the fast filter stopped early in {case}");
                    let mut found = vec![curves.log_likelihood(index).unwrap()];
                    for variable in scenario.variables() {
                        found.extend(curves.marginal(&variable.name, index).unwrap());
                    }
                    let expected = [vec![expected.log_likelihood], expected.marginals].concat();
                    assert_eq!(found.len(), expected.len());
                    for (found, expected) in found.iter().zip(&expected) {
                        assert!((found - expected).abs() <= within, "{found} is not {expected} in {case}");
                    }
                    coverage.count_possible(scenario, time);
                }
                Err(impossible) => {
                    let Err(error) = &fast else { panic!("{impossible}, but the fast filter went on in {case}") };
                    assert_eq!(error.time(), Some(impossible.time), "{case}");
                    let is_zero = matches!(error.kind(), FailureKind::ImpossibleEvidence | FailureKind::EvidenceMissed);
                    assert!(is_zero, "{error} in {case}");
                    coverage.impossible += 1;
                }
            }
        }
    }
    coverage.assert_complete();
}

fn textbook_exact(scenario: &Scenario, time: f64) -> Result<Filtered, ImpossibleEvidence> {
    exact_filter::filter(scenario.network(), scenario.evidence(), time)
}

#[test]
fn exact_is_the_textbook_filter_up_to_rounding() {
    assert_agree(Options::new("exact").setting("tolerance", TIGHT_TOLERANCE), ROUNDING, textbook_exact);
}

#[test]
fn exact_keeps_to_its_default_tolerance() {
    assert_agree(Options::new("exact"), 1e-10, textbook_exact);
}

#[test]
fn factored_uniformization_is_the_textbook_filter_when_its_series_converges() {
    for theta in [1.5, 4.0, 16.0] {
        let options = Options::new("factored-uniformization").setting("theta", theta);
        assert_agree(options.setting("tolerance", TIGHT_TOLERANCE), ROUNDING, |scenario, time| {
            factored_filter::filter(scenario.network(), scenario.evidence(), time, theta, CONVERGED)
        });
    }
}

#[test]
fn factored_uniformization_is_the_textbook_filter_when_its_series_ends_at_l() {
    for (theta, l) in [(4.0, 0), (0.3, 1), (1.0, 3), (2.5, 6), (8.0, 5), (64.0, 20)] {
        let options = Options::new("factored-uniformization").setting("theta", theta).setting("terms", l as f64);
        assert_agree(options, ROUNDING, |scenario, time| {
            factored_filter::filter(scenario.network(), scenario.evidence(), time, theta, l)
        });
    }
}
