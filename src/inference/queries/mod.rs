//! What is asked beyond the marginals, answered exactly. `docs/questions.md` has the formulas.
//!
//! A query that a view shows whole has a `start`, which returns a [`Run`](super::Run) of its own type of result. The
//! others are the parts of which [questions](crate::questions) are made.

pub mod beliefs;
pub mod bounds;
mod classes;
pub mod graph;
pub mod joint_belief;
pub mod jump_chain;
pub mod limiting_distribution;
pub mod pair;
pub mod passage;
pub mod process;
pub mod rkf_steps;
pub mod sufficient_statistics;

/// The Poisson weight that one series may leave out.
const TAIL: f64 = 1e-14;
