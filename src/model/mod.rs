//! Networks, evidence and scenarios. An invalid [`Scenario`] cannot be built.

mod conditional;
mod distribution;
mod evidence;
pub mod limits;
mod order;
mod rates;
mod scenario;
mod variable;
pub mod wording;

pub use conditional::{Conditional, assignment, assignment_count, assignment_index};
pub use distribution::Distribution;
pub use evidence::{Observation, merge_overlaps};
pub use order::{distinct_times, order_by};
pub use rates::RateMatrix;
pub use scenario::{Draft, InputError, Scenario};
pub use variable::{Variable, arcs};
