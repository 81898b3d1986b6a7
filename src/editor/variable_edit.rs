use std::sync::Arc;

use super::{EditError, reshape};
use crate::formats::import::Matrix;
use crate::model::wording::round_to_digits;
use crate::model::{Distribution, Draft, ModelError, RateMatrix, Variable};

/// A variable's two tables, each with parents of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Rates,
    Initial,
}

impl Table {
    pub const BOTH: [Self; 2] = [Self::Rates, Self::Initial];

    pub fn parents(self, variable: &Variable) -> &[usize] {
        match self {
            Self::Rates => &variable.rates.parents,
            Self::Initial => &variable.initial.parents,
        }
    }
}

/// A `row` counts the assignments of the table's parents.
#[derive(Clone, Debug)]
pub enum VariableEdit {
    Rename(String),
    AddState,
    RenameState(usize, String),
    RemoveState(usize),
    AddParent(Table, usize),
    RemoveParent(Table, usize),
    SetRate {
        row: usize,
        from: usize,
        to: usize,
        rate: f64,
    },
    SetMatrix {
        row: usize,
        matrix: RateMatrix,
    },
    /// The variable takes on the matrix's states. Without a `row`, it holds for every assignment.
    ImportMatrix {
        row: Option<usize>,
        matrix: Matrix,
    },
    SetProbability {
        row: usize,
        state: usize,
        probability: f64,
    },
}

impl VariableEdit {
    /// Whether its indices are in range for `variable`, in a network of so many `variables`.
    pub(super) fn fits(&self, variable: &Variable, variables: usize) -> bool {
        let states = variable.states.len();
        match *self {
            Self::RenameState(state, _) | Self::RemoveState(state) => state < states,
            Self::AddParent(_, parent) => parent < variables,
            Self::SetRate { row, from, to, .. } => row < variable.rates.rows.len() && from.max(to) < states,
            Self::SetMatrix { row, .. } => row < variable.rates.rows.len(),
            Self::ImportMatrix { row, .. } => row.is_none_or(|row| row < variable.rates.rows.len()),
            Self::SetProbability { row, state, .. } => row < variable.initial.rows.len() && state < states,
            Self::Rename(_) | Self::AddState | Self::RemoveParent(..) => true,
        }
    }

    pub(super) fn apply(self, draft: &mut Draft, index: usize) -> Result<(), EditError> {
        let variable = Arc::make_mut(&mut draft.variables[index]);
        match self {
            Self::Rename(name) => variable.name = name,
            Self::RenameState(state, name) => variable.states[state] = name,
            Self::AddState => reshape::add_state(draft, index)?,
            Self::RemoveState(state) => reshape::remove_state(draft, index, state)?,
            Self::AddParent(table, parent) => reshape::add_parent(draft, index, table, parent)?,
            Self::RemoveParent(table, parent) => reshape::remove_parent(draft, index, table, parent),
            Self::SetRate { row, from, to, rate } => {
                let q = &mut variable.rates.rows[row];
                *q = RateMatrix::from_fn(q.states(), |i, j| if (i, j) == (from, to) { rate } else { q.rate(i, j) })?;
            }
            Self::SetMatrix { row, matrix } => variable.rates.rows[row] = matrix,
            Self::ImportMatrix { row, matrix } => reshape::import_matrix(draft, index, row, &matrix)?,
            Self::SetProbability { row, state, probability } => {
                variable.initial.rows[row] = rebalance(&variable.initial.rows[row], state, probability)?;
            }
        }
        Ok(())
    }
}

/// Sets one probability. Later states make up the difference before earlier ones do, so that a row can be typed from
/// left to right without undoing itself.
fn rebalance(old: &[f64], state: usize, probability: f64) -> Result<Distribution, EditError> {
    if !(0.0..=1.0).contains(&probability) {
        return Err(ModelError::NotAProbability(probability).into());
    }
    if old.len() == 1 && probability != 1.0 {
        return Err(EditError::OnlyState);
    }
    let mut new = old.to_vec();
    let (earlier, rest) = new.split_at_mut(state);
    let (own, later) = rest.split_at_mut(1);
    own[0] = probability;
    let left = 1.0 - probability;
    let for_earlier = if later.is_empty() { left } else { left.min(earlier.iter().sum()) };
    scale_to(earlier, for_earlier);
    scale_to(later, left - for_earlier);
    Ok(Distribution::from_weights(new)?)
}

fn scale_to(values: &mut [f64], target: f64) {
    const NOISE: f64 = 1e-15;
    let total = values.iter().sum::<f64>();
    let count = values.len() as f64;
    if (total - target).abs() > NOISE {
        let target = if target > NOISE { target } else { 0.0 };
        let scaled = |value: f64| if total > 0.0 { value / total * target } else { target / count };
        // Rounding keeps 1 − 0.7 from being saved as 0.30000000000000004.
        for value in values.iter_mut() {
            *value = round_to_digits(scaled(*value), 15);
        }
    }
}
