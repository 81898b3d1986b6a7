use std::ops::Deref;

use super::wording::{number, rounded};

/// Probabilities that sum to one.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(Vec<f64>);

impl Distribution {
    /// A sum this close to one is left alone, so that saving and opening changes no digit.
    const ROUNDING: f64 = 1e-12;

    /// Scales `weights` to sum to one.
    pub fn from_weights(mut weights: Vec<f64>) -> Result<Self, String> {
        if let Some(&bad) = weights.iter().find(|weight| !weight.is_finite() || **weight < 0.0) {
            return Err(format!("a probability lies between 0 and 1, and {} does not", number(bad)));
        }
        let total: f64 = weights.iter().sum();
        if total == 0.0 || !total.is_finite() {
            return Err(format!("the probabilities sum to {}, not 1", rounded(total, 6)));
        }
        if (total - 1.0).abs() > Self::ROUNDING {
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
        Ok(Self(weights))
    }

    pub fn uniform(states: usize) -> Self {
        Self(vec![1.0 / states as f64; states])
    }
}

impl Deref for Distribution {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}
