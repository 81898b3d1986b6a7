//! Works out rules and formulas into plain numbers, so that inference need know nothing of them.

use std::sync::Arc;

use super::{
    Cell, Draft, InputError, ModelError, Names, Place, RateMatrix, Rule, Scenario, Sensor, Variable, assignment,
    assignment_count, check_parents, describe, limits, parameter_values, sizes,
};
use crate::formula::{Cause, Expression, Formula, Inputs, Named};
use crate::split::deferred;
use crate::wording::{number, rounded};

/// By how much the chances in a sensor's row may miss one.
const ROUNDING: f64 = 1e-9;
const CHECKED: &str = "a scenario's formulas are checked";

/// The checked rates of each variable's rules, which a change of a parameter need only evaluate again.
#[derive(Debug, Default)]
pub struct CheckedRules(Vec<Option<Arc<[Expression]>>>);

/// They follow from the rest of a scenario.
impl PartialEq for CheckedRules {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Fills in the values. A variable that is as it was in `previous`, with all that its formulas read, is left alone.
pub fn expand(draft: &mut Draft, previous: Option<&Scenario>) -> Result<CheckedRules, InputError> {
    if draft.sensors.is_empty() && !draft.variables.iter().any(|variable| variable.has_formulas()) {
        return draft.names().map(|_| CheckedRules::default());
    }
    deferred(|| expand_formulas(draft, previous))
}

fn expand_formulas(draft: &mut Draft, previous: Option<&Scenario>) -> Result<CheckedRules, InputError> {
    let names = draft.names()?;
    let previous = previous.filter(|previous| has_same_names(draft, previous));
    let is_unchanged = |index: usize| {
        previous.is_some_and(|previous| Arc::ptr_eq(&previous.variables()[index], &draft.variables[index]))
    };
    let all = 0..draft.variables.len();
    let kept = |index: usize| previous.filter(|_| is_unchanged(index))?.checked_rules().0.get(index)?.clone();
    let values = parameter_values(&draft.parameters);
    let has_same_values = previous.is_some_and(|previous| draft.parameters == previous.parameters());
    let is_stale = |&index: &usize| !(has_same_values && is_unchanged(index)) && draft.variables[index].has_formulas();
    let stale: Vec<usize> = all.clone().filter(is_stale).collect();
    let mut expander = Expander { names, values, states: Vec::new(), checked: all.clone().map(kept).collect() };
    if !all.clone().all(is_unchanged) {
        expander.check_size(&stale)?;
    }

    let mut variables = draft.variables.clone();
    for index in stale {
        let rows = expander.matrices(index)?;
        // A variable that keeps its rates keeps its `Arc`, so that it need not be sent to the workers again.
        if rows != variables[index].rates.rows {
            Arc::make_mut(&mut variables[index]).rates.rows = rows;
        }
    }
    let mut sensors = Vec::new();
    for (index, sensor) in draft.sensors.iter().enumerate() {
        let expanded = expander.sensor(index, sensor)?;
        sensors.push(if expanded == **sensor { sensor.clone() } else { Arc::new(expanded) });
    }
    let checked = CheckedRules(expander.checked);
    draft.variables = variables;
    draft.sensors = sensors;
    Ok(checked)
}

fn has_same_names(draft: &Draft, previous: &Scenario) -> bool {
    let is_alike =
        |(a, b): (&Arc<Variable>, &Arc<Variable>)| Arc::ptr_eq(a, b) || (a.name == b.name && a.states == b.states);
    draft.parameters.iter().map(|own| &own.name).eq(previous.parameters().iter().map(|own| &own.name))
        && draft.variables.len() == previous.variables().len()
        && draft.variables.iter().zip(previous.variables()).all(is_alike)
}

impl Names<'_> {
    /// Checks a formula of a table, or of a rule of the variable `owner`. The error is the cause alone.
    pub fn expression(&self, formula: &Formula, owner: Option<usize>) -> Result<Expression, String> {
        let checked = formula.check(self).map_err(|error| error.in_text(formula.text()))?;
        for mention in checked.mentions {
            let Named::Variable(named) = mention.named else { continue };
            let name = &self.variables[named].name;
            let text = formula.text();
            return Err(match owner.map(|owner| &self.variables[owner]) {
                _ if owner == Some(named) => continue,
                None => {
                    format!("\"{text}\" names the variable {name}, and a cell may use only parameters; write a rule")
                }
                _ if mention.is_primed => Cause::StrayPrime.at(mention.span).in_text(text),
                Some(owner) if owner.rates.parents.contains(&named) => continue,
                Some(owner) => format!("\"{text}\" names {name}, which is not one of the parents of {}", owner.name),
            });
        }
        Ok(checked.expression)
    }

    /// One of a variable's matrices with each rate as a formula in the parameters, its rows end to end.
    ///
    /// The variable must be one of a checked scenario.
    pub fn symbolic_rates(&self, index: usize, row: usize) -> Vec<Expression> {
        let size = self.variables[index].states.len();
        let mut rates = Vec::from_iter(self.symbolic_terms(index, row).into_iter().map(Expression::sum));
        for (state, row) in rates.chunks_exact_mut(size).enumerate() {
            row[state] = Expression::sum(row.to_vec()).negated();
        }
        rates
    }

    /// A cell of a checked scenario as an expression.
    pub fn symbolic(&self, cell: &Cell) -> Expression {
        let checked = |formula| self.expression(formula, None).expect(CHECKED).in_states(&Inputs::of(&[]));
        cell.formula.as_ref().map_or(Expression::Number(cell.value), checked)
    }

    /// What adds up to each rate of [`Self::symbolic_rates`]: its cell, or each rule for it. The diagonal has nothing.
    pub fn symbolic_terms(&self, index: usize, row: usize) -> Vec<Vec<Expression>> {
        let variable = &self.variables[index];
        let size = variable.states.len();
        let Some(rules) = &variable.rules else {
            let matrix = &variable.rates.rows[row];
            let terms = |place: usize| {
                let is_diagonal = place.is_multiple_of(size + 1);
                if is_diagonal { Vec::new() } else { vec![self.symbolic(&matrix.cell(place / size, place % size))] }
            };
            return (0..size * size).map(terms).collect();
        };
        let mut terms = vec![Vec::new(); size * size];
        let mut states = Vec::new();
        self.set_parents(&mut states, variable, row);
        for rule in rules {
            let expression = self.expression(&rule.rate, Some(index)).expect(CHECKED);
            for (from, to) in rule.jumps(size) {
                states[index] = from;
                let mut term = expression.in_states(&Inputs { states: &states, entered: to, ..Inputs::of(&[]) });
                if let Expression::Number(value) = &mut term {
                    // It can lie below 0 only by rounding.
                    *value = value.max(0.0);
                }
                terms[from * size + to].push(term);
            }
        }
        terms
    }

    /// Puts a variable's parents into their states for one of its matrices.
    fn set_parents(&self, states: &mut Vec<usize>, variable: &Variable, row: usize) {
        let parents = &variable.rates.parents;
        states.resize(self.variables.len(), 0);
        for (&parent, state) in parents.iter().zip(assignment(&sizes(self.variables, parents), row)) {
            states[parent] = state;
        }
    }

    fn row_count(&self, variable: &Variable) -> usize {
        assignment_count(&sizes(self.variables, &variable.rates.parents))
    }

    /// Names a jump, as in `N from 4 to 5 given A = a0`.
    fn describe_jump(&self, variable: &Variable, row: usize, from: usize, to: usize) -> String {
        let jump = format!("{} from {} to {}", variable.name, variable.states[from], variable.states[to]);
        match &variable.rates.parents[..] {
            [] => jump,
            parents => format!("{jump} given {}", describe::parent_assignment(self.variables, parents, row)),
        }
    }
}

struct Expander<'a> {
    names: Names<'a>,
    values: Vec<f64>,
    /// Scratch: a state for each variable.
    states: Vec<usize>,
    checked: Vec<Option<Arc<[Expression]>>>,
}

impl Expander<'_> {
    /// Refuses rules that would take too much memory or time, before they take any.
    fn check_size(&self, stale: &[usize]) -> Result<(), InputError> {
        let names = &self.names;
        let rates =
            |own: &Arc<Variable>| names.row_count(own).saturating_mul(limits::rates_in_matrix(own.states.len()));
        for &index in stale {
            let variable = &names.variables[index];
            let fault = |cause: ModelError| InputError::at(format!("variables[{index}].parents"), cause);
            check_parents(names.variables, index, &variable.rates.parents).map_err(fault)?;
            limits::check_rates(rates(variable)).map_err(|cause| fault(cause.into()))?;
        }
        let total = names.variables.iter().map(rates).fold(0, usize::saturating_add);
        limits::check_rates(total).map_err(|cause| InputError::at("variables", cause))?;

        let mut operations = 0_usize;
        for variable in names.variables {
            let size = variable.states.len();
            for rule in variable.rules.iter().flatten() {
                let sources = if rule.from.is_some() { 1 } else { size };
                let targets = if rule.to.is_some() || rule.by.is_some() { 1 } else { size };
                let each = sources * targets * rule.rate.size();
                operations = operations.saturating_add(each.saturating_mul(names.row_count(variable)));
            }
        }
        let advice = "shorten the rules, or say which states they apply to";
        limits::check(operations, limits::FORMULA_OPERATIONS, "operations for the rules", advice)
            .map_err(|cause| InputError::at("variables", cause))
    }

    fn matrices(&mut self, index: usize) -> Result<Vec<RateMatrix>, InputError> {
        let variable = &self.names.variables[index];
        match &variable.rules {
            Some(rules) => self.follow_rules(index, rules),
            None => (0..variable.rates.rows.len()).map(|row| self.fill_cells(index, row)).collect(),
        }
    }

    fn follow_rules(&mut self, index: usize, rules: &[Rule]) -> Result<Vec<RateMatrix>, InputError> {
        let names = &self.names;
        let variable = &names.variables[index];
        let size = variable.states.len();
        let fault =
            |rule: usize, cause: String| InputError::at(format!("variables[{index}].rules[{rule}].rate"), cause);
        let mut entries = vec![0.0; names.row_count(variable) * size * size];
        let check = |(place, rule): (usize, &Rule)| {
            names.expression(&rule.rate, Some(index)).map_err(|cause| fault(place, cause))
        };
        let expressions = match &mut self.checked[index] {
            Some(expressions) => expressions,
            unchecked => unchecked.insert(rules.iter().enumerate().map(check).collect::<Result<_, _>>()?),
        };
        for (place, (rule, expression)) in rules.iter().zip(expressions.iter()).enumerate() {
            let jumps = rule.jumps(size);
            for (row, matrix) in entries.chunks_exact_mut(size * size).enumerate() {
                names.set_parents(&mut self.states, variable, row);
                for &(from, to) in &jumps {
                    self.states[index] = from;
                    let inputs = Inputs { states: &self.states, entered: to, ..Inputs::of(&self.values) };
                    let jump = || names.describe_jump(variable, row, from, to);
                    matrix[from * size + to] +=
                        rate(&rule.rate, expression, &inputs, &jump).map_err(|cause| fault(place, cause))?;
                }
            }
        }
        let matrices = entries.chunks_exact(size * size).map(|matrix| RateMatrix::from_entries(size, matrix));
        matrices.collect::<Result<_, _>>().map_err(|cause| InputError::at(format!("variables[{index}].rules"), cause))
    }

    fn fill_cells(&self, index: usize, row: usize) -> Result<RateMatrix, InputError> {
        let variable = &self.names.variables[index];
        let matrix = &variable.rates.rows[row];
        let size = matrix.states();
        let fault = |cause: String| InputError::at(format!("variables[{index}].rates"), cause);
        let mut entries = matrix.entries().to_vec();
        for (place, formula) in matrix.formulas() {
            let jump = || self.names.describe_jump(variable, row, place / size, place % size);
            let expression = self.names.expression(formula, None).map_err(fault)?;
            entries[*place] = rate(formula, &expression, &Inputs::of(&self.values), &jump).map_err(fault)?;
        }
        matrix.with_entries(&entries).map_err(|cause| fault(cause.to_string()))
    }

    fn sensor(&self, index: usize, sensor: &Sensor) -> Result<Sensor, InputError> {
        let variable = &self.names.variables[sensor.variable];
        let path = format!("sensors[{index}].matrix");
        if sensor.rows.len() != variable.states.len() {
            let needed = variable.states.len();
            let cause = format!(
                "{} has {needed} states, so {needed} rows are needed, not {}",
                variable.name,
                sensor.rows.len()
            );
            return Err(InputError::at(path, cause));
        }
        let mut sensor = sensor.clone();
        for (row, state) in sensor.rows.iter_mut().zip(&variable.states) {
            let subject = || format!("{} while {} = {state}", sensor.name, variable.name);
            let fault =
                |cause: String| InputError::new(Place::Subject { path: path.clone(), subject: subject() }, cause);
            if row.len() != sensor.states.len() {
                return Err(fault(format!("there are {} readings, but {} chances", sensor.states.len(), row.len())));
            }
            for cell in row.iter_mut() {
                if let Some(formula) = &cell.formula {
                    let expression = self.names.expression(formula, None).map_err(fault)?;
                    cell.value = expression.evaluate_unsigned(&Inputs::of(&self.values));
                }
                if !(0.0..=1.0 + ROUNDING).contains(&cell.value) {
                    let value = spoken(cell.value);
                    return Err(fault(format!(
                        "\"{}\" comes to {value}, but a chance lies between 0 and 1",
                        cell.text()
                    )));
                }
            }
            let total: f64 = row.iter().map(|cell| cell.value).sum();
            if (total - 1.0).abs() > ROUNDING {
                return Err(fault(format!("the chances of the readings sum to {}, not 1", rounded(total, 10))));
            }
        }
        Ok(sensor)
    }
}

/// The value of a formula for a jump, or why that is no rate.
fn rate(formula: &Formula, expression: &Expression, inputs: &Inputs, jump: &dyn Fn() -> String) -> Result<f64, String> {
    let value = expression.evaluate_unsigned(inputs);
    RateMatrix::check_rate(value).map_err(|_| {
        let rule = if value < 0.0 {
            "cannot be negative".into()
        } else {
            format!("is a number up to {}", number(limits::MAGNITUDE))
        };
        format!("\"{}\" comes to {} for the jump of {}, but a rate {rule}", formula.text(), spoken(value), jump())
    })
}

fn spoken(value: f64) -> String {
    match value {
        _ if value.is_nan() => "no number at all".into(),
        f64::INFINITY => "infinity".into(),
        _ => rounded(value, 6),
    }
}
