//! The views that test the paper's claims: its two figures, and its bound.

mod bounds;
mod chart;
mod compare;
mod table;

pub use bounds::Bounds;
pub use chart::{Axis, Chart, ChartLine, time_axis};
pub use compare::Compare;
