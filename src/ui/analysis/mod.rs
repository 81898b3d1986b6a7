//! The views that test the paper's claims: its two figures, and its bound.

mod bounds;
mod chart;
mod compare;
mod scale;
mod sweeps;
mod table;

pub use bounds::{Bounds, BoundsProps};
pub use chart::{Axis, Chart, Series, time_axis};
pub use compare::Compare;
pub use scale::Spacing;
