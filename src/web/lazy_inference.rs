//! Which module has the code for a computation. The page loads it before a worker is given the job.

use super::lazy;
use crate::app::computation::Computation;
use crate::app::messages::{ComputationKind, Query};
use crate::app::request::PageRequest;
use crate::inference::methods::{exact, factored_uniformization};
use crate::inference::{Implementation, Method, Task};
use crate::split::{self, Module};

/// The filters that the page opens with. Their code is in the first module, apart from exact's wide numbers.
const FIRST_FILTERS: [Implementation; 2] = [
    Implementation::new(&exact::METHOD, exact::filtering::start_in_f64),
    Implementation::new(&factored_uniformization::METHOD, factored_uniformization::start),
];

fn first_filter(name: &str, task: Task) -> Option<Implementation> {
    FIRST_FILTERS.into_iter().find(|filter| filter.method.name == name && task == Task::Filter)
}

/// The code for a task of the named method.
pub fn implementation(name: &str, task: Task) -> Implementation {
    let listed = || Method::named(name).expect("the page asks only for listed methods").implementation();
    first_filter(name, task).filter(|_| !lazy::is_loaded(Module::Inference)).unwrap_or_else(|| split::inference(listed))
}

/// The module without which a request cannot be begun, if there is one.
pub fn module_for<C: Computation>(request: &PageRequest<C>) -> Option<Module> {
    match request.computation.kind() {
        ComputationKind::Query(Query::Data(..)) => Some(Module::Fitting),
        ComputationKind::Query(_) => Some(Module::Queries),
        ComputationKind::Method(name) => first_filter(&name, request.task).is_none().then_some(Module::Inference),
    }
}
