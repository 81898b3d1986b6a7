//! The methods, behind one interface. Nothing here does input or output, or reads a clock.
//!
//! `docs/methods.md` has the formulas.

pub mod attempts;
mod bookmarks;
pub mod bounds;
pub mod clustering;
mod cost;
pub mod divergence;
mod exact;
mod factor;
mod factored;
mod failure;
mod forward;
mod impossible;
mod initial;
mod job;
mod kernel;
mod layout;
mod mean_field;
mod method;
mod methods;
mod outline;
pub mod questions;
mod reuse;
mod rkf;
mod run;
pub mod sampling;
mod schedule;
mod settings;
mod sparse;
pub mod sweep;
#[cfg(test)]
pub mod tests;
mod uniformization;
mod walk;

pub use exact::whole::ANALYSIS as JOINT_BELIEF;
pub use failure::{Failure, FailureKind};
pub use layout::Layout;
pub use method::{Method, Request, Task};
pub use methods::{METHODS, REFERENCE, USUAL, whole_method_named};
pub use outline::fill_outlines;
pub use reuse::Reusable;
pub use run::{Estimate, Moment, Notes, Progress, Reading, Run, finish};
pub use settings::{Setting, Settings};
