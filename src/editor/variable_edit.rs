use std::sync::Arc;

use super::{EditError, formulas, reshape, rules};
use crate::formats::import::Matrix;
use crate::formula::Named;
use crate::model::{Distribution, Draft, ModelError, RateMatrix, Rule, Variable};
use crate::wording::round_to_digits;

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
    /// A number or a formula as it was typed. Without a `row`, it holds for every assignment.
    WriteRate {
        row: Option<usize>,
        from: usize,
        to: usize,
        text: String,
    },
    /// The variable's rates become these rules.
    SetRules(Vec<Rule>),
    /// The rate of one of its [rules](rules::rules_of), as it was typed.
    WriteRule(usize, String),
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
            Self::WriteRate { row, from, to, .. } => {
                row.unwrap_or(0) < variable.rates.rows.len() && from.max(to) < states && from != to
            }
            Self::SetRules(ref rules) => rules.iter().all(|rule| rule.from.max(rule.to).unwrap_or(0) < states),
            Self::SetMatrix { row, .. } => row < variable.rates.rows.len(),
            Self::ImportMatrix { row, .. } => row.is_none_or(|row| row < variable.rates.rows.len()),
            Self::SetProbability { row, state, .. } => row < variable.initial.rows.len() && state < states,
            Self::Rename(_) | Self::AddState | Self::RemoveParent(..) | Self::WriteRule(..) => true,
        }
    }

    pub(super) fn changes_states(&self) -> bool {
        matches!(self, Self::AddState | Self::RenameState(..) | Self::RemoveState(_) | Self::ImportMatrix { .. })
    }

    pub(super) fn apply(self, draft: &mut Draft, index: usize) -> Result<(), EditError> {
        fn own(draft: &mut Draft, index: usize) -> &mut Variable {
            Arc::make_mut(&mut draft.variables[index])
        }
        match self {
            Self::Rename(name) => {
                formulas::rename(draft, &|named| (named == Named::Variable(index)).then(|| name.clone()))?;
                own(draft, index).name = name;
            }
            Self::RenameState(state, name) => {
                formulas::rewrite(draft, &|named| {
                    (named == Named::State { variable: index, state }).then(|| rules::state_name(&name))
                })?;
                own(draft, index).states[state] = name;
            }
            Self::AddState => reshape::add_state(draft, index)?,
            Self::RemoveState(state) => reshape::remove_state(draft, index, state)?,
            Self::AddParent(table, parent) => reshape::add_parent(draft, index, table, parent)?,
            Self::RemoveParent(table, parent) => reshape::remove_parent(draft, index, table, parent)?,
            Self::SetRate { row, from, to, rate } => {
                rules::set_cell(draft, index, Some(row), (from, to), &rate.into())?
            }
            Self::WriteRate { row, from, to, text } => rules::write_rate(draft, index, row, (from, to), &text)?,
            Self::SetRules(all) => rules::set_rules(draft, index, all)?,
            Self::WriteRule(place, text) => {
                let mut all = rules::rules_of(&draft.variables, index)?;
                all.get_mut(place).ok_or(EditError::Obsolete)?.rate = rules::typed_rate(draft, &text)?;
                rules::set_rules(draft, index, all)?;
            }
            Self::SetMatrix { row, matrix } => {
                rules::into_matrices(draft, index)?;
                own(draft, index).rates.rows[row] = matrix;
            }
            Self::ImportMatrix { row, matrix } => reshape::import_matrix(draft, index, row, &matrix)?,
            Self::SetProbability { row, state, probability } => {
                let start = &mut own(draft, index).initial.rows[row];
                *start = rebalance(start, state, probability)?;
            }
        }
        Ok(())
    }
}

/// Sets one probability. Later states make up the difference before earlier ones do, so that a row can be typed from
/// left to right without undoing itself.
pub(super) fn rebalance(old: &[f64], state: usize, probability: f64) -> Result<Distribution, EditError> {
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
