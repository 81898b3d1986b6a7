//! Methods that keep the belief as a product of marginals, each over one variable or one cluster of them.

mod cluster;
mod family;
mod margins;
pub mod partition;
pub mod product;

pub use partition::MAX_STATES;
pub use product::Projector;
