use std::sync::Arc;

use super::expansion::{CheckedRules, expand};
use super::{
    Conditional, Distribution, Evidence, Finding, InputError, Names, Network, Observation, Parameter, Place, Sensor,
    UnknownName, Variable, find_parameter, limits,
};

/// The parts of a scenario, before they are checked. Variables are shared, so a copy for an edit is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub title: String,
    pub description: String,
    pub time_unit: String,
    pub horizon: f64,
    pub parameters: Vec<Parameter>,
    pub variables: Vec<Arc<Variable>>,
    pub sensors: Vec<Arc<Sensor>>,
    pub evidence: Vec<Observation>,
    /// The text of each question on show.
    pub questions: Vec<String>,
}

impl Draft {
    pub fn names(&self) -> Result<Names<'_>, InputError> {
        Names::of(&self.variables, &self.sensors, &self.parameters)
    }
}

/// A network, a timeline and the evidence on it, all checked. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Scenario(Arc<Parts>);

#[derive(Debug, PartialEq)]
struct Parts {
    title: String,
    description: String,
    time_unit: String,
    parameters: Vec<Parameter>,
    network: Network,
    evidence: Evidence,
    questions: Vec<String>,
    checked_rules: CheckedRules,
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Scenario {
    pub(crate) fn new(draft: Draft) -> Result<Self, InputError> {
        Self::build(draft, None)
    }

    /// Like [`Self::new`] for an edited copy of this scenario, whose untouched formulas are not worked out again.
    pub(crate) fn revised(&self, draft: Draft) -> Result<Self, InputError> {
        Self::build(draft, Some(self))
    }

    fn build(mut draft: Draft, previous: Option<&Self>) -> Result<Self, InputError> {
        Evidence::check_horizon(draft.horizon)?;
        limits::check(draft.questions.len(), limits::QUESTIONS, "questions", "remove some")
            .map_err(|cause| InputError::at("questions", cause))?;
        let checked_rules = expand(&mut draft, previous)?;
        let Draft { title, description, time_unit, horizon, parameters, variables, sensors, evidence, questions } =
            draft;
        let network = Network::new(variables, sensors)?;
        let evidence = Evidence::new(&network, horizon, evidence)?;
        Ok(Self(Arc::new(Parts {
            title,
            description,
            time_unit,
            parameters,
            network,
            evidence,
            questions,
            checked_rules,
        })))
    }

    /// A scenario for inference alone, with no title and no parameters. The network is shared, and is not checked again.
    pub(crate) fn of(network: &Network, horizon: f64, observations: Vec<Observation>) -> Result<Self, InputError> {
        Ok(Self(Arc::new(Parts {
            title: String::new(),
            description: String::new(),
            time_unit: String::new(),
            parameters: Vec::new(),
            questions: Vec::new(),
            checked_rules: CheckedRules::default(),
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
            parameters: self.parameters().to_vec(),
            variables: self.variables().to_vec(),
            sensors: self.sensors().to_vec(),
            evidence: self.evidence().to_vec(),
            questions: self.questions().to_vec(),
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

    pub(crate) fn sensors(&self) -> &[Arc<Sensor>] {
        self.network().sensors()
    }

    pub(crate) fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    pub(super) fn checked_rules(&self) -> &CheckedRules {
        &self.0.checked_rules
    }

    pub(crate) fn questions(&self) -> &[String] {
        &self.0.questions
    }

    /// The value of a parameter. `λ`, `lambda` and `\lambda` are one name, and so for every Greek letter.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        find_parameter(self.parameters(), name).ok().map(|index| self.parameters()[index].value)
    }

    /// The scenario with other values for some of its parameters. It is refused if a rate would then be invalid.
    pub fn with_parameters<'a>(&self, values: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self, InputError> {
        let find = |(name, value)| Ok((find_parameter(self.parameters(), name)?, value));
        let values: Result<Vec<_>, UnknownName> = values.into_iter().map(find).collect();
        self.with_values(&values.map_err(|cause| InputError::new(Place::Nowhere, cause))?)
    }

    /// [`Self::with_parameters`], by their indices.
    pub(crate) fn with_values(&self, values: &[(usize, f64)]) -> Result<Self, InputError> {
        let mut draft = self.to_draft();
        for &(index, value) in values {
            draft.parameters[index].value = value;
        }
        self.revised(draft)
    }

    /// The scenario in which a variable surely starts in a state.
    pub(crate) fn starting(&self, variable: usize, state: usize) -> Self {
        let mut draft = self.to_draft();
        let own = Arc::make_mut(&mut draft.variables[variable]);
        own.initial = Conditional::without_parents(Distribution::certain(own.states.len(), state));
        self.revised(draft).expect("a sure start breaks no rule")
    }

    /// Finds its variables, sensors and parameters by name.
    pub(crate) fn names(&self) -> Names<'_> {
        Names::of(self.variables(), self.sensors(), self.parameters()).expect("a scenario's names are checked")
    }

    /// Whether it needs more than version 1 of the file format.
    pub(crate) fn needs_version_2(&self) -> bool {
        !(self.parameters().is_empty() && self.sensors().is_empty() && self.questions().is_empty())
            || self.variables().iter().any(|variable| variable.has_formulas())
            || self.evidence().iter().any(|seen| !matches!(seen.finding, Finding::State(_)))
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
