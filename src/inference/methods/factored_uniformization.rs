//! The paper's method: uniformization with a projection onto the marginals after each multiplication.

use crate::inference::drivers::forward::Forward;
use crate::inference::drivers::uniformization::{Chain, Plan, TERMS, Uniformization, check_cost, uniformization_rate};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::factored::product::Projector;
use crate::inference::interface::sweep::Sweep;
use crate::inference::linalg::factor::add_scaled_and_clip;
use crate::inference::{Failure, Method, Request, Run, Setting};
use crate::model::Scenario;

pub const METHOD: Method = Method {
    name: "factored-uniformization",
    label: "factored",
    summary: "Keeps one marginal for each variable and forgets how they are correlated, so it scales to large networks.",
    settings: &[THETA, TERMS, TOLERANCE],
    gauges: &[],
    takes_clusters: true,
    filters_each_moment_apart: false,
    sweep: Some(Sweep {
        setting: THETA.name,
        values: &[64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0],
        fixed: &[(TERMS.name, 20.0)],
    }),
    filter: start,
    smooth: None,
};

const THETA: Setting =
    Setting::theta("Time is cut into pieces of length θ/α, and the belief is projected at the end of each.");

const TOLERANCE: Setting = Setting::tolerance(1e-12, "The Poisson weight that each piece may leave out.");

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let plan = Plan::chosen(&request.settings, TOLERANCE.required(&request.settings), 0.0);
    let chain = ProductChain::new(&request)?;
    let multiplication = chain.projector.cost();
    let operations = check_cost(&request, plan, multiplication)?;
    Ok(Forward::start(Uniformization::boxed(Box::new(chain), plan, multiplication), request, operations))
}

struct ProductChain {
    scenario: Scenario,
    projector: Projector,
    held: Vec<Option<usize>>,
    alpha: f64,
    term: Vec<f64>,
    next: Vec<f64>,
    mixture: Vec<f64>,
}

impl ProductChain {
    fn new(request: &Request) -> Result<Self, Failure> {
        let (projector, [term, next, mixture]) = (Projector::new(request)?, Default::default());
        Ok(Self { scenario: request.scenario.clone(), projector, held: Vec::new(), alpha: 0.0, term, next, mixture })
    }
}

impl Chain for ProductChain {
    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection> {
        for vector in [&mut self.term, &mut self.next, &mut self.mixture] {
            vector.resize(self.projector.partition.joints.width(), 0.0);
        }
        self.held.clone_from(&in_force.held);
        self.alpha = uniformization_rate(&self.scenario, &self.held);
        self.projector.observe(&mut self.term, event)
    }

    fn alpha(&self) -> f64 {
        self.alpha
    }

    /// Eq. 2 with the leak: the marginals of `v̂M = v̂ + v̂Q/α`, over the mass that is left.
    fn multiply(&mut self) -> Result<Option<f64>, Failure> {
        let leak = self.projector.flow(&self.term, &self.held, &mut self.next) / self.alpha;
        // This is `α·v̂M`. Rounding can take an entry that should be zero just below it.
        add_scaled_and_clip(&mut self.next, self.alpha, &self.term);
        if leak >= 1.0 || !self.projector.partition.normalize(&mut self.next) {
            return Ok(Some(0.0));
        }
        std::mem::swap(&mut self.term, &mut self.next);
        Ok(Some(1.0 - leak))
    }

    fn write_marginals(&mut self, marginals: &mut Vec<f64>) {
        marginals.clear();
        marginals.extend_from_slice(self.projector.look_at(&self.term));
    }

    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.term, &mut self.mixture)
    }

    fn carried(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.term)
    }

    fn resume(&mut self, _gauges: &[f64]) {
        // A mixture's rounding would otherwise build up from piece to piece.
        self.projector.partition.normalize(&mut self.term);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;
    use crate::inference::evidence::schedule::schedule;

    /// The paper's example, in the stretch after so many events.
    fn chain_after(events: usize) -> ProductChain {
        let scenario = paper_example();
        let (mut chain, mut in_force) =
            (ProductChain::new(&Request::of(&scenario)).unwrap(), EvidenceInForce::before_the_start(&scenario));
        for event in &schedule(&scenario)[..events] {
            in_force.advance_to(event);
            chain.observe(event, &in_force).unwrap();
        }
        chain
    }

    #[test]
    fn the_papers_alpha_is_8_and_then_7_while_b_is_held() {
        assert_eq!([chain_after(1).alpha, chain_after(2).alpha], [8.0, 7.0]);
    }

    #[test]
    fn the_papers_projected_matrices() {
        let m_a = [[0.875, 0.125], [0.25, 0.75]];
        let m_b = [[[0.625, 0.375], [0.5, 0.5]], [[0.375, 0.625], [0.75, 0.25]]];
        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut chain = chain_after(1);
            chain.projector.partition.joints.set_certain(&mut chain.term, 0, a);
            chain.projector.partition.joints.set_certain(&mut chain.term, 1, b);
            chain.write_marginals(&mut Vec::new());
            assert_eq!(chain.multiply(), Ok(Some(1.0)));
            assert_eq!(chain.term, [m_a[a], m_b[a][b]].concat());
        }
    }

    #[test]
    fn a_held_child_informs_its_parent() {
        let mut chain = chain_after(2);
        // With α = 7, the mass of a0 is 0.6·(1 − 1/7 − 3/7) + 0.4·2/7, and that of a1 is 0.6·1/7 + 0.4·0.
        chain.write_marginals(&mut Vec::new());
        let mass = chain.multiply().unwrap().unwrap();
        assert!((mass - 3.2 / 7.0).abs() < 1e-15 && (chain.term[0] - 2.6 / 3.2).abs() < 1e-15);
    }
}
