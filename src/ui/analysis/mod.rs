//! The views that test the paper's claims: its two figures, and its bound.

mod bounds;
mod chart;
mod compare;
mod scale;
mod sweeps;

pub use bounds::{Bounds, BoundsProps};
pub use compare::Compare;
