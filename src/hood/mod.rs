//! The algorithms in slow motion, for Under the hood and the lessons.
//!
//! The code here is plain rather than fast, and shows each intermediate value. The tests hold it to the real methods.
//! Whatever may take long, such as filtering up to the playhead, is left to an [`Engine`].

mod block;
mod engine;
mod product;
mod series;
mod stretch;
#[cfg(test)]
mod tests;

pub use block::Block;
#[cfg(test)]
pub use engine::Direct;
pub use engine::{Engine, Halt, Query};
pub use product::Product;
pub use series::{MAX_THETA, Series, poisson_tail};
pub use stretch::{Piece, Stretch};

use crate::inference::{Method, Setting, USUAL};

/// The paper's method, whose θ and l the views share with the curves.
pub const FACTORED: &Method = USUAL[1];

/// What Under the hood shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sight {
    #[default]
    JointQ,
    JointM,
    Series(Belief),
    FactoredStep,
    Rkf(Belief),
}

/// How an algorithm stores its belief.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Belief {
    Joint,
    Factored,
}

impl Belief {
    pub fn rkf(self) -> &'static Method {
        Method::named(if self == Self::Joint { "exact-rkf" } else { "factored-rkf" }).expect("both are listed")
    }
}

pub fn setting_of(method: &Method, name: &str) -> &'static Setting {
    method.settings.iter().find(|setting| setting.name == name).expect("the method has this setting")
}
