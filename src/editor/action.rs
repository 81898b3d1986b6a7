use std::sync::Arc;

use super::copying::{self, free_name, names_in_use};
use super::rules::{self, Counter};
use super::sensor_edit::{new_sensor, retain_sensors};
use super::timeline::MANY_VARIABLES;
use super::{EditError, Observable, ParameterEdit, SensorEdit, Table, VariableEdit, arrange, formulas, hint, reshape};
use crate::formats::{Document, Point, View};
use crate::inference::clustering::CLUSTER_STATES;
use crate::inference::methods::factored_rkf;
use crate::inference::methods::sampling::SEED;
use crate::inference::{METHODS, Method, Setting, Task, USUAL};
use crate::model::{Conditional, Distribution, Draft, Observation, RateMatrix, Scenario, Sensor, Variable};

/// Every way to change a document. Indices refer to the document that the action is applied to.
#[derive(Clone, Debug)]
pub enum Action {
    Replace(Box<Document>),
    SetTitle(String),
    SetDescription(String),
    SetHint(String),
    SetTimeUnit(String),
    SetHorizon(f64),
    AddVariable(Point),
    RemoveVariables(Vec<usize>),
    Edit(usize, VariableEdit),
    AddCounter(Point, Counter),
    /// Adds the variables of a [copy](copying::copy).
    Paste(Box<Document>),
    /// Gives a variable a sensor.
    AddSensor(usize),
    EditSensor(usize, SensorEdit),
    /// New values for some parameters, which take effect together.
    SetParameters(Vec<(usize, f64)>),
    EditParameter(usize, ParameterEdit),
    /// The same variables with other rates, and perhaps other parents, as they were learned from data.
    SetVariables(Vec<Arc<Variable>>),
    /// The text of each question on show.
    SetQuestions(Vec<String>),
    AddObservation(Observation),
    ChangeObservation(usize, Observation),
    RemoveObservation(usize),
    /// All the evidence at once, with the timeline that it lies on.
    SetEvidence {
        evidence: Vec<Observation>,
        horizon: f64,
        time_unit: String,
    },
    /// One subject's observations as the evidence, with a timeline and a start that allow them.
    SetSubject(Vec<Observation>),
    Move(Vec<(usize, Point)>),
    Arrange,
    /// Makes a cluster of these variables, taking them out of any other. It ends automatic clusters.
    Group(Vec<usize>),
    Ungroup(Vec<usize>),
    /// Has clusters of at most so many states chosen automatically. `None` brings back those made by hand.
    CapClusters(Option<f64>),
    /// The seed of the hidden trajectory.
    SetTruth(Option<u64>),
    /// Another truth, together with the evidence as it is seen there.
    Retrace(u64, Vec<Observation>),
    /// Whether a variable's lane stays in sight.
    Pin(usize, bool),
    ShowMethod(&'static Method, bool),
    /// `None` brings back the default.
    ChooseSetting(&'static Method, &'static Setting, Option<f64>),
    SetTask(Task),
}

pub fn shown_methods(view: &View) -> Vec<&'static Method> {
    match &view.methods {
        Some(names) => METHODS.iter().copied().filter(|method| names.iter().any(|name| name == method.name)).collect(),
        // Of the factored filters, only this one takes a time that grows no faster than the network.
        None if view.positions.len() > MANY_VARIABLES => vec![&factored_rkf::METHOD],
        None => USUAL.into(),
    }
}

impl Action {
    /// The edited document, which has passed the same checks as a file.
    pub fn applied_to(self, document: &Document) -> Result<Document, EditError> {
        if !self.fits(&document.scenario) {
            return Err(EditError::Obsolete);
        }
        let Self::Edit(index, edit) = &self else { return self.applied(document, document.scenario.to_draft()) };
        let index = *index;
        let restates = edit.changes_states();
        self.clone().applied(document, document.scenario.to_draft()).or_else(|refusal| {
            if !restates || !matches!(refusal, EditError::Scenario(_)) {
                return Err(refusal);
            }
            // Rules may not hold for the new states, as when they name one that is gone. Matrices always do.
            let mut draft = document.scenario.to_draft();
            for (other, variable) in document.scenario.variables().iter().enumerate() {
                if other == index || variable.rates.parents.contains(&index) {
                    rules::into_matrices(&mut draft, other)?;
                }
            }
            self.applied(document, draft)
        })
    }

    /// `draft` holds the document's scenario, or the same rates in another form.
    fn applied(self, document: &Document, mut draft: Draft) -> Result<Document, EditError> {
        let changes_formulas = matches!(
            self,
            Self::RemoveVariables(_)
                | Self::Edit(..)
                | Self::AddCounter(..)
                | Self::EditSensor(..)
                | Self::SetVariables(_)
        );
        let renames =
            matches!(self, Self::Edit(_, VariableEdit::Rename(_)) | Self::EditParameter(_, ParameterEdit::Rename(_)));
        let hint = hint::after(&self, &document.scenario, &document.view.hint);
        let mut view = View { hint, ..document.view.clone() };
        match self {
            Self::Replace(mut other) => {
                other.view.copied.clear();
                return Ok(arrange::complete(*other));
            }
            Self::SetTitle(title) => draft.title = title,
            Self::SetDescription(description) => draft.description = description,
            Self::SetHint(hint) => view.hint = hint,
            Self::SetTimeUnit(unit) => draft.time_unit = unit,
            Self::SetHorizon(horizon) => draft.horizon = horizon,
            Self::AddVariable(position) => {
                draft.variables.push(Arc::new(new_variable(&draft)?));
                view.positions.push(Some(arrange::within_reach(position)));
            }
            Self::RemoveVariables(removed) => remove_variables(&mut draft, &mut view, &removed)?,
            Self::Edit(variable, edit) => edit.apply(&mut draft, variable)?,
            Self::AddCounter(position, counter) => {
                counter.add_to(&mut draft)?;
                view.positions.push(Some(arrange::within_reach(position)));
            }
            Self::Paste(source) => copying::paste(&mut draft, &mut view, &source)?,
            Self::AddSensor(variable) => {
                let sensor = new_sensor(&draft, variable, free_name("Test", &names_in_use(&draft)));
                draft.sensors.push(Arc::new(sensor));
            }
            Self::EditSensor(sensor, edit) => edit.apply(&mut draft, sensor)?,
            Self::SetParameters(values) => {
                for (parameter, value) in values {
                    draft.parameters[parameter].value = value;
                }
            }
            Self::EditParameter(parameter, edit) => edit.apply(&mut draft, parameter)?,
            Self::SetVariables(variables) => draft.variables = variables,
            Self::SetSubject(evidence) => observe_subject(&mut draft, evidence),
            Self::SetQuestions(questions) => draft.questions = questions,
            Self::AddObservation(seen) => draft.evidence.push(seen),
            Self::ChangeObservation(index, seen) => draft.evidence[index] = seen,
            Self::RemoveObservation(index) => _ = draft.evidence.remove(index),
            Self::SetEvidence { evidence, horizon, time_unit } => {
                draft = Draft { evidence, horizon, time_unit, ..draft }
            }
            Self::Move(moves) => {
                for (node, to) in moves {
                    view.positions[node] = Some(arrange::within_reach(to));
                }
            }
            Self::Arrange => view.positions = arrange::positions(&draft.variables).into_iter().map(Some).collect(),
            Self::Group(members) => {
                ungroup(&mut view, &members);
                view.cluster_states.take_if(|_| members.len() > 1);
                if members.len() > 1 {
                    view.clusters.push(members);
                }
            }
            Self::Ungroup(members) => ungroup(&mut view, &members),
            Self::CapClusters(cap) => {
                cap.map_or(Ok(()), |cap| CLUSTER_STATES.check(cap))?;
                view.cluster_states = cap;
            }
            Self::SetTruth(seed) => {
                seed.map_or(Ok(()), |seed| SEED.check(seed as f64))?;
                view.truth = seed;
            }
            Self::Retrace(seed, evidence) => {
                view = Self::SetTruth(Some(seed)).applied_to(document)?.view;
                draft.evidence = evidence;
            }
            Self::Pin(variable, true) if view.pinned.contains(&variable) => {}
            Self::Pin(variable, true) => view.pinned.push(variable),
            Self::Pin(variable, false) => view.pinned.retain(|&other| other != variable),
            Self::ShowMethod(method, shown) => {
                let others = shown_methods(&view).into_iter().filter(|other| *other != method);
                view.methods = Some(others.chain(shown.then_some(method)).map(|m| m.name.to_owned()).collect());
            }
            Self::ChooseSetting(method, setting, value) => choose_setting(&mut view, method, setting, value)?,
            Self::SetTask(task) => view.task = task,
        }
        let before = &document.scenario;
        let scenario = match draft {
            draft if draft == before.to_draft() => before.clone(),
            draft if changes_formulas => formulas::settle(before, draft)?,
            draft => before.revised(draft)?,
        };
        if renames && !have_same_rates(before, &scenario) {
            return Err(EditError::NameInUse);
        }
        Ok(Document { scenario, view })
    }

    /// A quick second click can come from a control that the first has already made obsolete.
    fn fits(&self, scenario: &Scenario) -> bool {
        let variables = scenario.variables();
        let has_state = |seen: &Observation| {
            let is_of_its_variable =
                |sensor| scenario.sensors().get(sensor).is_some_and(|own: &Arc<Sensor>| own.variable == seen.variable);
            let last =
                seen.finding.states().and_then(|states| states.iter().last()).unwrap_or(seen.finding.first_state());
            seen.variable < variables.len()
                && seen.sensor().is_none_or(is_of_its_variable)
                && last < Observable::of(seen).states(scenario).len()
        };
        match self {
            Self::RemoveVariables(nodes) | Self::Group(nodes) => nodes.iter().all(|&node| node < variables.len()),
            Self::Pin(variable, _) | Self::AddSensor(variable) => *variable < variables.len(),
            Self::EditSensor(index, edit) => scenario.sensors().get(*index).is_some_and(|own| edit.fits(own)),
            Self::SetParameters(values) => values.iter().all(|(index, _)| *index < scenario.parameters().len()),
            Self::EditParameter(index, _) => *index < scenario.parameters().len(),
            Self::Move(moves) => moves.iter().all(|&(node, _)| node < variables.len()),
            Self::Edit(index, edit) => variables.get(*index).is_some_and(|own| edit.fits(own, variables.len())),
            Self::AddObservation(seen) => has_state(seen),
            Self::ChangeObservation(index, seen) => *index < scenario.evidence().len() && has_state(seen),
            Self::RemoveObservation(index) => *index < scenario.evidence().len(),
            Self::SetEvidence { evidence, .. } | Self::Retrace(_, evidence) | Self::SetSubject(evidence) => {
                evidence.iter().all(has_state)
            }
            Self::SetVariables(new) => {
                new.len() == variables.len() && new.iter().zip(variables).all(|(new, old)| new.states == old.states)
            }
            _ => true,
        }
    }
}

fn observe_subject(draft: &mut Draft, evidence: Vec<Observation>) {
    for seen in &evidence {
        draft.horizon = draft.horizon.max(seen.to);
        let Some(state) = seen.state().filter(|_| seen.from == 0.0) else { continue };
        let variable = &mut draft.variables[seen.variable];
        if variable.initial.rows.iter().any(|row| row[state] == 0.0) {
            let start = Distribution::certain(variable.states.len(), state);
            Arc::make_mut(variable).initial = Conditional::without_parents(start);
        }
    }
    draft.evidence = evidence;
}

/// A new name must not capture a word that a formula uses otherwise, such as `e`.
fn have_same_rates(one: &Scenario, other: &Scenario) -> bool {
    let rates = |scenario: &Scenario| -> Vec<f64> {
        let matrices = scenario.variables().iter().filter(|own| own.has_formulas()).flat_map(|own| &own.rates.rows);
        let chances = scenario.sensors().iter().flat_map(|sensor| sensor.rows.iter().flatten()).map(|cell| cell.value);
        matrices.flat_map(|matrix| matrix.entries().iter().copied()).chain(chances).collect()
    };
    rates(one) == rates(other)
}

/// A two-state variable named with the first free one of A to Z, then X1, X2, …
fn new_variable(draft: &Draft) -> Result<Variable, EditError> {
    let taken = names_in_use(draft);
    let mut names = ('A'..='Z').map(String::from).chain((1_usize..).map(|number| format!("X{number}")));
    let name = names.find(|name| !taken.contains(name)).expect("the names never run out");
    let stem = if name.len() == 1 { name.to_ascii_lowercase() } else { "s".into() };
    Ok(Variable {
        name,
        states: vec![format!("{stem}0"), format!("{stem}1")],
        rates: Conditional::without_parents(RateMatrix::from_fn(2, |_, _| 1.0)?),
        rules: None,
        initial: Conditional::without_parents(Distribution::from_weights(vec![1.0, 0.0])?),
    })
}

fn remove_variables(draft: &mut Draft, view: &mut View, removed: &[usize]) -> Result<(), EditError> {
    let mut kept = vec![true; draft.variables.len()];
    for &variable in removed {
        kept[variable] = false;
    }
    let new_index: Vec<usize> =
        kept.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept)))).collect();
    for child in (0..kept.len()).filter(|&child| kept[child]) {
        for table in Table::BOTH {
            for parent in table.parents(&draft.variables[child]).to_vec().into_iter().filter(|&parent| !kept[parent]) {
                reshape::remove_parent(draft, child, table, parent)?;
            }
        }
    }
    let renumber = |indices: &mut Vec<usize>| indices.iter_mut().for_each(|index| *index = new_index[*index]);
    draft.variables = survivors(&draft.variables, &kept);
    for variable in draft.variables.iter_mut().map(Arc::make_mut) {
        renumber(&mut variable.rates.parents);
        renumber(&mut variable.initial.parents);
    }
    retain_sensors(draft, &|_, sensor| kept[sensor.variable]);
    for sensor in draft.sensors.iter_mut().map(Arc::make_mut) {
        sensor.variable = new_index[sensor.variable];
    }
    draft.evidence.retain(|seen| kept[seen.variable]);
    for seen in &mut draft.evidence {
        seen.variable = new_index[seen.variable];
    }
    view.positions = survivors(&view.positions, &kept);
    ungroup(view, removed);
    view.clusters.iter_mut().for_each(renumber);
    view.pinned.retain(|&variable| kept[variable]);
    renumber(&mut view.pinned);
    Ok(())
}

fn survivors<T: Clone>(items: &[T], kept: &[bool]) -> Vec<T> {
    items.iter().zip(kept).filter(|(_, kept)| **kept).map(|(item, _)| item.clone()).collect()
}

fn ungroup(view: &mut View, members: &[usize]) {
    for cluster in &mut view.clusters {
        cluster.retain(|member| !members.contains(member));
    }
    view.clusters.retain(|cluster| cluster.len() > 1);
}

fn choose_setting(view: &mut View, method: &Method, setting: &Setting, value: Option<f64>) -> Result<(), EditError> {
    let chosen = view.settings.entry(method.name.into()).or_default();
    match value.filter(|&value| Some(value) != setting.default) {
        Some(value) => chosen.insert(setting.name.into(), value),
        None => chosen.remove(setting.name),
    };
    method.check_settings(chosen)?;
    view.settings.retain(|_, chosen| !chosen.is_empty());
    Ok(())
}
