//! A fit or a search under way, and what its results do to the page's state.

use std::rc::Rc;

use super::FitRecord;
use super::proposal::Proposal;
use super::queries::{DataQuery, DataResult, Work};
use crate::app::computation::Symbols;
use crate::app::request::PageRequest;
use crate::app::shared::Shared;
use crate::app::state::State;
use crate::editor::{Action, Gesture};
use crate::formats::{Document, read_back};
use crate::learning::DataSet;
use crate::learning::fit::{FitEvent, Fitted, Unknowns};
use crate::model::Scenario;
use crate::wording::round_to_digits;

/// Fitted values go into the model with so many digits, which is far finer than any interval and can still be read.
const DIGITS: usize = 5;

pub struct Task {
    pub request: Rc<PageRequest<DataQuery>>,
    /// All its edits are one undo step.
    gesture: Gesture,
}

/// The edit that gives a model these values of its unknowns.
pub fn setting(model: &Scenario, values: &[f64]) -> Option<Action> {
    let unknowns = Unknowns::of(model);
    let mut rounded = values.to_vec();
    for &unknown in &unknowns.fitted {
        rounded[unknown] = round_to_digits(values[unknown], DIGITS);
    }
    // On a boundary, rounding could take a rate below 0.
    let (values, fitted) =
        [&rounded[..], values].into_iter().find_map(|own| Some((own, unknowns.scenario_with(own).ok()?)))?;
    Some(match model.parameters() {
        [] => Action::SetVariables(fitted.variables().to_vec()),
        _ => Action::SetParameters(values.iter().copied().enumerate().collect()),
    })
}

impl Task {
    pub fn new(document: &Document, data: Rc<DataSet>, work: Work) -> Self {
        let query = DataQuery { symbols: Symbols::of(&document.scenario), data: Shared(data), work };
        Self { request: PageRequest::new(document, query, [].into()).into(), gesture: Gesture::begin() }
    }

    pub fn work(&self) -> &Work {
        &self.request.computation.work
    }

    /// Shows one of its results. The last also ends the task.
    pub fn apply(&self, state: &mut State, result: &DataResult) {
        if let DataResult::Fit(FitEvent::Step { values, .. }) = result {
            self.set_values(state, values);
        } else if let DataResult::Fit(FitEvent::End(fitted)) = result {
            self.set_values(state, &fitted.values);
        }
        let scenario = state.editor.document().scenario.clone();
        let Some(data) = &mut state.data else { return };
        match result {
            DataResult::Fit(FitEvent::Step { log_likelihood, .. }) => {
                if self.is_single_step() && data.em_steps.is_empty() {
                    data.em_steps.push(*log_likelihood);
                }
                data.reached = Some(*log_likelihood);
                return;
            }
            DataResult::Fit(FitEvent::End(fitted)) if self.is_single_step() && !fitted.has_converged => {
                data.em_steps.push(fitted.log_likelihood);
            }
            DataResult::Fit(FitEvent::End(fitted)) => {
                let previous = data.fits[0].take();
                let number = previous.as_ref().map_or(1, |previous| previous.number + 1);
                let observations = self.request.computation.data.observations().count();
                data.fits = [
                    Some(FitRecord { number, fitted: Fitted::clone(fitted), observations, scenario }.into()),
                    previous,
                ];
                data.em_steps.clear();
            }
            DataResult::Search(file, arcs, warnings) => {
                let learned = read_back(file).expect("a worker sends only checked scenarios").scenario;
                let Work::Search(settings) = self.work() else { unreachable!("only a search finds arcs") };
                let proposal = Proposal {
                    learned,
                    arcs: arcs.clone(),
                    rejected: settings.forbidden.clone(),
                    warnings: warnings.clone(),
                };
                data.proposal = Some(Shared(proposal.into()));
            }
            DataResult::Expect(_) => {}
        }
        data.task = None;
    }

    fn is_single_step(&self) -> bool {
        matches!(self.work(), Work::Fit(settings) if settings.max_iterations == Some(1))
    }

    fn set_values(&self, state: &mut State, values: &[f64]) {
        if let Some(action) = setting(&self.request.scenario, values) {
            _ = state.edit(action, self.gesture);
        }
    }
}
