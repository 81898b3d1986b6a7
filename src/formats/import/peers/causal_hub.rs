//! causal-hub's `CatCTBN`. In a table over parents, they stand in the order of their names and the last changes fastest.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::{find_variable, parse, rate_matrix, scenario};
use crate::formats::import::{Network, Reader, Refusal};
use crate::model::{Conditional, Distribution, Variable, assignment, assignment_count, assignment_index, limits};
use crate::wording::rounded;

/// By how much a row of initial probabilities may miss one.
const ROUNDING: f64 = 1e-6;

#[derive(Deserialize)]
struct File {
    name: Option<String>,
    description: Option<String>,
    initial_distribution: Option<Initial>,
    cims: Vec<Table<Vec<Vec<f64>>>>,
}

#[derive(Deserialize)]
struct Initial {
    cpds: Vec<Table<Vec<f64>>>,
}

/// Version 0.0.6 renamed the `states` to `support`.
#[derive(Deserialize)]
struct Table<Row> {
    #[serde(alias = "states")]
    support: BTreeMap<String, Vec<String>>,
    #[serde(alias = "conditioning_states")]
    conditioning_support: BTreeMap<String, Vec<String>>,
    parameters: Vec<Row>,
}

impl<Row> Table<Row> {
    fn owner(&self) -> Result<(&str, &[String]), Refusal> {
        let only = self.support.iter().next().filter(|_| self.support.len() == 1);
        only.map(|(name, states)| (&**name, &states[..]))
            .ok_or_else(|| Refusal::new("each table must be of one variable"))
    }

    /// The rows in our order, each as `read` makes it.
    fn conditional<T>(
        &self,
        variables: &[(&str, &[String])],
        mut read: impl FnMut(&Row) -> Result<T, Refusal>,
    ) -> Result<Conditional<T>, Refusal> {
        let names: Vec<&str> = variables.iter().map(|(name, _)| *name).collect();
        let owner = self.owner()?.0;
        for (name, states) in self.conditioning_support.iter().chain(&self.support) {
            if states != variables[find_variable(&names, name)?].1 {
                return Err(Refusal::new(format!(
                    "a table of {owner} lists other states for {name} than {name}'s own rates do"
                )));
            }
        }
        let parents =
            self.conditioning_support.keys().map(|name| find_variable(&names, name)).collect::<Result<Vec<_>, _>>()?;
        let sizes: Vec<usize> = self.conditioning_support.values().map(Vec::len).collect();
        let needed = assignment_count(&sizes);
        if needed != self.parameters.len() {
            return Err(Refusal::new(format!(
                "the parents of {owner} have {needed} assignments, but its table has {}",
                self.parameters.len()
            )));
        }
        let reversed = |list: &[usize]| Vec::from_iter(list.iter().rev().copied());
        let theirs = |ours: usize| assignment_index(&reversed(&sizes), &reversed(&assignment(&sizes, ours)));
        let rows = (0..needed).map(|row| read(&self.parameters[theirs(row)])).collect::<Result<_, _>>()?;
        Ok(Conditional { parents, rows })
    }
}

pub fn read(reader: &mut Reader) -> Result<Network, Refusal> {
    let file: File = parse(reader.text)?;
    limits::check_variables(file.cims.len()).map_err(Refusal::new)?;
    let owners = file.cims.iter().map(Table::owner).collect::<Result<Vec<_>, _>>()?;
    let mut variables = Vec::new();
    for (table, &(name, states)) in file.cims.iter().zip(&owners) {
        Variable::check_states(states).map_err(|cause| Refusal::new(format!("{name}: {cause}")))?;
        let rates =
            table.conditional(&owners, |rows| rate_matrix(reader, rows, states, &format!("the rates of {name}")))?;
        let initial = Conditional::without_parents(Distribution::uniform(states.len()));
        variables.push(Variable { name: name.into(), states: states.into(), rates, rules: None, initial });
    }
    let names: Vec<&str> = owners.iter().map(|(name, _)| *name).collect();
    for table in file.initial_distribution.iter().flat_map(|initial| &initial.cpds) {
        let name = table.owner()?.0;
        variables[find_variable(&names, name)?].initial = table.conditional(&owners, |row| {
            let refuse = |cause: String| Refusal::new(format!("the start of {name}: {cause}"));
            let total: f64 = row.iter().sum();
            if (total - 1.0).abs() > ROUNDING {
                return Err(refuse(format!("the probabilities sum to {}, not 1", rounded(total, 6))));
            }
            Distribution::from_weights(row.clone()).map_err(|cause| refuse(cause.to_string()))
        })?;
    }
    let variables = variables.into_iter().map(Arc::new).collect();
    let scenario =
        scenario(variables, file.name.clone().unwrap_or_default(), file.description.clone().unwrap_or_default())?;
    Ok(Network { tool: "causal-hub", scenario, samples: None })
}
