//! The forward–backward passes for many subjects at once, where each has only a few joint states.
//!
//! The driver sums a series of vectors for each gap between two observations. Here the powers of `M` are worked out
//! once, so a gap costs only its Poisson weights, and its share of the expected counts is [gathered](transition) by
//! power. The tests hold this to the driver, which also takes over any subject whose error cannot be bounded here.

mod passes;
mod plan;
mod transition;

use passes::Passes;
pub use plan::Member;
use plan::Plan;

use super::Expected;
use crate::inference::Job;
use crate::inference::interface::job::OPERATIONS_PER_STEP;
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::model::{Network, Scenario};

pub struct Batch {
    plan: Plan,
}

impl Batch {
    pub fn new(network: &Network, layout: &TableLayout) -> Self {
        Self { plan: Plan::new(network, layout) }
    }

    /// Takes in a subject, unless the driver would be quicker. Subjects with one `start` have one initial distribution.
    pub fn add(&mut self, subject: &Scenario, start: usize) -> Option<Member> {
        self.plan.add(subject, start)
    }

    /// Adds what it can of the `members` to `total`, and returns the places of the others.
    pub async fn expect(
        &self,
        job: &Job,
        tables: &[f64],
        members: &[Option<&Member>],
        total: &mut Expected,
    ) -> Vec<usize> {
        let mut has_failed = vec![false; self.plan.segments.len()];
        loop {
            let mut others = Vec::new();
            let mut repeats = vec![0.0; self.plan.segments.len()];
            for (place, member) in members.iter().enumerate() {
                match member.filter(|member| !member.has_any(&has_failed)) {
                    Some(member) => member.count(&mut repeats),
                    None => others.push(place),
                }
            }
            let mut passes = Passes::new(job, &self.plan, tables).await;
            let mut is_sound = true;
            for (segment, &repeats) in repeats.iter().enumerate().filter(|(_, repeats)| **repeats != 0.0) {
                has_failed[segment] = passes.add(&self.plan.segments[segment], repeats).is_none();
                is_sound &= !has_failed[segment];
                if passes.operations > OPERATIONS_PER_STEP / 8 {
                    job.spend(std::mem::take(&mut passes.operations)).await;
                }
            }
            // A segment that fails has already added to the sums, so they are made again without its subjects.
            if is_sound {
                job.spend(passes.operations + 20 * members.len()).await;
                passes.finish(job, total).await;
                return others;
            }
        }
    }
}
