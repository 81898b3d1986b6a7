//! Results that arrive from the workers while a component is on show.

use super::frame::use_next_frame;
use crate::app::request::MethodRequest;
use crate::app::results::MethodResult;
use crate::inference::Method;
use crate::web::WorkerClient;
use std::rc::Rc;
use yew::prelude::*;

/// Keeps a worker on each request, one to a method, and redraws as responses arrive.
#[hook]
pub fn use_results(requests: Rc<Vec<Rc<MethodRequest>>>) -> Rc<[MethodResult]> {
    let clients = use_mut_ref(Vec::<(&'static Method, WorkerClient)>::new);
    let redraw = use_next_frame();
    let mut clients = clients.borrow_mut();
    clients.retain(|(method, _)| requests.iter().any(|request| request.method == *method));
    let result = |request: &Rc<MethodRequest>| {
        let index = clients.iter().position(|(method, _)| *method == request.method).unwrap_or_else(|| {
            let redraw = redraw.clone();
            clients.push((request.method, WorkerClient::new(move || redraw.emit(()))));
            clients.len() - 1
        });
        // Asking before the page is drawn lets the workers compute meanwhile.
        let client = &clients[index].1;
        client.ask(request.clone());
        let result = match client.response().filter(|response| response.curves.request.opened == request.opened) {
            Some(response) => MethodResult::new(request, response, client.take_overtaken(), client.is_late()),
            None => MethodResult::waiting(request.method, client.is_late()),
        };
        if result.overtaken.is_some() {
            redraw.emit(());
        }
        result
    };
    requests.iter().map(result).collect()
}
