//! The paper's method: uniformization with a projection onto the marginals after each multiplication.
//!
//! `textbook::factored_filter` is the same method in plain loops.

use crate::inference::drivers::forward;
use crate::inference::drivers::uniformization::{
    Chain, OPERATIONS_PER_TERM, Plan, TERMS, Uniformization, Vectors, check_cost, uniformization_rate,
};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::factored::Projector;
use crate::inference::interface::method::Sweep;
use crate::inference::linalg::factor::add_scaled_and_clip;
use crate::inference::{Failure, Job, Method, Request, Run, Setting};

pub const METHOD: Method = Method {
    name: "factored-uniformization",
    label: "factored",
    title: "Factored uniformization",
    summary: "Keeps one marginal for each variable and forgets how they are correlated, so it scales to large networks.",
    settings: &[THETA, TERMS, TOLERANCE],
    gauges: &[],
    takes_clusters: true,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: Some(Sweep {
        setting: THETA.name,
        values: &[64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0],
        fixed: &[(TERMS.name, 20.0)],
    }),
};

const THETA: Setting =
    Setting::theta("The length of a piece of time, in ticks of a clock that is as fast as the fastest state.");

const TOLERANCE: Setting = Setting::tolerance(1e-12, "The chance of more ticks than are counted in a piece.");

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let plan = Plan::chosen(&request.settings, TOLERANCE.required(&request.settings), 0.0);
    let chain = ProductChain::new(&request)?;
    let operations = check_cost(&request, plan, chain.projector.cost())? + request.cost_of_reading();
    Ok(forward::start(Uniformization::new(chain, plan), request, operations))
}

/// The paper's projected matrix `M⊥`.
struct ProductChain {
    projector: Projector,
    held: Vec<Option<usize>>,
    alpha: f64,
    /// Scratch for the next term.
    next: Vec<f64>,
}

impl ProductChain {
    fn new(request: &Request) -> Result<Self, Failure> {
        let projector = Projector::new(request.scenario.network(), &request.clusters)?;
        Ok(Self { projector, held: Vec::new(), alpha: 0.0, next: Vec::new() })
    }
}

impl Chain for ProductChain {
    fn condition(
        &mut self,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.held.clone_from(&in_force.held);
        self.alpha = uniformization_rate(&self.projector.network, &self.held);
        self.next.resize(self.projector.partition.joints.width(), 0.0);
        self.projector.condition(belief, event)
    }

    fn alpha(&self) -> f64 {
        self.alpha
    }

    /// Eq. 2 with the leak: the marginals of `v̂M = v̂ + v̂Q/α`, over the mass that is left.
    async fn multiply(&mut self, job: &Job, vectors: &mut Vectors, marginals: &mut Vec<f64>) -> Result<f64, Failure> {
        job.spend((self.projector.cost() + OPERATIONS_PER_TERM) as usize).await;
        let rates = self.projector.average_over(&vectors.term);
        rates.marginals().clone_into(marginals);
        let leak = rates.flow(&self.held, &mut self.next) / self.alpha;
        // This makes `α·v̂M`. Rounding can take an entry that should be zero just below it.
        add_scaled_and_clip(&mut self.next, self.alpha, &vectors.term);
        if leak >= 1.0 || !self.projector.partition.normalize(&mut self.next) {
            return Ok(0.0);
        }
        std::mem::swap(&mut vectors.term, &mut self.next);
        Ok(1.0 - leak)
    }

    fn write_marginals(&mut self, term: &[f64], marginals: &mut Vec<f64>) {
        marginals.resize(self.projector.partition.marginals.width(), 0.0);
        self.projector.partition.write_marginals(term, marginals);
    }

    fn end_piece(&mut self, belief: &mut [f64], _gauges: &[f64]) {
        // A mixture's rounding would otherwise build up from piece to piece.
        self.projector.partition.normalize(belief);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;
    use crate::inference::evidence::schedule::schedule;

    /// The chain and the belief of the paper's example, after so many events and no time.
    fn chain_after(events: usize) -> (ProductChain, Vectors) {
        let scenario = paper_example();
        let mut chain = ProductChain::new(&Request::of(&scenario)).unwrap();
        let mut in_force = EvidenceInForce::before_the_start(scenario.network());
        let mut vectors = Vectors::default();
        for event in &schedule(&scenario)[..events] {
            in_force.advance_to(event);
            chain.condition(&mut vectors.term, event, &in_force).unwrap();
        }
        (chain, vectors)
    }

    fn multiply(chain: &mut ProductChain, vectors: &mut Vectors) -> f64 {
        Job::at_once(async |job| chain.multiply(job, vectors, &mut Vec::new()).await).unwrap()
    }

    #[test]
    fn the_papers_alpha_is_8_and_then_7_while_b_is_held() {
        assert_eq!([chain_after(1).0.alpha, chain_after(2).0.alpha], [8.0, 7.0]);
    }

    #[test]
    fn the_papers_projected_matrices() {
        let m_a = [[0.875, 0.125], [0.25, 0.75]];
        let m_b = [[[0.625, 0.375], [0.5, 0.5]], [[0.375, 0.625], [0.75, 0.25]]];
        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (mut chain, mut vectors) = chain_after(1);
            chain.projector.partition.joints.set_certain(&mut vectors.term, 0, a);
            chain.projector.partition.joints.set_certain(&mut vectors.term, 1, b);
            assert_eq!(multiply(&mut chain, &mut vectors), 1.0);
            assert_eq!(vectors.term, [m_a[a], m_b[a][b]].concat());
        }
    }

    #[test]
    fn a_held_child_informs_its_parent() {
        let (mut chain, mut vectors) = chain_after(2);
        // With α = 7, the mass of a0 is 0.6·(1 − 1/7 − 3/7) + 0.4·2/7, and that of a1 is 0.6·1/7 + 0.4·0.
        let mass = multiply(&mut chain, &mut vectors);
        assert!((mass - 3.2 / 7.0).abs() < 1e-15 && (vectors.term[0] - 2.6 / 3.2).abs() < 1e-15);
    }
}
