//! Networks, evidence and scenarios. An invalid [`Scenario`] cannot be built.

mod conditional;
pub mod decimal;
pub mod describe;
mod distribution;
mod error;
mod evidence;
pub mod limits;
mod network;
mod observation;
mod order;
mod rates;
mod scenario;
mod variable;
pub mod wording;

pub use conditional::{Conditional, assignment, assignment_count, assignment_index};
pub use distribution::Distribution;
pub use error::{InputError, ModelError, Place, UnknownName};
pub use evidence::Evidence;
pub use network::{Network, check_names, check_parents};
pub use observation::{Observation, merge_overlaps};
pub use order::{distinct_times, order_by};
pub use rates::RateMatrix;
pub use scenario::{Draft, Scenario};
pub use variable::{Variable, arcs, sizes};
