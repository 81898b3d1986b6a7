//! PyCTBN's file: a list of networks, each with its trajectories. States are numbered from 0.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::{find_variable, parse, rate_matrix, scenario};
use crate::formats::export::csv;
use crate::formats::import::{Network, Reader, Refusal};
use crate::learning::{DataSet, Subject};
use crate::model::{
    Conditional, Distribution, Observation, RateMatrix, Scenario, Variable, assignment_count, assignment_index, limits,
};
use crate::wording::{counted, number};

/// In place of a state, it ends a trajectory.
const END: f64 = -1.0;

/// Each row of a matrix or of a trajectory has its numbers by name.
type Row = BTreeMap<String, f64>;

#[derive(Deserialize)]
struct File {
    #[serde(rename = "dyn.str", default)]
    arcs: Vec<ListedArc>,
    variables: Vec<ListedVariable>,
    /// By variable, and then by an assignment such as `A=0,B=2`.
    #[serde(rename = "dyn.cims", default)]
    matrices: BTreeMap<String, BTreeMap<String, Vec<Row>>>,
    #[serde(default)]
    samples: Vec<Vec<Row>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedArc {
    from: String,
    to: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ListedVariable {
    name: String,
    /// The number of its states.
    value: usize,
}

pub fn read(reader: &mut Reader) -> Result<Network, Refusal> {
    let is_list = reader.text.trim_start().starts_with('[');
    let files: Vec<File> = if is_list { parse(reader.text)? } else { vec![parse(reader.text)?] };
    let file = files.first().ok_or_else(|| Refusal::new("the file lists no network"))?;
    if files.len() > 1 {
        reader.note(format!("the file has {}, and only the first was read", counted(files.len(), "network")));
    }
    limits::check_variables(file.variables.len()).map_err(Refusal::new)?;
    for variable in &file.variables {
        limits::check_states(variable.value).map_err(|cause| Refusal::new(format!("{}: {cause}", variable.name)))?;
    }
    let variables =
        file.variables.iter().map(|own| file.variable(reader, own).map(Arc::new)).collect::<Result<_, _>>()?;
    let scenario = scenario(variables, String::new(), String::new())?;
    let subjects = file.samples.iter().enumerate().map(|(index, rows)| subject(&scenario, index, rows));
    let data = DataSet { subjects: subjects.collect::<Result<_, _>>()?, contradictory: Vec::new() };
    let samples = (!data.subjects.is_empty()).then(|| csv::data(&scenario, &data));
    Ok(Network { tool: "PyCTBN", scenario, samples })
}

impl File {
    fn variable(
        &self,
        reader: &mut Reader,
        ListedVariable { name, value: size }: &ListedVariable,
    ) -> Result<Variable, Refusal> {
        let states: Vec<String> = (0..*size).map(|state| state.to_string()).collect();
        Variable::check_states(&states).map_err(|cause| Refusal::new(format!("{name}: {cause}")))?;
        let names: Vec<&str> = self.variables.iter().map(|own| &*own.name).collect();
        let arcs = self.arcs.iter().filter(|arc| arc.to == *name);
        let parents = arcs.map(|arc| find_variable(&names, &arc.from)).collect::<Result<Vec<_>, _>>()?;
        let sizes: Vec<usize> = parents.iter().map(|&parent| self.variables[parent].value).collect();
        let needed = assignment_count(&sizes);
        let matrices = self.matrices.get(name).filter(|matrices| matrices.len() == needed).ok_or_else(|| {
            Refusal::new(format!(
                "dyn.cims needs a matrix for each of the {needed} assignments of the parents of {name}"
            ))
        })?;
        let mut rows: Vec<Option<RateMatrix>> = vec![None; needed];
        for (key, matrix) in matrices {
            let subject = format!("the rates of {name} under \"{key}\"");
            let refuse = |cause: &str| Refusal::new(format!("{subject}: {cause}"));
            let state_of = |(&parent, size): (&usize, &usize)| {
                let given = key.split(',').find_map(|part| part.trim().strip_prefix(names[parent])?.strip_prefix('='));
                given?.parse().ok().filter(|state| state < size)
            };
            let given: Option<Vec<usize>> = parents.iter().zip(&sizes).map(state_of).collect();
            let given = given.ok_or_else(|| refuse("that does not give each parent a state"))?;
            let entries: Option<Vec<Vec<f64>>> = matrix
                .iter()
                .map(|row| states.iter().map(|state| row.get(state).copied().filter(|_| row.len() == *size)).collect())
                .collect();
            let entries = entries.ok_or_else(|| refuse("each row needs one rate for each state"))?;
            rows[assignment_index(&sizes, &given)] = Some(rate_matrix(reader, &entries, &states, &subject)?);
        }
        let rows = rows.into_iter().collect::<Option<_>>();
        let rows =
            rows.ok_or_else(|| Refusal::new(format!("two matrices of {name} are for one assignment of its parents")))?;
        let initial = Conditional::without_parents(Distribution::uniform(*size));
        Ok(Variable { name: name.clone(), states, rates: Conditional { parents, rows }, rules: None, initial })
    }
}

/// Each row lasts until the next.
fn subject(scenario: &Scenario, index: usize, rows: &[Row]) -> Result<Subject, Refusal> {
    let mut observations: Vec<Observation> = Vec::new();
    let mut open: Vec<Option<usize>> = vec![None; scenario.variables().len()];
    let mut latest = f64::NEG_INFINITY;
    for (place, row) in rows.iter().enumerate() {
        let refuse = |cause: String| Refusal::new(format!("samples[{index}][{place}]: {cause}"));
        let value = |name: &str| row.get(name).copied().ok_or_else(|| refuse(format!("the row has no \"{name}\"")));
        let time = value("Time")?;
        if time < std::mem::replace(&mut latest, time) {
            return Err(refuse("the rows must be in order of time".into()));
        }
        for (variable, own) in scenario.variables().iter().enumerate() {
            let state = value(&own.name)?;
            if state != END && (state.fract() != 0.0 || !(0.0..own.states.len() as f64).contains(&state)) {
                return Err(refuse(format!("{} has no state {}", own.name, number(state))));
            }
            let state = (state != END).then_some(state as usize);
            if let Some(stay) = open[variable].map(|place| &mut observations[place]) {
                stay.to = time;
                if stay.state() == state {
                    continue;
                }
            }
            open[variable] = state.map(|_| observations.len());
            observations.extend(state.map(|state| Observation::in_state(variable, state, time, time)));
        }
    }
    Ok(Subject { name: index.to_string(), observations, lines: Vec::new() })
}
