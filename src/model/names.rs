//! The names of a scenario's variables, sensors and parameters, no two of which are the same.

use std::collections::HashMap;
use std::sync::Arc;

use super::{InputError, Parameter, Rule, Sensor, Variable, limits};
use crate::formula::names::{canonical, quoted_if_awkward, run_together};
use crate::formula::{Cause, Formula, FormulaError, Meaning, Named, Scope};
use crate::split::deferred;

/// Finds things by name, for files and formulas alike.
pub struct Names<'a> {
    pub variables: &'a [Arc<Variable>],
    pub sensors: &'a [Arc<Sensor>],
    pub parameters: &'a [Parameter],
    /// A parameter is listed under its [`canonical`] name.
    bearers: HashMap<String, Bearer>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Bearer {
    Variable(usize),
    Sensor(usize),
    Parameter(usize),
}

impl Bearer {
    fn noun_and_index(self) -> (&'static str, usize) {
        match self {
            Self::Variable(index) => ("variable", index),
            Self::Sensor(index) => ("sensor", index),
            Self::Parameter(index) => ("parameter", index),
        }
    }

    fn fault(self, key: &str, cause: impl ToString) -> InputError {
        let (noun, index) = self.noun_and_index();
        InputError::at(format!("{noun}s[{index}].{key}"), cause)
    }
}

impl<'a> Names<'a> {
    /// Checks what must hold before anything can be looked up by name.
    pub(super) fn of(
        variables: &'a [Arc<Variable>],
        sensors: &'a [Arc<Sensor>],
        parameters: &'a [Parameter],
    ) -> Result<Self, InputError> {
        limits::check_variables(variables.len()).map_err(|cause| InputError::at("variables", cause))?;
        for (key, count) in [("sensors", sensors.len()), ("parameters", parameters.len())] {
            limits::check(count, limits::NAMES, key, "use fewer").map_err(|cause| InputError::at(key, cause))?;
        }
        let mut names = Self { variables, sensors, parameters, bearers: HashMap::with_capacity(variables.len()) };
        for (index, variable) in variables.iter().enumerate() {
            names.add(Bearer::Variable(index), &variable.name, &variable.name)?;
            Variable::check_states(&variable.states).map_err(|cause| Bearer::Variable(index).fault("states", cause))?;
        }
        for (index, sensor) in sensors.iter().enumerate() {
            names.add(Bearer::Sensor(index), &sensor.name, &sensor.name)?;
            Variable::check_states(&sensor.states).map_err(|cause| Bearer::Sensor(index).fault("states", cause))?;
        }
        for (index, parameter) in parameters.iter().enumerate() {
            deferred(|| names.add_parameter(index, parameter))?;
        }
        Ok(names)
    }

    fn add_parameter(&mut self, index: usize, parameter: &Parameter) -> Result<(), InputError> {
        if let Some(other @ (Bearer::Variable(_) | Bearer::Sensor(_))) = self.find(&parameter.name) {
            return Err(taken(Bearer::Parameter(index), other, &parameter.name));
        }
        self.add(Bearer::Parameter(index), &parameter.name, &canonical(&parameter.name))?;
        parameter.check(index)
    }

    fn add(&mut self, bearer: Bearer, name: &str, key: &str) -> Result<(), InputError> {
        if key.trim().is_empty() {
            return Err(bearer.fault("name", format!("a {} needs a name", bearer.noun_and_index().0)));
        }
        self.bearers.insert(key.into(), bearer).map_or(Ok(()), |other| Err(taken(bearer, other, name)))
    }

    /// The formula with spaces in each unknown word, such as `Nμ`, that runs known names together.
    ///
    /// With `takes_new_letters`, a Greek letter need not be known.
    pub fn spaced(&self, mut formula: Formula, takes_new_letters: bool) -> Formula {
        while let Err(FormulaError { span, cause: Cause::UnknownName { name, .. } }) = formula.check(self) {
            let parts = run_together(&name);
            let is_known = |part: &&str| self.find(part).is_some() || (takes_new_letters && !part.is_ascii());
            // A longer word of Greek letters is a word of Greek.
            if !(2..=3).contains(&parts.len()) || !parts.iter().all(is_known) {
                break;
            }
            let Ok(spaced) = formula.replacing(&[(span, parts.join(" "))]) else { break };
            formula = spaced;
        }
        formula
    }

    /// The other variables that the rules of `owner` name, in the order in which they first do.
    pub fn variables_in(&self, rules: &[Rule], owner: usize) -> Vec<usize> {
        let mut named = Vec::new();
        for mention in rules.iter().filter_map(|rule| rule.rate.check(self).ok()).flat_map(|checked| checked.mentions) {
            if let Named::Variable(variable) = mention.named
                && variable != owner
                && !named.contains(&variable)
            {
                named.push(variable);
            }
        }
        named
    }

    /// The names of the parameters, as a formula writes them.
    pub fn spellings(&self) -> Vec<String> {
        self.parameters.iter().map(|parameter| quoted_if_awkward(&parameter.name)).collect()
    }

    /// A parameter is found under any spelling of its name.
    pub fn find(&self, name: &str) -> Option<Bearer> {
        let parameter = || self.bearers.get(&canonical(name)).filter(|found| matches!(found, Bearer::Parameter(_)));
        self.bearers.get(name).or_else(parameter).copied()
    }
}

fn taken(bearer: Bearer, other: Bearer, name: &str) -> InputError {
    let cause = match [other, bearer].map(|each| each.noun_and_index().0) {
        [first, second] if first == second => format!("two {first}s are named \"{name}\""),
        [first, second] => format!("a {first} and a {second} are both named \"{name}\""),
    };
    bearer.fault("name", cause)
}

impl Scope for Names<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        match self.find(name)? {
            Bearer::Variable(index) => Some(Meaning::Variable(index, &self.variables[index].states)),
            Bearer::Parameter(index) => Some(Meaning::Parameter(index)),
            Bearer::Sensor(_) => None,
        }
    }

    fn names(&self) -> Vec<&str> {
        let parameters = self.parameters.iter().map(|parameter| &*parameter.name);
        parameters.chain(self.variables.iter().map(|variable| &*variable.name)).collect()
    }
}
