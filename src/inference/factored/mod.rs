//! Methods that keep the belief as a product of marginals, each over one variable or one cluster of them.

mod family;
mod partition;
mod product;
pub mod rkf;
pub mod uniformization;

pub use product::Projector;
