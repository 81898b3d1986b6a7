//! Marginals laid end to end.

use std::ops::Range;

use crate::model::Network;

/// Where each variable's marginal lies in one flat vector of them all.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    starts: Vec<usize>,
}

impl Default for Layout {
    fn default() -> Self {
        Self::with_lengths([])
    }
}

impl Layout {
    pub fn of(network: &Network) -> Self {
        Self::with_lengths(network.variables().iter().map(|variable| variable.states.len()))
    }

    /// The layout of any parts that lie end to end.
    pub(in crate::inference) fn with_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        let mut starts = vec![0];
        for length in lengths {
            starts.push(starts[starts.len() - 1] + length);
        }
        Self { starts }
    }

    #[inline(always)]
    pub fn range(&self, variable: usize) -> Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The length of the flat vector.
    pub fn width(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// Makes a variable's marginal certain of `state`.
    pub fn set_certain(&self, marginals: &mut [f64], variable: usize, state: usize) {
        let marginal = &mut marginals[self.range(variable)];
        marginal.fill(0.0);
        marginal[state] = 1.0;
    }
}
