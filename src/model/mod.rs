//! Networks, evidence and scenarios. An invalid [`Scenario`] cannot be built.

mod cell;
mod conditional;
pub mod describe;
mod distribution;
mod error;
mod evidence;
mod expansion;
pub mod limits;
mod names;
mod network;
mod observation;
mod order;
mod parameter;
mod rates;
mod rule;
mod scenario;
mod sensor;
mod state_set;
mod variable;

pub use cell::Cell;
pub use conditional::{Conditional, assignment, assignment_count, assignment_index};
pub use distribution::Distribution;
pub use error::{InputError, ModelError, Place, UnknownName};
pub use evidence::Evidence;
pub use names::{Bearer, Names};
pub use network::{Network, check_parents};
pub use observation::{Finding, Observation, Stay, joined_in_place, merge_overlaps, without_repeats};
pub use order::{distinct_times, order_by};
pub use parameter::{Parameter, find_parameter, parameter_values};
pub use rates::RateMatrix;
pub use rule::Rule;
pub use scenario::{Draft, Scenario};
pub use sensor::Sensor;
pub use state_set::StateSet;
pub use variable::{Variable, arcs, sizes};
