//! Single responses from the workers, for views that ask for them while they are being drawn.

use crate::app::request::MethodRequest;
use crate::app::response::Status;
use crate::hood::{Engine, Halt, Query};
use crate::inference::Estimate;
use crate::web::WorkerClient;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use yew::prelude::*;

const BUDGET_SECONDS: f64 = 10.0;
/// More than any one view asks for. Only responses that the last drawing did not use are dropped.
const MAX_KEPT: usize = 32;

type Lookup = Result<Rc<Estimate>, Halt>;

/// Works on the first unanswered query of each drawing, and draws the component again when that is answered.
pub struct Workers {
    client: WorkerClient,
    /// Each with the number of the drawing that last used it.
    known: RefCell<Vec<(Query, Lookup, u64)>>,
    drawing: Cell<u64>,
    is_waiting: Cell<bool>,
}

#[hook]
pub fn use_engine() -> Rc<Workers> {
    let redraw = use_force_update();
    let workers = use_memo((), |()| {
        let (known, drawing, is_waiting) = Default::default();
        Workers { client: WorkerClient::new(move || redraw.force_update()), known, drawing, is_waiting }
    });
    let last = workers.drawing.replace(workers.drawing.get() + 1);
    if workers.known.borrow().len() > MAX_KEPT {
        workers.known.borrow_mut().retain(|&(.., used)| used == last);
    }
    workers.is_waiting.set(false);
    workers
}

impl Workers {
    /// Whether something that this drawing has asked for is still to come.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting.get()
    }

    fn poll(&self, query: &Query) -> Option<Lookup> {
        let request = MethodRequest::new(&query.document, query.method, [query.moment].into());
        let request = Rc::new(MethodRequest { budget: BUDGET_SECONDS, ..request });
        self.client.ask(request.clone());
        let response = self.client.response().filter(|response| response.curves.request == request)?;
        match response.status {
            Status::Working(_) => None,
            Status::Finished => response.curves.at(query.moment).map(|estimate| Ok(Rc::new(estimate.clone()))),
            Status::Failed(failure) => Some(Err(Halt::Failed(failure.to_string()))),
            Status::OverBudget(seconds) => {
                Some(Err(format!("this would take {} about {seconds:.0} seconds", query.method.label).into()))
            }
        }
    }
}

impl Engine for Workers {
    fn ask(&self, query: Query) -> Lookup {
        let mut known = self.known.borrow_mut();
        if let Some((_, response, used)) = known.iter_mut().find(|(other, ..)| *other == query) {
            *used = self.drawing.get();
            return response.clone();
        }
        let Some(response) = (!self.is_waiting.get()).then(|| self.poll(&query)).flatten() else {
            self.is_waiting.set(true);
            return Err(Halt::Waiting);
        };
        known.push((query, response.clone(), self.drawing.get()));
        response
    }
}

/// While a new value is awaited, the last one stands in for it, so that nothing flickers during a drag.
#[hook]
pub fn use_latest<T: Clone + 'static>(value: Result<T, Halt>) -> Result<T, Halt> {
    let latest = use_mut_ref(|| Err(Halt::Waiting));
    if !matches!(value, Err(Halt::Waiting)) {
        *latest.borrow_mut() = value;
    }
    latest.borrow().clone()
}
