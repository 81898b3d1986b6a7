//! What an edit takes with it beyond what the user pointed at.

use std::collections::HashMap;

use super::{Action, VariableEdit};
use crate::model::{Conditional, Scenario, Variable, assignment, assignment_index, sizes};

/// The part of an action that decides what it may lose.
#[derive(Clone, Copy)]
pub enum Risk {
    /// Only that rules become matrices.
    Rules,
    Parents,
    State {
        variable: usize,
        state: usize,
    },
}

impl Risk {
    pub fn of(action: &Action) -> Option<Self> {
        match *action {
            Action::RemoveVariables(_) | Action::Edit(_, VariableEdit::RemoveParent(..)) => Some(Self::Parents),
            Action::Edit(variable, VariableEdit::RemoveState(state)) => Some(Self::State { variable, state }),
            Action::Edit(..) => Some(Self::Rules),
            _ => None,
        }
    }

    /// A sentence for each loss.
    pub fn losses(self, before: &Scenario, after: &Scenario) -> Vec<String> {
        let remaining: HashMap<&str, &Variable> = after.variables().iter().map(|own| (&*own.name, &**own)).collect();
        let mut losses = Vec::new();
        for old in before.variables() {
            let Some(new) = remaining.get(&*old.name) else { continue };
            if old.rules.is_some() && new.rules.is_none() {
                losses
                    .push(format!("The rules of {} became matrices, since they could not hold that change.", old.name));
            }
            let mut report = |what: &str, dependent: Vec<usize>, remaining: &[usize]| {
                for parent in dependent {
                    let Variable { name, states, .. } = &*before.variables()[parent];
                    let is_gone = || remaining.iter().all(|&other| after.variables()[other].name != *name);
                    match self {
                        Self::Parents if is_gone() => losses.push(format!(
                            "{} keeps its {what} for {name} = {}, and loses the others.",
                            old.name, states[0]
                        )),
                        Self::State { variable, state } if variable == parent => {
                            losses.push(format!("{} loses its {what} for {name} = {}.", old.name, states[state]));
                        }
                        _ => {}
                    }
                }
            };
            if !matches!(self, Self::Rules) {
                // Rules that still hold have lost nothing that was written.
                if new.rules.is_none() {
                    report("rates", parents_that_matter(before, &old.rates), &new.rates.parents);
                }
                report("start", parents_that_matter(before, &old.initial), &new.initial.parents);
            }
        }
        losses
    }
}

/// The parents for whose states a table's rows differ.
fn parents_that_matter<T: PartialEq>(scenario: &Scenario, table: &Conditional<T>) -> Vec<usize> {
    let sizes = sizes(scenario.variables(), &table.parents);
    let matters = |slot: usize| {
        table.rows.iter().enumerate().any(|(index, row)| {
            let mut states = assignment(&sizes, index);
            states[slot] = 0;
            *row != table.rows[assignment_index(&sizes, &states)]
        })
    };
    (0..sizes.len()).filter(|&slot| matters(slot)).map(|slot| table.parents[slot]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::{Table, gallery};
    use crate::formats::Document;

    fn losses(action: Action, document: &Document) -> Vec<String> {
        let after = action.clone().applied_to(document).unwrap();
        Risk::of(&action).unwrap().losses(&document.scenario, &after.scenario)
    }

    #[test]
    fn a_parent_that_goes_is_reported_only_if_the_rates_differed_by_it() {
        let rain = gallery::opening();
        let remove = |child, parent| Action::Edit(child, VariableEdit::RemoveParent(Table::Rates, parent));
        let kept = "Street keeps its rates for Weather = clear, and loses the others.";
        assert_eq!(losses(remove(1, 0), &rain), [kept]);
        assert_eq!(losses(Action::RemoveVariables(vec![0]), &rain)[0], kept);
        let both_ways = Action::Edit(0, VariableEdit::AddParent(Table::Rates, 1)).applied_to(&rain).unwrap();
        assert_eq!(losses(remove(0, 1), &both_ways), [""; 0]);
    }

    #[test]
    fn a_state_that_goes_names_the_children_that_had_rates_for_it() {
        let three = Action::Edit(0, VariableEdit::AddState).applied_to(&gallery::opening()).unwrap();
        let found = losses(Action::Edit(0, VariableEdit::RemoveState(0)), &three);
        assert_eq!(found[0], "Street loses its rates for Weather = clear.");
    }
}
