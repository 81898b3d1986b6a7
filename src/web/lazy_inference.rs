//! The inference code that a first visit does not need, and which is therefore loaded lazily.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::lazy::{NotLoaded, lazy_table};
use super::pool::Channel;
use super::serving::{self, JobContext, Serving};
use crate::app::computation::Computation;
use crate::app::messages::{CallMessage, ComputationKind, Query};
use crate::app::request::PageRequest;
use crate::inference::methods::{automatic_clusters, exact, factored_uniformization};
use crate::inference::{Failure, Implementation, Method, Request, Run, Task, clustering};
use crate::model::Scenario;

/// The filters that the page opens with. Their code is in the main module, apart from exact's wide numbers.
const FIRST_FILTERS: [Implementation; 2] = [
    Implementation::new(&exact::METHOD, exact::filtering::start_in_f64),
    Implementation::new(&factored_uniformization::METHOD, factored_uniformization::start),
];

type ServeQuery = fn(&Query, Request, JobContext) -> Result<Box<dyn Serving>, Failure>;

/// What workers and the JavaScript API need beyond [`FIRST_FILTERS`].
pub struct LazyInference {
    implementation: fn(&Method) -> Implementation,
    pub choose_clusters: fn(&Scenario, f64) -> Vec<Vec<usize>>,
    pub check_clusters: fn(Implementation, &Request) -> Option<Box<dyn Run>>,
    pub serve_query: ServeQuery,
    pub serve_call: fn(&CallMessage) -> Box<dyn Serving>,
    pub run_call: fn(CallMessage, Function) -> Option<Channel>,
}

lazy_table!(load, loaded, fetch_inference, INFERENCE: LazyInference = LazyInference {
    implementation: Method::implementation,
    choose_clusters: clustering::automatic,
    check_clusters,
    serve_query: serving::query,
    serve_call: serving::call,
    run_call: super::call::run,
});

/// A run on automatic clusters that says if they mislead, or `None` if there is no reason to doubt them.
fn check_clusters(implementation: Implementation, request: &Request) -> Option<Box<dyn Run>> {
    let run = automatic_clusters::are_in_doubt(request).then(|| implementation.start(request.clone()))?;
    Some(automatic_clusters::checked(run.ok()?, request))
}

pub fn required() -> &'static LazyInference {
    loaded().expect("the lazy module is loaded before any work that needs it")
}

fn first_filter(name: &str, task: Task) -> Option<Implementation> {
    FIRST_FILTERS.into_iter().find(|filter| filter.method.name == name && task == Task::Filter)
}

/// The code for a task of the named method.
pub fn implementation(name: &str, task: Task) -> Implementation {
    let method = || Method::named(name).expect("the page asks only for listed methods");
    first_filter(name, task).filter(|_| loaded().is_none()).unwrap_or_else(|| (required().implementation)(method()))
}

/// Whether a request cannot be begun before [`load`].
pub fn is_needed_for<C: Computation>(request: &PageRequest<C>) -> bool {
    let is_first_filter = matches!(request.computation.kind(), ComputationKind::Method(name) if first_filter(&name, request.task).is_some());
    !is_first_filter || request.cluster_states.is_some()
}

/// A development build is not split, so its workers are never posted a lazy module.
pub(super) fn load_if_unsplit() {
    #[cfg(not(split))]
    {
        let context = &mut std::task::Context::from_waker(std::task::Waker::noop());
        assert!(std::pin::pin!(load()).poll(context).is_ready());
    }
}

/// Downloads the lazy module, unless that is done.
#[wasm_bindgen]
pub async fn load_engine() -> Result<(), JsError> {
    load().await.map(drop).map_err(|error: NotLoaded| error.into())
}
