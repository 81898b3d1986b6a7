//! A belief that is a product of marginals, each over one variable or one cluster of them: the fast form of Eq. 2.

mod partition;
mod parent_marginals;
mod family;
mod cluster;
mod projector;

pub use partition::MAX_STATES;
pub use projector::Projector;
