//! An engine that computes nothing, so that a lesson's expressions can be checked while its file is read.

use std::rc::Rc;

use crate::formats::Document;
use crate::hood::{BeliefKind, Engine, Halt};
use crate::inference::queries::bounds::Bounds;
use crate::inference::queries::joint_belief::JointBelief;
use crate::inference::queries::rkf_steps::Attempt;
use crate::inference::{Estimate, Layout, Method, Moment, Task};
use crate::questions::{Answer, Inquiry, Outcome};

/// An engine for checking a lesson. Its results have the right shape, and mean nothing.
pub struct DryRun;

impl Engine for DryRun {
    fn estimate(&self, document: &Document, method: &'static Method, _: Task, _: Moment) -> Result<Rc<Estimate>, Halt> {
        let layout = Layout::of(document.scenario.network());
        let uniform: Vec<f64> = layout.ranges().flat_map(|range| vec![1.0 / range.len() as f64; range.len()]).collect();
        Ok(Rc::new(Estimate { gauges: vec![1.0; method.gauges.len()], ..Estimate::new(uniform, 0.0) }))
    }

    /// No quantity reads the joint, so it is left empty.
    fn joint(&self, _: &Document, _: f64) -> Result<Rc<JointBelief>, Halt> {
        Ok(Rc::new(JointBelief { probabilities: Vec::new() }))
    }

    fn attempts(&self, _: &Document, _: BeliefKind) -> Result<Rc<Vec<Attempt>>, Halt> {
        Ok(Rc::default())
    }

    fn outcomes(&self, _: &Document, inquiry: Inquiry) -> Result<Vec<Outcome>, Halt> {
        Ok(vec![Ok(Answer { value: 1.0, band: None, remarks: Vec::new() }); inquiry.outcomes(1)])
    }

    fn bounds(&self, _: &Document, _: f64) -> Result<Rc<Bounds>, Halt> {
        Ok(Rc::new(Bounds {
            joint_kl: 1.0,
            bound_with_measured_epsilon: 1.0,
            bound_with_crude_epsilon: 1.0,
            measured_epsilon: 1.0,
            crude_epsilon: 1.0,
        }))
    }
}
