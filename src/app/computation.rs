//! What a worker can be asked to work out: a method's curves or a query's result, each with its own type of value.

use std::fmt::Debug;

use serde::de::DeserializeOwned;

use super::messages::{ComputationKind, EstimateBatch, PairBatch, Query, SingleBatch};
use crate::inference::queries::bounds::Bounds;
use crate::inference::queries::joint_belief::JointBelief;
use crate::inference::queries::limiting_distribution::LimitingDistribution;
use crate::inference::queries::pair::Pair;
use crate::inference::queries::rkf_steps::{Attempt, RkfMethod};
use crate::inference::queries::sufficient_statistics::SufficientStatistics;
use crate::inference::{Estimate, Method, Reading};

pub trait Computation: Copy + Debug + PartialEq + 'static {
    /// What it gives for a moment. A query about the whole timeline gives its one value for the first moment.
    type Value: Clone + Debug;
    /// The form in which several such values travel from a worker.
    type Batch: DeserializeOwned + Into<Vec<Reading<Self::Value>>>;

    /// How a worker is told of it.
    fn kind(self) -> ComputationKind;

    /// The method whose settings and clusters it uses, if any.
    fn method(self) -> Option<&'static Method> {
        None
    }
}

impl Computation for &'static Method {
    type Value = Estimate;
    type Batch = EstimateBatch;

    fn kind(self) -> ComputationKind {
        ComputationKind::Method(self.name.into())
    }

    fn method(self) -> Option<&'static Method> {
        Some(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatisticsQuery;

impl Computation for StatisticsQuery {
    type Value = SufficientStatistics;
    type Batch = SingleBatch<SufficientStatistics>;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::SufficientStatistics)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LimitQuery;

impl Computation for LimitQuery {
    type Value = LimitingDistribution;
    type Batch = SingleBatch<LimitingDistribution>;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::LimitingDistribution)
    }
}

/// The joint of these two variables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PairQuery(pub [usize; 2]);

impl Computation for PairQuery {
    type Value = Pair;
    type Batch = PairBatch;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::Pair(self.0))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundsQuery;

impl Computation for BoundsQuery {
    type Value = Bounds;
    type Batch = Vec<Reading<Bounds>>;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::Bounds)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JointBeliefQuery;

impl Computation for JointBeliefQuery {
    type Value = JointBelief;
    type Batch = SingleBatch<JointBelief>;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::JointBelief)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RkfStepsQuery(pub RkfMethod);

impl Computation for RkfStepsQuery {
    type Value = Vec<Attempt>;
    type Batch = SingleBatch<Vec<Attempt>>;

    fn kind(self) -> ComputationKind {
        ComputationKind::Query(Query::RkfSteps(self.0))
    }

    fn method(self) -> Option<&'static Method> {
        Some(self.0.method())
    }
}
