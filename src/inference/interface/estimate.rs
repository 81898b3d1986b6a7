//! What a method gives back for each moment.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A method's belief at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// Every variable's marginal, laid end to end as [`Layout`](super::layout::Layout) says.
    pub marginals: Arc<[f64]>,
    pub log_likelihood: f64,
    /// One number for each of the method's [`gauges`](super::method::Method::gauges).
    pub gauges: Vec<f64>,
    /// A 95% interval for each entry of `marginals`, if the method samples. Otherwise it is empty.
    pub band: Vec<[f64; 2]>,
}

impl Estimate {
    pub fn new(marginals: impl Into<Arc<[f64]>>, log_likelihood: f64) -> Self {
        Self { marginals: marginals.into(), log_likelihood, gauges: Vec::new(), band: Vec::new() }
    }
}

/// A value for one of the requested moments.
///
/// Readings may come in any order, as they do from a backward pass. A later one for the same moment replaces the
/// earlier one, which lets a method refine its curves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading<T = Estimate> {
    /// The index in [`Request::moments`](super::request::Request::moments).
    pub moment: usize,
    pub value: T,
}
