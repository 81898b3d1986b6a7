//! The one hook that drives workers. Its component is drawn again whenever one of them has news.

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

use super::frame::use_next_frame;
use crate::app::computation::Computation;
use crate::app::request::{MethodRequest, PageRequest};
use crate::app::response::Response;
use crate::app::results::{LatestResult, MethodResult};
use crate::web::WorkerClient;

/// When a component is drawn again after news from a worker.
#[derive(Clone, Copy, PartialEq)]
pub enum Redraw {
    /// Redraw with the next frame, so that several workers' results are drawn together.
    NextFrame,
    /// For a component that works through requests one by one, and would otherwise take a frame for each.
    AtOnce,
}

/// A component's channels to the workers. Each works on the latest request that it was given.
pub struct Workers<C: Computation> {
    channels: RefCell<Vec<NamedChannel<C>>>,
    redraw: Callback<()>,
}

/// The name is empty for a component that needs only one channel.
type NamedChannel<C> = (&'static str, Rc<WorkerClient<C>>);

#[hook]
pub fn use_workers<C: Computation>(redraw: Redraw) -> Rc<Workers<C>> {
    let next_frame = use_next_frame();
    let at_once = use_force_update();
    use_memo((), move |()| Workers {
        channels: RefCell::default(),
        redraw: if redraw == Redraw::NextFrame { next_frame } else { Callback::from(move |()| at_once.force_update()) },
    })
}

impl<C: Computation> Workers<C> {
    /// Asks for a request, and returns what can be shown meanwhile, which may date from an earlier request.
    pub fn latest(&self, request: &Rc<PageRequest<C>>) -> LatestResult<C> {
        self.latest_on("", request)
    }

    /// Asks for a request, and returns the response to it once that is final.
    pub fn settled(&self, request: &Rc<PageRequest<C>>) -> Option<Response<C>> {
        let response = self.ask("", request).response()?;
        (response.status.is_final() && response.curves.request == *request).then_some(response)
    }

    /// Ends all work, and forgets its results.
    pub fn stop(&self) {
        self.channels.take();
    }

    fn latest_on(&self, channel: &'static str, request: &Rc<PageRequest<C>>) -> LatestResult<C> {
        let client = self.ask(channel, request);
        let result = match client.response().filter(|response| response.curves.request.opened == request.opened) {
            Some(response) => LatestResult::new(request, response, client.take_overtaken(), client.is_late()),
            None => LatestResult::waiting(request.computation.clone(), client.is_late()),
        };
        if result.overtaken.is_some() {
            self.redraw.emit(());
        }
        result
    }

    /// Asking while the page is being drawn, and not after, lets the workers compute meanwhile.
    fn ask(&self, channel: &'static str, request: &Rc<PageRequest<C>>) -> Rc<WorkerClient<C>> {
        let mut channels = self.channels.borrow_mut();
        let index = channels.iter().position(|(name, _)| *name == channel).unwrap_or_else(|| {
            let redraw = self.redraw.clone();
            channels.push((channel, Rc::new(WorkerClient::new(move || redraw.emit(())))));
            channels.len() - 1
        });
        let client = channels[index].1.clone();
        client.ask(request.clone());
        client
    }
}

/// The latest result of each request, with a channel for each method.
#[hook]
pub fn use_results(requests: Rc<Vec<Rc<MethodRequest>>>) -> Rc<[MethodResult]> {
    let workers = use_workers(Redraw::NextFrame);
    workers.channels.borrow_mut().retain(|(name, _)| requests.iter().any(|request| request.method().name == *name));
    requests.iter().map(|request| workers.latest_on(request.method().name, request)).collect()
}
