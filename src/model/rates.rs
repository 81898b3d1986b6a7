use super::{Cell, ModelError, limits};
use crate::formula::Formula;

/// An intensity matrix. The rates off the diagonal decide; the diagonal is derived, so each row sums to zero.
#[derive(Clone, Debug, PartialEq)]
pub struct RateMatrix {
    states: usize,
    entries: Vec<f64>,
    /// The formulas that some of the rates come from, each with its place among the entries, in that order.
    formulas: Vec<(usize, Formula)>,
}

impl RateMatrix {
    /// Asks `rate(from, to)` for each entry off the diagonal.
    pub fn from_fn(states: usize, rate: impl Fn(usize, usize) -> f64) -> Result<Self, ModelError> {
        let mut entries = vec![0.0; states * states];
        for place in (0..entries.len()).filter(|place| place % (states + 1) != 0) {
            entries[place] = rate(place / states, place % states);
        }
        Self::from_entries(states, &entries)
    }

    /// Asks `cell(from, to)` for each entry off the diagonal.
    pub fn from_cells(states: usize, cell: &dyn Fn(usize, usize) -> Cell) -> Result<Self, ModelError> {
        let mut values = vec![0.0; states * states];
        let mut formulas = Vec::new();
        for place in (0..values.len()).filter(|place| place % (states + 1) != 0) {
            let Cell { value, formula } = cell(place / states, place % states);
            values[place] = value;
            formulas.extend(formula.map(|formula| (place, formula)));
        }
        Ok(Self { formulas, ..Self::from_entries(states, &values)? })
    }

    /// From rows that lie end to end. Their diagonal is not read.
    pub fn from_entries(states: usize, entries: &[f64]) -> Result<Self, ModelError> {
        let mut entries = entries[..states * states].to_vec();
        for (from, row) in entries.chunks_exact_mut(states.max(1)).enumerate() {
            row[from] = 0.0;
            let mut diagonal = 0.0;
            // Most rates of a large matrix are 0, and a slider or a sweep builds it many times.
            for rate in row.iter_mut().filter(|rate| rate.to_bits() != 0) {
                *rate = Self::check_rate(*rate)?;
                diagonal -= *rate;
            }
            row[from] = diagonal;
        }
        Ok(Self { states, entries, formulas: Vec::new() })
    }

    /// The same values, of which some come from the formulas that `formula(from, to)` gives.
    pub fn with_formulas(&self, formula: &dyn Fn(usize, usize) -> Option<Formula>) -> Self {
        let cell = |from, to| Cell { value: self.rate(from, to), formula: formula(from, to) };
        Self::from_cells(self.states, &cell).expect("the values are checked")
    }

    /// The same formulas with other values.
    pub(super) fn with_entries(&self, entries: &[f64]) -> Result<Self, ModelError> {
        Ok(Self { formulas: self.formulas.clone(), ..Self::from_entries(self.states, entries)? })
    }

    pub fn cell(&self, from: usize, to: usize) -> Cell {
        let found = self.formulas.binary_search_by_key(&(from * self.states + to), |(place, _)| *place);
        Cell { value: self.rate(from, to), formula: found.ok().map(|index| self.formulas[index].1.clone()) }
    }

    /// Each formula, after its place in [`Self::entries`].
    pub fn formulas(&self) -> &[(usize, Formula)] {
        &self.formulas
    }

    pub fn formulas_mut(&mut self) -> impl Iterator<Item = &mut Formula> {
        self.formulas.iter_mut().map(|(_, formula)| formula)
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
