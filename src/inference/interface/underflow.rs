//! Whether probability that was lost to underflow could change an answer.
//!
//! A state that underflows had next to none of the belief. It matters only if later evidence is so unlikely without it
//! that it would have come back. So a filter keeps a bound on the likelihood of all that it may have lost.

/// A probability this small may underflow before the belief is next looked at.
pub const NEAR_UNDERFLOW: f64 = 1e-200;
/// The log of the most that underflow takes from a belief: 1e-308, for each of very many states and steps.
const LOG_LOST: f64 = -660.0;
/// The log of a share that changes no digit.
const LOG_NEGLIGIBLE: f64 = -37.0;
/// The most by which the log-likelihood falls in one piece, between two checks.
const LOG_MARGIN: f64 = 200.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Underflow {
    /// The highest log-likelihood that the lost paths could have by now. `None` if none was lost.
    ceiling: Option<f64>,
}

impl Underflow {
    /// Notes that a belief with this log-likelihood may have lost a possible state.
    pub fn suspect(&mut self, log_likelihood: f64) {
        self.ceiling = Some(self.ceiling.unwrap_or(f64::NEG_INFINITY).max(log_likelihood + LOG_LOST));
    }

    /// Notes that evidence has multiplied the likelihood of any path by at most `exp(log_factor)`.
    pub fn weigh(&mut self, log_factor: f64) {
        self.ceiling = self.ceiling.map(|ceiling| ceiling + log_factor);
    }

    /// Drops the suspicion if each of the `possible` states now has far more probability than was ever lost.
    ///
    /// The loss is then a tiny relative error in every entry, which no evidence can enlarge.
    pub fn review(&mut self, support: Support, possible: usize, log_likelihood: f64) {
        let least_share = support.least.ln() + LOG_NEGLIGIBLE;
        self.ceiling.take_if(|ceiling| support.states == possible && *ceiling - log_likelihood < least_share);
    }

    /// Whether a state of probability zero may yet be possible.
    pub fn is_suspected(self) -> bool {
        self.ceiling.is_some()
    }

    /// Whether the lost paths could soon show in a belief with this log-likelihood.
    pub fn may_matter(self, log_likelihood: f64) -> bool {
        self.ceiling.is_some_and(|ceiling| ceiling - log_likelihood > LOG_NEGLIGIBLE - LOG_MARGIN)
    }
}

/// The positive entries of a belief.
#[derive(Clone, Copy)]
pub struct Support {
    pub states: usize,
    pub least: f64,
}

impl Support {
    pub const EMPTY: Self = Self { states: 0, least: 1.0 };

    pub fn of(belief: &[f64]) -> Self {
        Self::EMPTY.with(belief)
    }

    /// Takes in some more entries.
    pub fn with(mut self, entries: &[f64]) -> Self {
        for &entry in entries {
            if entry > 0.0 {
                self.states += 1;
                if entry < self.least {
                    self.least = entry;
                }
            }
        }
        self
    }

    pub fn is_near_underflow(self) -> bool {
        self.least < NEAR_UNDERFLOW
    }
}
