//! Methods that keep the belief as a product of marginals, each over one variable or one cluster of them.

mod cluster;
mod family;
mod margins;
mod partition;
mod product;
pub mod rkf;
pub mod uniformization;

pub use partition::MAX_STATES;
pub use product::Projector;
