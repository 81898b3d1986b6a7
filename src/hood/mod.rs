//! What Under the hood and the lessons show of the algorithms, worked out by [`crate::inference::textbook`].
//!
//! This picks the part of a problem to show, and refuses one that would hold up the page. Whatever may take long, such
//! as filtering up to the playhead, is left to an [`Engine`].

mod block;
#[cfg(test)]
mod direct;
mod engine;
mod expansion;
mod limits;
mod piece;
mod step;
#[cfg(test)]
mod tests;

pub use block::{Block, Source};
#[cfg(test)]
pub use direct::Direct;
pub use engine::{Engine, Halt};
pub use expansion::Expansion;
pub use limits::{CannotShow, MAX_THETA, check_step_cost, check_table_size, free_variable};
pub use piece::{Piece, stretch_at};
pub use step::{FactoredStep, partner};

use crate::inference::methods::factored_uniformization;
use crate::inference::queries::rkf_steps::RkfMethod;
use crate::inference::{Method, Setting};

/// The paper's method, whose θ and l the views share with the curves.
pub const FACTORED: &Method = &factored_uniformization::METHOD;

/// What Under the hood shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum HoodView {
    #[default]
    JointQ,
    JointM,
    Series(BeliefKind),
    FactoredStep,
    Rkf(BeliefKind),
}

/// How an algorithm stores its belief.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BeliefKind {
    Joint,
    Factored,
}

impl BeliefKind {
    /// The method that runs RKF on a belief of this kind.
    pub fn rkf(self) -> RkfMethod {
        match self {
            Self::Joint => RkfMethod::Exact,
            Self::Factored => RkfMethod::Factored,
        }
    }
}

pub fn setting_of(method: &Method, name: &str) -> &'static Setting {
    method.settings.iter().find(|setting| setting.name == name).expect("the method has this setting")
}
