//! The workers' answers, as the views need them.

use std::rc::Rc;

use yew::prelude::*;

use super::frame::use_next_frame;
use super::shared::Shared;
use crate::editor::timeline::Sampling;
use crate::formats::Document;
use crate::inference::{Estimate, Failure, Method, Moment, Notes, REFERENCE};
use crate::model::Scenario;
use crate::web::{Answer, Question, Solver, Status, Trace};

/// What every view of the results is drawn from.
#[derive(Clone, PartialEq)]
pub struct Scene {
    pub document: Shared<Document>,
    pub outcomes: Rc<[Outcome]>,
    /// A run of importance sampling to measure errors against, where exact is out of reach.
    pub stand_in: Option<Outcome>,
    pub sampling: Shared<Sampling>,
    pub playhead: f64,
}

#[derive(Clone, PartialEq, Properties)]
pub struct SceneProps {
    pub scene: Scene,
}

impl Scene {
    pub fn scenario(&self) -> &Scenario {
        &self.document.scenario
    }

    pub fn is_draft(&self) -> bool {
        self.outcomes.iter().any(|outcome| outcome.is_draft)
    }
}

/// One method's latest curves.
#[derive(Clone, PartialEq)]
pub struct Outcome {
    pub method: &'static Method,
    pub trace: Option<Shared<Trace>>,
    pub stale: Option<Shared<Trace>>,
    /// What the lanes draw for one frame before `trace`, if two answers came at once.
    pub overtaken: Option<Shared<Trace>>,
    pub status: Status,
    pub notes: Notes,
    /// Whether it was asked for fewer times, to keep up with a drag. Finer curves will follow.
    pub is_draft: bool,
    /// Whether all this is about the document as it now stands.
    is_current: bool,
    is_late: bool,
}

/// How far a number on show can be trusted.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    Computed,
    Interpolated,
    Stale,
}

impl Outcome {
    fn new(question: &Rc<Question>, solver: &Solver) -> Self {
        let (method, is_late) = (question.method, solver.is_late());
        match solver.answer().filter(|answer| answer.trace.question.opened == question.opened) {
            Some(Answer { trace, status, notes, stale }) => {
                let is_current = Rc::ptr_eq(&trace.question, question) || trace.question == *question;
                Self {
                    method,
                    trace: Some(Shared(trace)),
                    stale: stale.map(Shared),
                    overtaken: solver.take_overtaken().filter(|old| old.question.opened == question.opened).map(Shared),
                    status,
                    notes,
                    is_draft: false,
                    is_current,
                    is_late,
                }
            }
            None => {
                let (status, notes) = (Status::Working(0.0), Notes::default());
                Self {
                    method,
                    trace: None,
                    stale: None,
                    overtaken: None,
                    status,
                    notes,
                    is_draft: false,
                    is_current: false,
                    is_late,
                }
            }
        }
    }

    pub fn is_exact(&self) -> bool {
        self.method == REFERENCE
    }

    pub fn is_busy(&self) -> bool {
        self.is_draft || self.overtaken.is_some() || !self.is_current || matches!(self.status, Status::Working(_))
    }

    /// The complete curves for the document as it stands.
    pub fn finished(&self) -> Option<&Shared<Trace>> {
        self.trace.as_ref().filter(|_| !self.is_busy() && self.status == Status::Finished)
    }

    /// The seconds that the method would take, if it is waiting to be asked.
    pub fn price(&self) -> Option<f64> {
        if let Status::Dear(seconds) = self.status { Some(seconds) } else { None }
    }

    /// Whether even the newest curves have been out of date for long enough to be shown faded.
    pub fn is_outdated(&self) -> bool {
        self.is_late && !self.is_current
    }

    /// The share that is done, once the work has lasted long enough to deserve a bar.
    pub fn progress(&self) -> Option<f64> {
        match self.status {
            Status::Working(share) if self.is_current => self.is_late.then_some(share),
            _ => self.is_outdated().then_some(0.0),
        }
    }

    pub fn failure(&self) -> Option<&Failure> {
        match &self.status {
            Status::Failed(failure) => Some(failure),
            _ => None,
        }
    }

    /// Whether the method did not run at all, as opposed to being stopped by evidence.
    pub fn is_refused(&self) -> bool {
        self.price().is_some() || self.failure().is_some_and(|failure| failure.time.is_none())
    }

    /// The curves to draw in this frame.
    pub fn in_turn(&self) -> Option<&Shared<Trace>> {
        self.overtaken.as_ref().or(self.trace.as_ref())
    }

    /// The newest curves first.
    pub fn traces(&self) -> impl Iterator<Item = (&Trace, Trust)> {
        let newest =
            self.trace.as_deref().map(|trace| (trace, if self.is_outdated() { Trust::Stale } else { Trust::Computed }));
        newest.into_iter().chain(self.stale.as_deref().map(|trace| (trace, Trust::Stale)))
    }

    pub fn value(&self, time: f64, value: impl Fn(&Estimate) -> f64) -> Option<(f64, Trust)> {
        self.traces().find_map(|(trace, trust)| Some((trace.interpolate(time, &value)?, trust_at(trace, time, trust))))
    }

    pub fn marginal(&self, scenario: &Scenario, variable: usize, time: f64) -> Option<(Vec<f64>, Trust)> {
        self.traces().find_map(|(trace, trust)| {
            let entries = trace.locate(scenario, variable)?;
            let values = entries.map(|entry| trace.interpolate(time, |estimate| estimate.marginals[entry]));
            Some((values.collect::<Option<_>>()?, trust_at(trace, time, trust)))
        })
    }
}

fn trust_at(trace: &Trace, time: f64, trust: Trust) -> Trust {
    if trust == Trust::Computed && trace.at(Moment::at(time)).is_none() { Trust::Interpolated } else { trust }
}

/// Keeps a worker on each question, one to a method, and redraws as answers arrive.
#[hook]
pub fn use_outcomes(questions: Rc<Vec<Rc<Question>>>) -> Rc<[Outcome]> {
    let solvers = use_mut_ref(Vec::<(&'static Method, Solver)>::new);
    let redraw = use_next_frame();
    let mut solvers = solvers.borrow_mut();
    solvers.retain(|(method, _)| questions.iter().any(|question| question.method == *method));
    let outcome = |question: &Rc<Question>| {
        let index = solvers.iter().position(|(method, _)| *method == question.method).unwrap_or_else(|| {
            let redraw = redraw.clone();
            solvers.push((question.method, Solver::new(move || redraw.emit(()))));
            solvers.len() - 1
        });
        // Asking before the page is drawn lets the workers compute meanwhile.
        solvers[index].1.ask(question.clone());
        let outcome = Outcome::new(question, &solvers[index].1);
        if outcome.overtaken.is_some() {
            redraw.emit(());
        }
        outcome
    };
    questions.iter().map(outcome).collect()
}
