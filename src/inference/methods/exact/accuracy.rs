//! When exact filtering may use [Chebyshev's series](crate::inference::joint::chebyshev), and which readings stand.
//!
//! That series is quicker than Eq. 1, but its error is small only beside the whole belief. Unlikely evidence enlarges
//! it, and a rare state may drown in it. So a first pass carries an estimate of the error along, and leaves out the
//! readings that it could spoil. A second pass works those out by Eq. 1 alone.

use crate::inference::drivers::forward::Stretch;
use crate::inference::joint::Propagator;
use crate::inference::joint::cost::most_states;
use crate::inference::{Estimate, Failure, FailureKind, Request};

/// With more joint states than this, a series takes long enough for its number of terms to matter.
pub const SLOW_STATES: usize = 1 << 12;
/// With fewer expected jumps, Eq. 1 has hardly more terms.
const MIN_JUMPS: f64 = 4.0;
/// A variable with more states is usually a counter, and has rare ones.
const MAX_STATES_OF_VARIABLE: usize = 8;
/// A series keeps to this share of the tolerance, so that evidence may enlarge its error a thousandfold.
const MARGIN: f64 = 1e-3;
/// Below this tolerance, rounding would leave no such margin.
const MIN_TOLERANCE: f64 = 1e-11;
/// A looser tolerance saves few terms, and would leave more probabilities too small to stand.
const MAX_TOLERANCE: f64 = 1e-10;
/// The most error that a probability may have, relative to itself.
const RELATIVE_ERROR: f64 = 1e-6;

#[derive(Debug, thiserror::Error)]
#[error("a series with signs is not accurate enough here")]
struct Inaccurate;

pub struct Accuracy {
    /// The error allowed over the whole timeline. Each piece gets a share by its length.
    pub tolerance: f64,
    pub may_use_chebyshev: bool,
    /// For each moment, whether it still lacks a reading that stands.
    pub is_unread: Vec<bool>,
}

impl Accuracy {
    pub fn new(request: &Request, tolerance: f64) -> Self {
        let is_large = most_states(request).is_ok_and(|states| states > SLOW_STATES as f64);
        let may_use_chebyshev = is_large && tolerance >= MIN_TOLERANCE;
        Self { tolerance, may_use_chebyshev, is_unread: vec![true; request.moments.len()] }
    }

    /// What Chebyshev's series may leave out in a piece with this share of the timeline, if it is to be used there.
    pub fn chebyshev_tail(&self, propagator: &Propagator, jumps: f64, share: f64) -> Option<f64> {
        let axes = propagator.axes();
        let is_suited = axes.entries() > SLOW_STATES
            && jumps >= MIN_JUMPS
            && axes.sizes.iter().all(|&states| states <= MAX_STATES_OF_VARIABLE);
        (self.may_use_chebyshev && is_suited).then(|| MARGIN * share * self.tolerance.min(MAX_TOLERANCE))
    }

    /// Whether marginals stand whose joint has this error. Dividing by the mass can double it.
    fn allows(&self, marginals: &[f64], error: f64) -> bool {
        let is_resolved = |&probability: &f64| probability == 0.0 || RELATIVE_ERROR * probability >= error;
        error == 0.0 || (error > 0.0 && 2.0 * error <= self.tolerance && marginals.iter().all(is_resolved))
    }

    /// Ends the first pass if these marginals would not stand, since later ones are unlikely to.
    pub fn check(&self, marginals: &[f64], error: f64) -> Result<(), Failure> {
        if self.allows(marginals, error) { Ok(()) } else { Err(inaccurate()) }
    }

    /// Gives the estimate for the stretch's next moment, unless that has one already or the error spoils it.
    pub fn report(&mut self, stretch: &mut Stretch, estimate: Estimate, error: f64) {
        let moment = stretch.next_index();
        if self.is_unread[moment] && self.allows(&estimate.marginals, error) {
            self.is_unread[moment] = false;
            stretch.report(estimate);
        } else {
            stretch.skip();
        }
    }
}

pub fn inaccurate() -> Failure {
    Failure::new(FailureKind::EvidenceMissed, Inaccurate)
}
