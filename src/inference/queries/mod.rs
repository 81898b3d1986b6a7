//! What is asked beyond the marginals, answered exactly. `docs/sampling.md` has the formulas.
//!
//! Each query has a `start` that returns a [`Run`](super::Run) of its own type of result.

pub mod bounds;
pub mod joint_belief;
pub mod limiting_distribution;
pub mod pair;
pub mod rkf_steps;
pub mod sufficient_statistics;

/// The Poisson weight that one series may leave out.
const TAIL: f64 = 1e-14;
