//! Learning a network from the records of many subjects. `docs/learning-methods.md` has the formulas.
//!
//! Read `inference/textbook/em.rs` first. Here, [`likelihood`] is its E-step for a whole [`DataSet`], [`fit`] finds
//! the maximum and its standard errors, and [`structure`] searches for the arcs.

mod data;
mod impossible;
mod likelihood;
pub mod fit;
pub mod structure;
pub mod comparison;
pub mod prevalence;
pub mod study;

#[cfg(test)]
pub mod tests;

pub use data::{DataSet, Subject};
pub use impossible::{ImpossibleSubject, ImpossibleSubjects};
