//! The runs behind the paper's Figure 2: each method at each value of its sweep, one at a time so that none disturbs
//! another's timing.

use std::rc::Rc;

use super::messages::Status;
use super::request::MethodRequest;
use super::response::Response;
use crate::formats::Document;
use crate::inference::methods::sampling;
use crate::inference::{FailureKind, METHODS, Moment, REFERENCE, Settings, Task};

/// Once a method has taken this many seconds, its slower settings are left out.
const SLOW_RUN_SECONDS: f64 = 3.0;

/// An exact answer that would take more seconds than this is out of reach, and a slower timed run is left out.
const MAX_RUN_SECONDS: f64 = 60.0;

/// The requests in order: exact, sampling in case that is out of reach, and then every method's cheapest setting, every
/// method's second cheapest, and so on.
pub fn plan(document: &Document, time: f64) -> Vec<Rc<MethodRequest>> {
    let ask = |method, settings: Settings, timed: bool| {
        Rc::new(MethodRequest {
            settings,
            timed,
            budget: if timed || method == REFERENCE { MAX_RUN_SECONDS } else { f64::INFINITY },
            task: Task::Filter,
            ..MethodRequest::new(document, method, [Moment::at(time)].into())
        })
    };
    let sweeps = METHODS.iter().filter_map(|&method| Some((method, method.sweep.as_ref()?)));
    let mut runs: Vec<_> = sweeps
        .flat_map(|(method, sweep)| {
            sweep.values.iter().enumerate().map(move |(rank, &value)| (rank, method, sweep.settings(value)))
        })
        .collect();
    runs.sort_by_key(|&(rank, ..)| rank);
    let timed = runs.into_iter().map(|(_, method, settings)| ask(method, settings, true));
    let stand_in = ask(&sampling::METHOD, sampling::reference_settings(&document.scenario), false);
    [ask(REFERENCE, Settings::new(), false), stand_in].into_iter().chain(timed).collect()
}

/// The responses to a [`plan`] so far.
#[derive(Clone, Default)]
pub struct Comparison {
    pub responses: Vec<Response>,
    /// How many of the plan's requests have been answered or left out.
    pub done: usize,
}

impl Comparison {
    /// The answer that errors are measured against, once it is known which that is.
    pub fn reference(&self) -> Option<&Response> {
        self.responses.get(usize::from(self.is_exact_out_of_reach()))
    }

    pub fn is_exact_out_of_reach(&self) -> bool {
        self.responses.first().is_some_and(|exact| match &exact.status {
            Status::Failed(failure) => failure.kind == FailureKind::TooLarge,
            status => matches!(status, Status::OverBudget(_)),
        })
    }

    /// Takes the response to the next request of the plan, and passes over those after it that are not worth a run.
    pub fn record(&mut self, plan: &[Rc<MethodRequest>], response: Response) {
        self.responses.push(response);
        self.done += 1;
        while plan.get(self.done).is_some_and(|request| !self.is_worth_asking(request)) {
            self.done += 1;
        }
    }

    fn is_worth_asking(&self, request: &MethodRequest) -> bool {
        let was_slow = |response: &Response| {
            response.curves.request.method() == request.method() && response.notes.seconds > Some(SLOW_RUN_SECONDS)
        };
        match self.reference() {
            Some(reference) => {
                request.timed && reference.status == Status::Finished && !self.responses.iter().any(was_slow)
            }
            None => true,
        }
    }
}
