//! Exact and factored filtering of continuous-time Bayesian networks.
//!
//! ```
//! use ctbn_playground::{Options, Scenario, filter};
//!
//! let json = r#"{
//!     "format": "ctbn-scenario", "version": 1, "horizon": 1,
//!     "variables": [{
//!         "name": "Lamp", "states": ["on", "off"], "initial": [1, 0],
//!         "rates": [{"matrix": [[-1, 1], [0, 0]]}]
//!     }]
//! }"#;
//! let (scenario, _warnings) = Scenario::read(json.as_bytes())?;
//! let curves = filter(&scenario, &Options::new("exact").times([1.0]))?;
//! let still_on = curves.marginal("Lamp", 0).unwrap()[0];
//! assert!((still_on - (-1.0_f64).exp()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Much of the core serves only the page or the command; the build that has both finds what is truly unused.
#![cfg_attr(not(all(feature = "web", feature = "cli")), allow(dead_code, unused_imports))]

// Each module uses only those declared before it. `tests/layers.rs` checks that, here and in `inference` and `ui`.
mod split;
mod wording;
mod formula;
mod model;
mod inference;
mod questions;
mod learning;
mod formats;
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(any(feature = "web", test))]
mod editor;
#[cfg(any(feature = "web", test))]
mod hood;
#[cfg(any(feature = "web", test))]
mod lessons;
#[cfg(any(feature = "web", test))]
mod app;
#[cfg(any(feature = "web", test))]
mod figures;
#[cfg(feature = "web")]
mod web;
#[cfg(feature = "web")]
mod ui;

pub use api::{Answer, AskError, Curves, FilterError, Options, ask, filter, smooth};
pub use api::{DataError, Fit, FitOptions, LearnOptions, Learned, Study, TableOptions, fit, learn, sample};
pub use inference::FailureKind;
pub use learning::fit::Estimate;
pub use model::{InputError, Scenario};
#[cfg(feature = "web")]
#[doc(hidden)]
pub use {
    ui::Playground,
    web::{Call, Server, set_up},
};
