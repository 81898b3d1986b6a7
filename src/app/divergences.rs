//! How far each approximation is from the reference: exact, or sampling where exact is out of reach.

use std::ops::Range;

use super::results::MethodResult;
use super::scene::Scene;
use crate::inference::linalg::divergence;
use crate::inference::methods::sampling;
use crate::inference::{Estimate, Layout, Moment};

/// A smaller KL is the exact method's own error, and counts as none rather than being blown up to fill a plot.
const ROUNDING: f64 = 1e-14;
/// A smaller KL can come from the solvers' tolerances alone, and is far from changing a digit on show.
pub const NEGLIGIBLE_KL: f64 = 1e-10;
/// An even axis of KL reaches at least this high, so that a negligible one lies flat.
pub const MIN_KL_AXIS: f64 = 1e-6;

impl Scene {
    pub fn reference(&self) -> Option<&MethodResult> {
        self.stand_in.as_ref().or_else(|| self.results.iter().find(|result| result.is_exact()))
    }

    pub fn approximations(&self) -> impl Iterator<Item = &MethodResult> {
        self.in_task().filter(|result| !result.is_exact())
    }

    /// The variable that the first approximation gets most wrong at the playhead, if it gets any wrong.
    pub fn worst_variable(&self) -> Option<usize> {
        let reference = self.reference()?.curves.as_ref()?;
        let own = self.approximations().next()?.curves.as_ref()?;
        let count = self.scenario().variables().len();
        if reference.layout != own.layout || own.request.scenario.variables().len() != count {
            return None;
        }
        let mut earlier = own.known().rev().filter(|(moment, _)| moment.time <= self.playhead);
        let (truth, estimate) = earlier.find_map(|(moment, estimate)| Some((reference.at(moment)?, estimate)))?;
        worst(truth, estimate, &own.layout, 0..count)
            .filter(|&(_, kl)| kl > NEGLIGIBLE_KL)
            .map(|(variable, _)| variable)
    }

    pub fn why_no_divergences(&self) -> Option<&'static str> {
        match self.reference() {
            _ if self.approximations().all(MethodResult::is_refused) => Some("No approximate method is running."),
            None => Some("Turn on exact to measure the error."),
            Some(slow) if slow.expected_seconds().is_some() => {
                Some("Exact is out of reach, but sampling can stand in for it.")
            }
            Some(refused) if refused.is_refused() => Some("Neither exact nor sampling can measure the error here."),
            Some(_) => None,
        }
    }
}

impl MethodResult {
    /// The KL of a variable's marginal against `reference`, or the largest of them all, at each time that both know.
    ///
    /// `None` while the two are not yet about the same scenario.
    pub fn divergences(&self, reference: &Self, variable: Option<usize>) -> Option<Vec<(f64, f64)>> {
        let reference = reference.curves.as_deref()?;
        let own = self.curves.as_deref()?;
        let scenario = &own.request.scenario;
        if !reference.request.scenario.has_same_model(scenario) || reference.request.task != own.request.task {
            return None;
        }
        let variables = chosen(variable, scenario.variables().len());
        let error = |(moment, estimate): (Moment, &Estimate)| {
            let worst = worst(reference.at(moment)?, estimate, &own.layout, variables.clone());
            Some((moment.time, worst.map_or(0.0, |(_, kl)| kl)))
        };
        Some(own.known().filter_map(error).collect())
    }

    /// What [`Self::divergences`] against this result would be from its noise alone. Empty unless it samples.
    pub fn noise(&self, variable: Option<usize>) -> Vec<(f64, f64)> {
        let Some(curves) = &self.curves else { return Vec::new() };
        let variables = chosen(variable, curves.request.scenario.variables().len());
        // Each error is a χ² variate, and the largest of n such is expected below 1 + 2 ln n times their mean.
        let luck = 1.0 + 2.0 * (variables.len().max(1) as f64).ln();
        let floor = |(moment, estimate): (Moment, &Estimate)| {
            let each = variables.clone().map(|one| sampling::noise_floor(&estimate.band[curves.layout.range(one)]));
            (moment.time, luck * each.fold(0.0, f64::max))
        };
        curves.known().take_while(|(_, estimate)| !estimate.band.is_empty()).map(floor).collect()
    }
}

fn chosen(variable: Option<usize>, count: usize) -> Range<usize> {
    variable.map_or(0..count, |variable| variable..count.min(variable + 1))
}

/// The one of `variables` with the largest KL, and that KL.
fn worst(truth: &Estimate, estimate: &Estimate, layout: &Layout, variables: Range<usize>) -> Option<(usize, f64)> {
    let mut worst = None;
    for variable in variables {
        let p = &truth.marginals[layout.range(variable)];
        let q = &estimate.marginals[layout.range(variable)];
        let largest = worst.map_or(ROUNDING, |(_, kl)| kl);
        // The KL is at most χ², which takes no logarithms.
        let chi_squared: f64 = p.iter().zip(q).map(|(p, q)| if p == q { 0.0 } else { (p - q) / q * (p - q) }).sum();
        if chi_squared > largest {
            worst = Some((variable, divergence::kl(p, q))).filter(|&(_, kl)| kl > largest).or(worst);
        }
    }
    worst
}
