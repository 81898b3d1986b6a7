//! Methods that keep the belief as a product of marginals.

mod product;
pub mod uniformization;
