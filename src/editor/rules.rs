//! A variable's rates as rules or as matrices, and an edit of one jump in either form.

use std::sync::Arc;

use super::{EditError, formulas};
use crate::formula::names::quoted_if_awkward;
use crate::formula::{Formula, Named};
use crate::model::{Cell, Draft, Names, RateMatrix, Rule, Variable, assignment, limits, sizes};

/// The most rules that matrices are turned into.
const MAX_RULES: usize = 2000;

/// The variable's rules, or else rules that give its matrices.
pub fn rules_of(variables: &[Arc<Variable>], index: usize) -> Result<Vec<Rule>, EditError> {
    let variable = &variables[index];
    if let Some(rules) = &variable.rules {
        return Ok(rules.clone());
    }
    let size = variable.states.len();
    let mut rules = Vec::new();
    for (from, to) in (0..size * size).map(|place| (place / size, place % size)).filter(|(from, to)| from != to) {
        let cells: Vec<Cell> = variable.rates.rows.iter().map(|matrix| matrix.cell(from, to)).collect();
        let is_shared = cells.iter().all(|cell| *cell == cells[0]);
        for (row, cell) in cells.iter().enumerate().take(if is_shared { 1 } else { cells.len() }) {
            if cell.is_zero() {
                continue;
            }
            let text = if is_shared {
                cell.text()
            } else {
                format!("if({}, {}, 0)", condition(variables, variable, row), cell.text())
            };
            rules.push(Rule::between(from, to, formulas::parse(&text)?));
            limits::check(rules.len(), MAX_RULES, "rules", "edit these rates as a matrix")?;
        }
    }
    Ok(rules)
}

/// The condition that picks one of a variable's matrices.
fn condition(variables: &[Arc<Variable>], variable: &Variable, row: usize) -> String {
    let parents = &variable.rates.parents;
    let each = parents.iter().zip(assignment(&sizes(variables, parents), row)).map(|(&parent, state)| {
        let Variable { name, states, .. } = &*variables[parent];
        format!("{} = {}", quoted_if_awkward(name), state_name(&states[state]))
    });
    Vec::from_iter(each).join(" and ")
}

/// A state as a formula writes it.
pub fn state_name(state: &str) -> String {
    if state.bytes().all(|sign| sign.is_ascii_digit()) { state.into() } else { quoted_if_awkward(state) }
}

/// One of a variable's matrices, with the rates that rules give as formulas in the parameters.
pub fn matrix_with_formulas(names: &Names, index: usize, row: usize) -> RateMatrix {
    let variable = &names.variables[index];
    let matrix = &variable.rates.rows[row];
    if variable.rules.is_none() {
        return matrix.clone();
    }
    let rates = names.symbolic_rates(index, row);
    let spellings = names.spellings();
    // A formula that has grown too long leaves its value.
    matrix.with_formulas(&|from, to| Cell::of(&rates[from * matrix.states() + to], &spellings).ok()?.formula)
}

/// Puts matrices of formulas in the place of any rules.
pub fn into_matrices(draft: &mut Draft, index: usize) -> Result<(), EditError> {
    if draft.variables[index].rules.is_some() {
        let names = draft.names()?;
        let rows =
            (0..draft.variables[index].rates.rows.len()).map(|row| matrix_with_formulas(&names, index, row)).collect();
        let variable = Arc::make_mut(&mut draft.variables[index]);
        variable.rates.rows = rows;
        variable.rules = None;
    }
    Ok(())
}

/// Gives a variable rules. A variable that they name becomes a parent, and one that they cease to name ceases to be.
pub fn set_rules(draft: &mut Draft, index: usize, mut rules: Vec<Rule>) -> Result<(), EditError> {
    let old = rules_of(&draft.variables, index)?;
    let named_before = draft.names()?.variables_in(&old, index);
    for (place, rule) in rules.iter_mut().enumerate() {
        if old.get(place).is_none_or(|same| same.rate != rule.rate) {
            rule.rate = formulas::adopt(draft, rule.rate.clone())?;
        }
    }
    let named = draft.names()?.variables_in(&rules, index);
    let variable = Arc::make_mut(&mut draft.variables[index]);
    let parents = &mut variable.rates.parents;
    parents.retain(|parent| named.contains(parent) || !named_before.contains(parent));
    for parent in named {
        if !parents.contains(&parent) {
            parents.push(parent);
        }
    }
    variable.rules = Some(rules);
    Ok(())
}

/// The text of the rate of one jump under every assignment of the parents, or `None` if no rule applies to it.
pub fn rate_in_rules(rules: &[Rule], from: usize, to: usize) -> Option<String> {
    let terms: Vec<&str> = rules.iter().filter(|rule| rule.applies_to(from, to)).map(|rule| rule.rate.text()).collect();
    match terms[..] {
        [] => None,
        [only] => Some(only.into()),
        _ => Some(format!("({})", terms.join(") + ("))),
    }
}

/// Sets the rate of one jump to a typed number or formula, in one matrix or, without a `row`, in all.
///
/// A formula that names a variable holds in all matrices, as a rule.
pub fn write_rate(
    draft: &mut Draft,
    index: usize,
    row: Option<usize>,
    (from, to): (usize, usize),
    text: &str,
) -> Result<(), EditError> {
    let old = draft.variables[index].rates.rows[row.unwrap_or(0)].rate(from, to);
    let cell = formulas::typed_cell(draft, text, old)?;
    RateMatrix::check_rate(cell.value)?;
    let names = draft.names()?;
    let names_variable =
        |formula: &Formula| formulas::mentions(formula, &names).iter().any(|named| matches!(named, Named::Variable(_)));
    let variable = &draft.variables[index];
    let holds_in_all = row.is_none() || variable.rates.rows.len() == 1;
    let is_rule = cell.formula.as_ref().is_some_and(names_variable) || (variable.rules.is_some() && holds_in_all);
    if !is_rule {
        return set_cell(draft, index, row, (from, to), &cell);
    }
    let size = variable.states.len();
    let mut new =
        (!cell.is_zero()).then(|| formulas::parse(&cell.text())).transpose()?.map(|rate| Rule::between(from, to, rate));
    let mut rules = Vec::new();
    for rule in rules_of(&draft.variables, index)? {
        if !rule.applies_to(from, to) {
            rules.push(rule);
            continue;
        }
        // The rule goes on to hold for its other jumps.
        for (source, target) in rule.jumps(size) {
            rules.extend(if (source, target) == (from, to) {
                new.take()
            } else {
                Some(Rule::between(source, target, rule.rate.clone()))
            });
        }
        limits::check(rules.len(), MAX_RULES, "rules", "change the rule itself")?;
    }
    rules.extend(new);
    set_rules(draft, index, rules)
}

pub fn set_cell(
    draft: &mut Draft,
    index: usize,
    row: Option<usize>,
    jump: (usize, usize),
    cell: &Cell,
) -> Result<(), EditError> {
    into_matrices(draft, index)?;
    let rows = &mut Arc::make_mut(&mut draft.variables[index]).rates.rows;
    let chosen = row.map_or(0..rows.len(), |row| row..row + 1);
    for q in &mut rows[chosen] {
        *q = RateMatrix::from_cells(q.states(), &|from, to| {
            if (from, to) == jump { cell.clone() } else { q.cell(from, to) }
        })?;
    }
    Ok(())
}

/// A variable that counts from 0, such as the length of a queue.
#[derive(Clone, Debug)]
pub struct Counter {
    pub name: String,
    pub highest: f64,
    /// The rates of counting up and down, as they were typed. One that is blank is left out.
    pub up: String,
    pub down: String,
}

impl Counter {
    pub(super) fn add_to(&self, draft: &mut Draft) -> Result<(), EditError> {
        if self.highest.fract() != 0.0 || self.highest < 1.0 {
            return Err(EditError::NotACount);
        }
        limits::check_states((self.highest + 1.0) as usize)?;
        let states = (0..=self.highest as usize).map(|state| state.to_string()).collect();
        let index = draft.variables.len();
        draft.variables.push(Arc::new(Variable::with_rules(self.name.clone(), states, Vec::new())));
        let mut rules = Vec::new();
        for (places, text) in [(1, &self.up), (-1, &self.down)].into_iter().filter(|(_, text)| !text.trim().is_empty())
        {
            rules.push(Rule::by(places, typed_rate(draft, text)?));
        }
        set_rules(draft, index, rules)
    }
}

/// What was typed as the rate of a rule.
pub(super) fn typed_rate(draft: &mut Draft, text: &str) -> Result<Formula, EditError> {
    formulas::parse(&formulas::typed_cell(draft, text, 0.0)?.text())
}
