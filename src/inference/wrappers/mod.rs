//! Runs that wrap any method's run: to reuse its work after an edit, and to time it.

mod reuse;
mod timed;

pub use reuse::Reusable;
pub use timed::Timed;
