mod messages;
mod results;
mod state;

use std::rc::Rc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::messages::{EstimateBatch, Status, Update};
use super::request::MethodRequest;
use super::response::Response;
use crate::formats::{Document, View, paper_example};
use crate::inference::interface::run::collect;
use crate::inference::{Method, Moment, Notes, Reading};

fn paper() -> Document {
    Document { scenario: paper_example(), view: View::default() }
}

fn request(method: &'static Method, times: &[f64]) -> Rc<MethodRequest> {
    let moments = times.iter().map(|&time| Moment::at(time)).collect();
    // The default budget is infinite, which JSON cannot hold.
    Rc::new(MethodRequest { budget: 10.0, ..MethodRequest::new(&paper(), method, moments) })
}

/// A message as it arrives on the other side.
fn sent<T: Serialize + DeserializeOwned>(message: &T) -> T {
    serde_json::from_str(&serde_json::to_string(message).unwrap()).unwrap()
}

/// The readings that a worker would make of a request.
fn readings(request: &MethodRequest) -> Vec<Reading> {
    collect(&mut *request.method().start(sent(&request.to_job(1, None)).request(None)).unwrap()).unwrap()
}

fn update(status: Status, readings: Vec<Reading>) -> Update<EstimateBatch> {
    sent(&Update { job: 1, status, notes: Notes::default(), readings: Some(readings.into()) })
}

fn finished(request: &Rc<MethodRequest>) -> Response {
    let mut response = Response::begin(request.clone(), None);
    response.apply(update(Status::Finished, readings(request)));
    response
}
