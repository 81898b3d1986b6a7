use super::{ModelError, limits};

/// An intensity matrix. The rates off the diagonal decide; the diagonal is derived, so each row sums to zero.
#[derive(Clone, Debug, PartialEq)]
pub struct RateMatrix {
    states: usize,
    entries: Vec<f64>,
}

impl RateMatrix {
    /// Asks `rate(from, to)` for each entry off the diagonal.
    pub fn from_fn(states: usize, rate: impl Fn(usize, usize) -> f64) -> Result<Self, ModelError> {
        let mut entries = vec![0.0; states * states];
        for from in 0..states {
            for to in (0..states).filter(|&to| to != from) {
                let rate = Self::check_rate(rate(from, to))?;
                entries[from * states + to] = rate;
                entries[from * states + from] -= rate;
            }
        }
        Ok(Self { states, entries })
    }

    pub fn check_rate(rate: f64) -> Result<f64, ModelError> {
        if rate < 0.0 {
            Err(ModelError::NegativeRate(rate))
        } else if rate <= limits::MAGNITUDE {
            Ok(rate.abs())
        } else {
            Err(ModelError::RateTooLarge)
        }
    }

    pub fn states(&self) -> usize {
        self.states
    }

    /// The rows, end to end.
    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// A row with its diagonal entry.
    pub fn row(&self, from: usize) -> &[f64] {
        &self.entries[from * self.states..][..self.states]
    }

    pub fn rate(&self, from: usize, to: usize) -> f64 {
        self.entries[from * self.states + to]
    }

    /// The rate of leaving `state`; the mean stay is its inverse.
    pub fn exit_rate(&self, state: usize) -> f64 {
        self.rate(state, state).abs()
    }
}
