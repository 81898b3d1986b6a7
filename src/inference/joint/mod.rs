//! The exact belief, which has a probability for every joint state. `Q` is never stored.
//!
//! The one exception is a small, stiff network, which [`squaring`] predicts far sooner. A run in which a state that
//! matters may have underflowed is done again in [`wide`] numbers.

pub mod pass;
pub mod marginals;
pub mod matrix;
pub mod propagator;
pub mod chebyshev;
pub mod cost;
pub mod squaring;
pub mod conditioning;
pub mod filter;
pub mod wide;
pub mod fallback;
pub mod pieces;
pub mod checkpoints;
pub mod filtered_piece;
pub mod forward_backward;

pub use conditioning::initial_joint;
pub use cost::{MAX_JOINT_STATES, cost_of_multiplying};
pub use propagator::{Propagator, Workspace};
