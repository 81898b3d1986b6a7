//! Single results from the fast methods and the queries, wherever those run.

use std::rc::Rc;

use super::{BeliefKind, FACTORED};
use crate::formats::{Document, View};
use crate::inference::interface::failure::Cause;
use crate::inference::queries::bounds::Bounds;
use crate::inference::queries::joint_belief::JointBelief;
use crate::inference::queries::rkf_steps::Attempt;
use crate::inference::{Estimate, Failure, FailureKind, Method, Moment, Setting, Task};
use crate::questions::{Inquiry, Outcome};

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Halt {
    #[error("it is still being worked out")]
    Waiting,
    /// The run gave up.
    #[error(transparent)]
    Failed(#[from] Failure),
    /// No run was begun, since what was asked makes no sense or is too large.
    #[error(transparent)]
    Refused(Failure),
}

impl Halt {
    pub fn refused(cause: impl Cause) -> Self {
        Self::Refused(Failure::new(FailureKind::BadRequest, cause))
    }
}

/// Runs a method or a query, with the settings and clusters that a document has for it.
pub trait Engine {
    fn estimate(
        &self,
        document: &Document,
        method: &'static Method,
        task: Task,
        moment: Moment,
    ) -> Result<Rc<Estimate>, Halt>;

    /// The exact filtered belief.
    fn joint(&self, document: &Document, time: f64) -> Result<Rc<JointBelief>, Halt>;

    /// The steps that RKF tries on its way to the horizon.
    fn attempts(&self, document: &Document, belief: BeliefKind) -> Result<Rc<Vec<Attempt>>, Halt>;

    fn bounds(&self, document: &Document, time: f64) -> Result<Rc<Bounds>, Halt>;

    /// Every outcome of an inquiry, with a free time at the document's playhead.
    fn outcomes(&self, document: &Document, inquiry: Inquiry) -> Result<Vec<Outcome>, Halt>;

    /// The belief of the paper's method as the paper has it, without clusters.
    fn factored(&self, document: &Document, time: f64) -> Result<Rc<Estimate>, Halt> {
        let view = View { settings: document.view.settings.clone(), ..View::default() };
        self.estimate(&Document { scenario: document.scenario.clone(), view }, FACTORED, Task::Filter, Moment::at(time))
    }
}

impl Document {
    /// Where the playhead is on opening.
    pub fn playhead(&self) -> f64 {
        self.view.playhead.unwrap_or(self.scenario.horizon())
    }

    /// The chosen value of a method's setting, or else its default.
    pub fn setting(&self, method: &Method, setting: &Setting) -> Option<f64> {
        self.view.settings.get(method.name).map_or(setting.default, |chosen| setting.value(chosen))
    }
}
