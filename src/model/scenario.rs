use std::sync::Arc;

use super::{Evidence, InputError, Network, Observation, Variable};

/// The parts of a scenario, before they are checked. Variables are shared, so a copy for an edit is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub title: String,
    pub description: String,
    pub time_unit: String,
    pub horizon: f64,
    pub variables: Vec<Arc<Variable>>,
    pub evidence: Vec<Observation>,
}

/// A network, a timeline and the evidence on it, all checked. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Scenario(Arc<Parts>);

#[derive(Debug, PartialEq)]
struct Parts {
    title: String,
    description: String,
    time_unit: String,
    network: Network,
    evidence: Evidence,
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Scenario {
    pub(crate) fn new(draft: Draft) -> Result<Self, InputError> {
        let Draft { title, description, time_unit, horizon, variables, evidence } = draft;
        Evidence::check_horizon(horizon)?;
        let network = Network::new(variables)?;
        let evidence = Evidence::new(&network, horizon, evidence)?;
        Ok(Self(Arc::new(Parts { title, description, time_unit, network, evidence })))
    }

    /// An untitled scenario for one subject's observations. The network is shared, and is not checked again.
    pub(crate) fn of(network: &Network, horizon: f64, observations: Vec<Observation>) -> Result<Self, InputError> {
        Ok(Self(Arc::new(Parts {
            title: String::new(),
            description: String::new(),
            time_unit: String::new(),
            network: network.clone(),
            evidence: Evidence::new(network, horizon, observations)?,
        })))
    }

    /// The same network and horizon, with nothing observed.
    pub(crate) fn without_evidence(&self) -> Self {
        Self::of(self.network(), self.horizon(), Vec::new()).expect("the horizon is checked")
    }

    /// A copy to edit, which [`Self::new`] checks again.
    pub(crate) fn to_draft(&self) -> Draft {
        Draft {
            title: self.0.title.clone(),
            description: self.0.description.clone(),
            time_unit: self.0.time_unit.clone(),
            horizon: self.horizon(),
            variables: self.variables().to_vec(),
            evidence: self.evidence().to_vec(),
        }
    }

    pub(crate) fn title(&self) -> &str {
        &self.0.title
    }

    pub(crate) fn description(&self) -> &str {
        &self.0.description
    }

    pub(crate) fn time_unit(&self) -> &str {
        &self.0.time_unit
    }

    pub(crate) fn network(&self) -> &Network {
        &self.0.network
    }

    pub(crate) fn variables(&self) -> &[Arc<Variable>] {
        self.network().variables()
    }

    pub(crate) fn evidence(&self) -> &Evidence {
        &self.0.evidence
    }

    /// The end of the timeline, which starts at 0.
    pub fn horizon(&self) -> f64 {
        self.evidence().horizon()
    }

    /// Whether the two differ at most in their title, description and unit, on which no result depends.
    pub(crate) fn has_same_model(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.network() == other.network() && self.evidence() == other.evidence())
    }
}
