//! One module for each method. A line here puts a method in the page, the command and the comparison, in this order.
//!
//! The module must have `pub const METHOD: Method`, which describes it, and `pub fn start(Request)`, which returns its
//! [`Run`](super::Run). `build.rs` reads the `pub mod` lines for the [registry](super::registry).

mod cross_check;
pub(crate) mod automatic_clusters;

pub mod exact;
pub mod factored_uniformization;
pub mod factored_rkf;
pub mod sparse;
pub mod mean_field;
pub mod exact_rkf;
pub mod sampling;
pub mod overlapping_clusters;
pub mod cumulants;
