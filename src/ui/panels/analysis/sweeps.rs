//! Runs each method at each value of its accuracy setting, one run at a time so that none disturbs another's timing.

use crate::app::request::MethodRequest;
use crate::app::response::{Response, Status};
use crate::formats::Document;
use crate::inference::methods::sampling;
use crate::inference::{FailureKind, METHODS, Moment, REFERENCE, Settings, Task};
use crate::web::WorkerClient;
use std::rc::Rc;
use yew::prelude::*;

/// Once a method has taken this many seconds, its slower settings are left out.
const LONG_RUN: f64 = 3.0;

/// An exact answer that would take more seconds than this is out of reach, and a slower timed run is left out.
const LONGEST_RUN: f64 = 60.0;

/// The exact answer, sampling in case that is out of reach, and then every method's cheapest setting, every second cheapest, and so on.
pub fn plan(document: &Document, time: f64) -> Vec<Rc<MethodRequest>> {
    let ask = |method, settings: Settings, timed: bool| {
        Rc::new(MethodRequest {
            settings,
            timed,
            budget: if timed || method == REFERENCE { LONGEST_RUN } else { f64::INFINITY },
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

#[derive(Clone, Default)]
pub struct Tally {
    pub responses: Vec<Response>,
    /// How many of the plan's requests have been answered or left out.
    pub done: usize,
}

impl Tally {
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

    fn is_worth_asking(&self, request: &MethodRequest) -> bool {
        let was_slow = |response: &Response| {
            response.curves.request.method == request.method && response.notes.seconds > Some(LONG_RUN)
        };
        match self.reference() {
            Some(reference) => {
                request.timed && reference.status == Status::Finished && !self.responses.iter().any(was_slow)
            }
            None => true,
        }
    }
}

/// Works through `plan` while `may_run`. A new plan or a new `attempt` starts again.
#[hook]
pub fn use_sweeps(plan: Rc<Vec<Rc<MethodRequest>>>, attempt: u32, may_run: bool) -> Tally {
    let tally = use_memo((plan.clone(), attempt), |_| std::cell::RefCell::new(Tally::default()));
    let client = use_mut_ref(|| None::<WorkerClient>);
    let redraw = use_force_update();
    let (mut tally, mut client) = (tally.borrow_mut(), client.borrow_mut());

    let is_awaited =
        |response: &Response| plan.get(tally.done).is_some_and(|request| response.curves.request == *request);
    let response = client
        .as_ref()
        .and_then(WorkerClient::response)
        .filter(|response| !matches!(response.status, Status::Working(_)));
    if let Some(response) = response.filter(is_awaited) {
        tally.responses.push(response);
        tally.done += 1;
    }
    while plan.get(tally.done).is_some_and(|request| !tally.is_worth_asking(request)) {
        tally.done += 1;
    }
    match plan.get(tally.done).filter(|_| may_run) {
        Some(request) => {
            client.get_or_insert_with(|| WorkerClient::new(move || redraw.force_update())).ask(request.clone())
        }
        None => *client = None,
    }
    tally.clone()
}
