//! The methods, behind one interface. Nothing here does input or output, or reads a clock.
//!
//! `docs/methods.md` has the formulas.

pub mod clustering;
pub mod drivers;
pub mod evidence;
pub mod factored;
pub mod interface;
pub mod joint;
pub mod linalg;
pub mod methods;
mod outline;
pub mod queries;
mod registry;
#[cfg(test)]
pub mod tests;

pub use drivers::reuse::Reusable;
pub use interface::failure::{Failure, FailureKind};
pub use interface::method::{Method, Request, Task};
pub use interface::run::{Estimate, Moment, Notes, Progress, Reading, Run, finish};
pub use interface::settings::{Setting, Settings};
pub use linalg::layout::Layout;
pub use outline::fill_outlines;
pub use queries::joint_belief::ANALYSIS as JOINT_BELIEF;
pub use registry::{METHODS, REFERENCE, USUAL, whole_method_named};
