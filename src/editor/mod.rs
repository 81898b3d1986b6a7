//! The document, its edits and undo, in plain Rust.

mod action;
pub mod arrange;
pub mod asking;
pub mod completion;
pub mod conditions;
pub mod copying;
pub mod embedding;
mod error;
mod formulas;
pub mod gallery;
mod hint;
mod history;
pub mod ising;
pub mod losses;
mod observable;
mod parameter_edit;
mod permission;
pub mod placement;
mod reshape;
pub mod revealing;
pub mod rules;
mod sensor_edit;
pub mod sentences;
pub mod ticks;
pub mod timeline;
mod variable_edit;
pub mod zoom;

#[cfg(test)]
mod tests;

pub use action::{Action, shown_methods};
pub use error::EditError;
pub use history::{Editor, Gesture};
pub use observable::Observable;
pub use parameter_edit::{ParameterEdit, SliderRange};
pub use permission::{LOCKS, Lock, PERMISSIONS, Permission};
pub use reshape::{have_same_shape, states_after_import};
pub use sensor_edit::SensorEdit;
pub use variable_edit::{Table, VariableEdit};
