//! Warns when automatic clusters have had to cut a [gate](crate::inference::clustering::gates) before the evidence.

use super::cross_check::{self, Comparison};
use crate::inference::clustering::gates;
use crate::inference::{Estimate, Failure, Notes, Progress, Reading, Request, Run};

/// A factored method is expected to be off by less than this.
const LARGE_ERROR: f64 = 0.1;
/// It should give a state that the evidence rules out less than this.
const LARGE_FOR_IMPOSSIBLE: f64 = 0.01;

/// Whether a run on the request's clusters needs [`checked`].
pub fn are_in_doubt(request: &Request) -> bool {
    gates::first_cut(&request.scenario, &request.clusters).is_some()
}

/// A factored `run` of a request whose clusters were chosen automatically.
pub fn checked(run: Box<dyn Run>, request: &Request) -> Box<dyn Run> {
    let Some(gate) = gates::first_cut(&request.scenario, &request.clusters) else { return run };
    if let Some(exact) = cross_check::quick_exact(&*run, request) {
        return cross_check::against(run, exact, request, verdict);
    }
    let [parent, child] = [gate.parent, gate.child].map(|variable| &request.scenario.variables()[variable].name);
    let caution = format!(
        "The clusters part {child} from {parent}, which it waits for, so the evidence never reaches {parent}. States \
         that it rules out may keep much probability. Allow more states in a cluster, or use sampling."
    );
    Box::new(Cautioned { run, caution })
}

fn verdict(comparison: &Comparison, own: Option<String>) -> Option<String> {
    let is_wrong = |estimate: &Estimate, entry: usize, truth: f64| {
        (estimate.marginals[entry] - truth).abs() > if truth == 0.0 { LARGE_FOR_IMPOSSIBLE } else { LARGE_ERROR }
    };
    let error = comparison.worst_error(is_wrong);
    let advice = "Allow more states in a cluster.";
    error.map(|error| format!("The clusters keep the evidence from its causes: {error}. {advice}")).or(own)
}

struct Cautioned {
    run: Box<dyn Run>,
    caution: String,
}

impl Run for Cautioned {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        self.run.step(readings)
    }

    fn notes(&self) -> Notes {
        let mut notes = self.run.notes();
        notes.caution.get_or_insert_with(|| self.caution.clone());
        notes
    }

    fn seconds(&self) -> f64 {
        self.run.seconds()
    }
}
