//! The kinds of work that a worker does in slices, and when it tells the page of each.

use std::marker::PhantomData;

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::message::to_js;
use crate::app::call::Calling;
use crate::app::data;
use crate::app::messages::{
    CallMessage, EstimateBatch, Numbers, PairBatch, Query, QuestionQuery, SingleBatch, Status, Update,
};
use crate::formats::read_back;
use crate::inference::methods::sampling::posterior;
use crate::inference::queries::{bounds, joint_belief, limiting_distribution, pair, rkf_steps, sufficient_statistics};
use crate::inference::{Failure, Notes, Progress, Reading, Request, Reusable, Run};
use crate::model::Scenario;
use crate::questions::{histogram, small_chain, working};

/// Long enough that a small network is answered in full, in one message.
const FIRST_UPDATE_MS: f64 = 30.0;
/// Each update makes the page draw, so they are spaced out.
const UPDATE_EVERY_MS: f64 = 80.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    pub fn now_ms() -> f64;
}

pub trait Serving {
    fn is_busy(&self) -> bool;

    /// Works until a time by [`now_ms`]. Returns a message for the page, if one is due.
    fn work(&mut self, deadline_ms: f64) -> Option<JsValue>;

    /// The run, finished or not, that the channel's next job may build on.
    fn into_reusable(self: Box<Self>) -> Option<Reusable> {
        None
    }
}

/// What all the updates of one job have in common.
#[derive(Clone)]
pub struct JobContext {
    pub id: usize,
    pub budget: f64,
    /// The clusters, if the worker chose them.
    pub clusters: Option<Vec<Vec<usize>>>,
}

impl JobContext {
    fn update<Batch: Serialize>(&self, status: Status, notes: Notes, readings: Option<Batch>) -> JsValue {
        to_js(&Update { job: self.id, status, notes: Notes { clusters: self.clusters.clone(), ..notes }, readings })
    }

    /// The only update of a job whose run could not be started.
    pub fn refusal(&self, failure: Failure) -> JsValue {
        self.update::<EstimateBatch>(Status::Failed(failure), Notes::default(), None)
    }
}

/// Steps a run whose results are of type `T`, and sends them to the page in batches.
struct Reporter<T, Batch> {
    context: JobContext,
    /// The seconds that the run is expected to take.
    seconds: f64,
    unsent: Vec<T>,
    update_due_ms: f64,
    is_busy: bool,
    batch: PhantomData<Batch>,
}

impl<T, Batch: From<Vec<T>> + Serialize> Reporter<T, Batch> {
    fn new(context: JobContext, seconds: f64) -> Self {
        let update_due_ms = now_ms() + FIRST_UPDATE_MS;
        Self { context, seconds, unsent: Vec::new(), update_due_ms, is_busy: true, batch: PhantomData }
    }

    fn work(&mut self, run: &mut dyn Run<T>, deadline_ms: f64) -> Option<JsValue> {
        let status = if self.seconds > self.context.budget {
            Status::OverBudget(self.seconds)
        } else {
            step_until(deadline_ms, &mut || run.step(&mut self.unsent))
        };
        self.is_busy = !status.is_final();
        if self.is_busy && now_ms() < self.update_due_ms {
            return None;
        }
        self.update_due_ms = now_ms() + UPDATE_EVERY_MS;
        let readings = (!self.unsent.is_empty()).then(|| Batch::from(std::mem::take(&mut self.unsent)));
        Some(self.context.update(status, run.notes(), readings))
    }
}

fn step_until(deadline_ms: f64, step: &mut dyn FnMut() -> Result<Progress, Failure>) -> Status {
    loop {
        match step() {
            Ok(Progress::Working(_)) if now_ms() < deadline_ms => {}
            Ok(Progress::Working(share)) => return Status::Working(share),
            Ok(Progress::Finished) => return Status::Finished,
            Err(failure) => return Status::Failed(failure),
        }
    }
}

struct ServedMethod {
    run: Reusable,
    /// If the run is to be timed or cross-checked, this runs in its place.
    substitute: Option<Box<dyn Run>>,
    reporter: Reporter<Reading, EstimateBatch>,
}

pub fn method(run: Reusable, substitute: Option<Box<dyn Run>>, context: JobContext) -> Box<dyn Serving> {
    Box::new(ServedMethod { reporter: Reporter::new(context, run.seconds()), run, substitute })
}

impl Serving for ServedMethod {
    fn is_busy(&self) -> bool {
        self.reporter.is_busy
    }

    fn work(&mut self, deadline_ms: f64) -> Option<JsValue> {
        let run: &mut dyn Run = self.substitute.as_deref_mut().unwrap_or(&mut self.run);
        self.reporter.work(run, deadline_ms)
    }

    fn into_reusable(self: Box<Self>) -> Option<Reusable> {
        Some(self.run)
    }
}

struct ServedQuery<T, Batch> {
    run: Box<dyn Run<T>>,
    reporter: Reporter<T, Batch>,
}

fn serve<T: 'static, Batch>(run: Box<dyn Run<T>>, context: JobContext) -> Box<dyn Serving>
where
    Batch: From<Vec<T>> + Serialize + 'static,
{
    Box::new(ServedQuery::<T, Batch> { reporter: Reporter::new(context, run.seconds()), run })
}

/// A request's scenario has numbers alone. If it came with a file, that has the formulas.
fn in_symbols(file: &Option<String>, request: &Request) -> Scenario {
    match file {
        Some(file) => read_back(file).expect("the page sends only checked scenarios").scenario,
        None => request.scenario.clone(),
    }
}

/// Serves a [`Query::Data`], whose code is downloaded apart from that of the other queries.
pub fn data(
    file: &Option<String>,
    heading: &str,
    numbers: &Numbers,
    request: &Request,
    context: JobContext,
) -> Result<Box<dyn Serving>, Failure> {
    Ok(serve::<_, Vec<_>>(data::queries::start(&in_symbols(file, request), heading, &numbers.0)?, context))
}

/// Each query's batch is the one that its [`Computation`](crate::app::computation::Computation) expects.
pub fn query(query: &Query, request: Request, context: JobContext) -> Result<Box<dyn Serving>, Failure> {
    let scenario = &request.scenario;
    Ok(match *query {
        Query::SufficientStatistics => serve::<_, SingleBatch<_>>(sufficient_statistics::start(scenario)?, context),
        Query::LimitingDistribution => {
            serve::<_, SingleBatch<_>>(limiting_distribution::start(scenario.network())?, context)
        }
        Query::Pair(variables) => serve::<_, PairBatch>(pair::start(request, variables)?, context),
        Query::Bounds => serve::<_, Vec<_>>(bounds::start(request)?, context),
        Query::JointBelief => serve::<_, SingleBatch<_>>(joint_belief::start(scenario, request.moments[0])?, context),
        Query::RkfSteps(method) => serve::<_, SingleBatch<_>>(rkf_steps::start(method, request)?, context),
        Query::TransitionMatrix => {
            serve::<_, SingleBatch<_>>(small_chain::transition_matrix(scenario, request.moments[0].time)?, context)
        }
        Query::History(seed) => serve::<_, SingleBatch<_>>(posterior::start(scenario, seed)?, context),
        Query::Data(..) => unreachable!("`data` serves it"),
        Query::Question(ref file, ref query) => {
            let scenario = &in_symbols(file, &request);
            let time = request.moments[0];
            match query {
                QuestionQuery::Inquiry(inquiry) => {
                    serve::<_, Vec<_>>(inquiry.clone().start(scenario, request.moments)?, context)
                }
                QuestionQuery::Runs(text, sampling) => {
                    serve::<_, SingleBatch<_>>(histogram::start(scenario, text, time, *sampling)?, context)
                }
                QuestionQuery::Working(text) => {
                    serve::<_, SingleBatch<_>>(working::start(scenario, text, time)?, context)
                }
            }
        }
    })
}

impl<T, Batch: From<Vec<T>> + Serialize> Serving for ServedQuery<T, Batch> {
    fn is_busy(&self) -> bool {
        self.reporter.is_busy
    }

    fn work(&mut self, deadline_ms: f64) -> Option<JsValue> {
        self.reporter.work(&mut *self.run, deadline_ms)
    }
}

/// A call of the JavaScript API, or `None` once its reply has been sent.
struct ServedCall(Option<Calling>);

pub fn call(call: &CallMessage) -> Box<dyn Serving> {
    Box::new(ServedCall(Some(Calling::begin(call))))
}

impl Serving for ServedCall {
    fn is_busy(&self) -> bool {
        self.0.is_some()
    }

    fn work(&mut self, deadline_ms: f64) -> Option<JsValue> {
        let finished = self.0.take_if(|calling| step_until(deadline_ms, &mut || Ok(calling.step())).is_final());
        finished.map(super::call::reply)
    }
}
