//! Filtering, smoothing and queries. Nothing here does input or output, or reads a clock.
//!
//! Read `textbook` first. The rest computes the same things fast, and each module uses only those listed before it.
//! `docs/methods.md` has the formulas.

pub mod textbook;
pub mod interface;
pub mod linalg;
pub mod evidence;
pub mod drivers;
pub mod joint;
pub mod factored;
pub mod clustering;
pub mod methods;
pub mod queries;
mod registry;
mod wrappers;

#[cfg(test)]
pub mod tests;

pub use interface::estimate::{Estimate, Reading};
pub use interface::failure::{Failure, FailureKind};
pub use interface::job::{Job, Output};
pub use interface::layout::Layout;
pub use interface::method::Method;
pub use interface::request::{Moment, Request, Task};
pub use interface::run::{Notes, Progress, Run, finish};
pub use interface::settings::{Setting, Settings};
pub use registry::{Implementation, METHODS, REFERENCE, USUAL};
pub use wrappers::{Reusable, Timed};
