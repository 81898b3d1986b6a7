//! The exact belief, which has a probability for every joint state. `Q` is never stored.
//!
//! The one exception is a small, stiff network, which [`squaring`] predicts far sooner.

pub mod carrier;
pub mod checkpoints;
pub mod conditioning;
pub mod cost;
pub mod large;
pub mod marginals;
pub mod matrix;
pub mod pass;
pub mod propagator;
pub mod squaring;

pub use cost::{MAX_JOINT_STATES, cost_of_multiplying};
pub use propagator::{Propagator, Workspace};

use super::interface::job::Job;
use super::linalg::factor::Factor;
use crate::model::Scenario;

/// The initial distribution over every variable.
pub fn initial_joint(scenario: &Scenario) -> Factor {
    let job = Job::default();
    job.at_once(conditioning::initial_joint(&job, scenario))
}
