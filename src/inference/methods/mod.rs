pub mod exact;
pub mod exact_rkf;
pub mod factored_rkf;
pub mod factored_uniformization;
pub mod mean_field;
pub mod overlapping_clusters;
pub mod sampling;
pub mod sparse;
