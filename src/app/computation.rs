//! What a worker can be asked to work out: a method's curves or a query's result, each with its own type of value.

use std::fmt::Debug;
use std::rc::Rc;

use serde::de::DeserializeOwned;

use super::messages::{ComputationKind, EstimateBatch, PairBatch, Query, QuestionQuery, SingleBatch};
use crate::formats::{Document, View, write_document};
use crate::inference::methods::sampling::History;
use crate::inference::queries::bounds::Bounds;
use crate::inference::queries::joint_belief::JointBelief;
use crate::inference::queries::limiting_distribution::LimitingDistribution;
use crate::inference::queries::pair::Pair;
use crate::inference::queries::rkf_steps::{Attempt, RkfMethod};
use crate::inference::queries::sufficient_statistics::SufficientStatistics;
use crate::inference::{Estimate, Method, Reading};
use crate::model::{Draft, Scenario};
use crate::questions::histogram::Runs;
use crate::questions::working::Working;
use crate::questions::{Inquiry, Outcome, Sampling};

pub trait Computation: Clone + Debug + PartialEq + 'static {
    /// What it gives for a moment. A query about the whole timeline gives its one value for the first moment.
    type Value: Clone + Debug;
    /// The form in which several such values travel from a worker.
    type Batch: DeserializeOwned + Into<Vec<Reading<Self::Value>>>;

    /// How a worker is told of it.
    fn kind(&self) -> ComputationKind;

    /// The method whose settings and clusters it uses, if any.
    fn method(&self) -> Option<&'static Method> {
        None
    }

    /// How many values it gives for so many moments.
    fn values(&self, moments: usize) -> usize {
        moments
    }
}

impl Computation for &'static Method {
    type Value = Estimate;
    type Batch = EstimateBatch;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Method(self.name.into())
    }

    fn method(&self) -> Option<&'static Method> {
        Some(*self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatisticsQuery;

impl Computation for StatisticsQuery {
    type Value = SufficientStatistics;
    type Batch = SingleBatch<SufficientStatistics>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::SufficientStatistics)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitQuery;

impl Computation for LimitQuery {
    type Value = LimitingDistribution;
    type Batch = SingleBatch<LimitingDistribution>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::LimitingDistribution)
    }
}

/// The joint of these two variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PairQuery(pub [usize; 2]);

impl Computation for PairQuery {
    type Value = Pair;
    type Batch = PairBatch;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::Pair(self.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundsQuery;

impl Computation for BoundsQuery {
    type Value = Bounds;
    type Batch = Vec<Reading<Bounds>>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::Bounds)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JointBeliefQuery;

impl Computation for JointBeliefQuery {
    type Value = JointBelief;
    type Batch = SingleBatch<JointBelief>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::JointBelief)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RkfStepsQuery(pub RkfMethod);

impl Computation for RkfStepsQuery {
    type Value = Vec<Attempt>;
    type Batch = SingleBatch<Vec<Attempt>>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::RkfSteps(self.0))
    }

    fn method(&self) -> Option<&'static Method> {
        Some(self.0.method())
    }
}

/// `P(t)` at the request's moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransitionQuery;

impl Computation for TransitionQuery {
    type Value = Vec<Vec<f64>>;
    type Batch = SingleBatch<Vec<Vec<f64>>>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::TransitionMatrix)
    }
}

/// A history that fits the evidence, from this seed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HistoryQuery(pub u64);

impl Computation for HistoryQuery {
    type Value = History;
    type Batch = SingleBatch<History>;

    fn kind(&self) -> ComputationKind {
        ComputationKind::Query(Query::History(self.0))
    }
}

/// A scenario's file, if it has parameters. A worker is otherwise sent numbers alone, and a question needs the formulas.
#[derive(Clone, Debug, PartialEq)]
pub struct Symbols(Option<Rc<str>>);

impl Symbols {
    /// For work that needs only the numbers.
    pub const NONE: Self = Self(None);

    pub fn of(scenario: &Scenario) -> Self {
        let write = || {
            // An edit to a title or to another question must not restart the work.
            let Draft { horizon, parameters, variables, sensors, evidence, .. } = scenario.to_draft();
            let bare =
                scenario.revised(Draft { horizon, parameters, variables, sensors, evidence, ..Draft::default() });
            write_document(&Document { scenario: bare.expect("only texts are left out"), view: View::default() }).into()
        };
        Self((!scenario.parameters().is_empty()).then(write))
    }

    pub fn file(&self) -> Option<String> {
        self.0.as_deref().map(String::from)
    }

    fn ask(&self, query: QuestionQuery) -> ComputationKind {
        ComputationKind::Query(Query::Question(self.file(), query))
    }
}

/// The request's moments are the values of the free time.
#[derive(Clone, Debug, PartialEq)]
pub struct InquiryQuery(pub Symbols, pub Rc<Inquiry>);

impl Computation for InquiryQuery {
    type Value = Outcome;
    type Batch = Vec<Reading<Outcome>>;

    fn kind(&self) -> ComputationKind {
        self.0.ask(QuestionQuery::Inquiry(Inquiry::clone(&self.1)))
    }

    fn values(&self, moments: usize) -> usize {
        self.1.outcomes(moments)
    }
}

/// Simulated runs of this question.
#[derive(Clone, Debug, PartialEq)]
pub struct RunsQuery(pub Symbols, pub String, pub Sampling);

impl Computation for RunsQuery {
    type Value = Runs;
    type Batch = SingleBatch<Runs>;

    fn kind(&self) -> ComputationKind {
        self.0.ask(QuestionQuery::Runs(self.1.clone(), self.2))
    }
}

/// The equations behind this question.
#[derive(Clone, Debug, PartialEq)]
pub struct WorkingQuery(pub Symbols, pub String);

impl Computation for WorkingQuery {
    type Value = Working;
    type Batch = SingleBatch<Working>;

    fn kind(&self) -> ComputationKind {
        self.0.ask(QuestionQuery::Working(self.1.clone()))
    }
}
