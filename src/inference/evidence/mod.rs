//! Evidence as a filter meets it, and why it may be impossible.

pub mod impossible;
pub mod initial;
pub mod schedule;
