use std::ops::Deref;

use super::ModelError;

/// Probabilities that sum to one.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(Vec<f64>);

impl Distribution {
    /// A sum this close to one is left alone, so that saving and opening changes no digit.
    const ROUNDING: f64 = 1e-12;

    /// Scales `weights` to sum to one.
    pub fn from_weights(mut weights: Vec<f64>) -> Result<Self, ModelError> {
        if let Some(&bad) = weights.iter().find(|weight| !weight.is_finite() || **weight < 0.0) {
            return Err(ModelError::NotAProbability(bad));
        }
        let total: f64 = weights.iter().sum();
        if total == 0.0 || !total.is_finite() {
            return Err(ModelError::CannotNormalize(total));
        }
        if (total - 1.0).abs() > Self::ROUNDING {
            for weight in &mut weights {
                *weight /= total;
            }
        }
        Ok(Self(weights))
    }

    pub fn certain(states: usize, state: usize) -> Self {
        Self((0..states).map(|other| f64::from(other == state)).collect())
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
