//! Keeps a channel in a worker on the latest request, and takes another if the worker dies.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use gloo_timers::callback::Timeout;

use super::lazy::{self, NotLoaded, Watcher};
use super::pool::Channel;
use super::{lazy_inference, message};
use crate::app::computation::Computation;
use crate::app::messages::{Status, ToWorker, Update};
use crate::app::readings::Readings;
use crate::app::request::PageRequest;
use crate::app::response::Response;
use crate::inference::joint::fallback::may_be_underflow;
use crate::inference::{Failure, FailureKind};
use crate::split::Module;

/// A busy worker reports several times a second. The wait grows after each death, in case the device is merely slow.
const PATIENCE_MS: [u32; 3] = [3_000, 12_000, 60_000];

/// Responses that keep up with a drag are not called late, so nothing fades or flickers.
const LATE_AFTER_MS: u32 = 250;

/// A busy browser may draw a few frames before it delivers any reply. So many jobs may be under way meanwhile, and so
/// many curves are then drawn one after another.
const MAX_UNDER_WAY: usize = 3;
/// A share of a job's work.
const WELL_ON_ITS_WAY: f64 = 0.4;

#[derive(Debug, thiserror::Error)]
#[error("its background worker keeps stopping; the browser may be short of memory")]
struct WorkerKeepsStopping;

/// Dropping it ends its work.
pub struct WorkerClient<C: Computation>(Rc<RefCell<State<C>>>);

struct State<C: Computation> {
    this: Weak<RefCell<State<C>>>,
    on_change: Rc<dyn Fn()>,
    channel: Option<Channel>,
    wanted: Option<Rc<PageRequest<C>>>,
    sent: Option<Sent<C>>,
    /// The requests before `sent` that are still waiting for a reply, the oldest first.
    replaced: VecDeque<Rc<PageRequest<C>>>,
    /// Whether the last job to reply was finished with its first reply.
    is_quick: bool,
    jobs_sent: usize,
    deaths: usize,
    /// Whether the first module alone has failed where the lazy wide numbers may not.
    needs_wide_numbers: bool,
    retry: Option<Rc<Watcher>>,
    watchdog: Option<Timeout>,
    /// Sets `is_late` if no complete response comes in time.
    wait: Option<Timeout>,
    is_late: bool,
    response: Option<Response<C>>,
    /// The last few complete curves that have not been drawn, the oldest first.
    undrawn: VecDeque<Rc<Readings<C>>>,
}

struct Sent<C> {
    request: Rc<PageRequest<C>>,
    has_replied: bool,
    may_be_replaced: bool,
    has_wide_numbers: bool,
}

impl<C: Computation> WorkerClient<C> {
    pub fn new(on_change: impl Fn() + 'static) -> Self {
        Self(Rc::new_cyclic(|this| {
            RefCell::new(State {
                this: this.clone(),
                on_change: Rc::new(on_change),
                channel: None,
                wanted: None,
                sent: None,
                replaced: VecDeque::new(),
                is_quick: false,
                jobs_sent: 0,
                deaths: 0,
                needs_wide_numbers: false,
                retry: None,
                watchdog: None,
                wait: None,
                is_late: false,
                response: None,
                undrawn: VecDeque::new(),
            })
        }))
    }

    /// Asks for this in the place of any earlier request.
    pub fn ask(&self, request: Rc<PageRequest<C>>) {
        let mut state = self.0.borrow_mut();
        if !state.wanted.as_ref().is_some_and(|wanted| Rc::ptr_eq(wanted, &request) || *wanted == request) {
            state.wanted = Some(request);
            state.deaths = 0;
            state.needs_wide_numbers = false;
            state.send_if_due();
        }
    }

    /// Whether the user has been kept waiting long enough to notice.
    pub fn is_late(&self) -> bool {
        self.0.borrow().is_late
    }

    /// The latest response, which may be to an earlier request.
    pub fn response(&self) -> Option<Response<C>> {
        self.0.borrow().response.clone()
    }

    /// Curves that newer ones overtook before they were drawn. To draw them first keeps a drag even when responses are not.
    pub fn take_overtaken(&self) -> Option<Rc<Readings<C>>> {
        let undrawn = &mut self.0.borrow_mut().undrawn;
        undrawn.pop_front().filter(|_| !undrawn.is_empty())
    }
}

fn keep_undrawn<T>(undrawn: &mut VecDeque<Rc<T>>, curves: &Rc<T>) {
    if undrawn.len() == MAX_UNDER_WAY {
        undrawn.pop_front();
    }
    undrawn.push_back(curves.clone());
}

/// Runs `change` on the state, if it still exists, and then tells its owner.
fn react<C: Computation>(state: &Weak<RefCell<State<C>>>, change: impl FnOnce(&mut State<C>)) {
    let Some(state) = state.upgrade() else { return };
    change(&mut state.borrow_mut());
    let on_change = state.borrow().on_change.clone();
    on_change();
}

impl<C: Computation> State<C> {
    /// A request waits for the first reply to the one before, so a fast drag cannot pile up work or starve the page.
    ///
    /// Only while jobs are quick may a few be under way. And a job that is well on its way at its first reply may finish,
    /// since a drag would otherwise show only the beginnings of curves.
    fn send_if_due(&mut self) {
        let may_overlap = self.is_quick && self.replaced.len() + 1 < MAX_UNDER_WAY;
        let is_due = |wanted: &Rc<PageRequest<C>>| {
            self.sent
                .as_ref()
                .is_none_or(|sent| (sent.may_be_replaced || may_overlap) && !Rc::ptr_eq(&sent.request, wanted))
        };
        let Some(request) = self.wanted.clone().filter(is_due) else { return };
        if self.wait.is_none() {
            self.start_waiting();
        }
        let this = self.this.clone();
        let needs_inference = self.needs_wide_numbers || request.cluster_states.is_some();
        let needed = [lazy_inference::module_for(&request), needs_inference.then_some(Module::Inference)];
        if let Some(missing) = needed.into_iter().flatten().find(|&module| !lazy::is_loaded(module)) {
            return wasm_bindgen_futures::spawn_local(async move {
                match lazy::load(missing).await {
                    Ok(()) => react(&this, Self::send_if_due),
                    Err(cause) => {
                        react(&this, |state| state.wait_for_lazy_module(cause));
                        lazy::announce(Err(cause));
                    }
                }
            });
        }
        let channel = self.channel.get_or_insert_with(|| {
            Channel::open(self.deaths > 1, move |reply| match reply {
                Some(update) => react(&this, |state| state.receive(message::from_js(update))),
                None => react(&this, Self::replace_worker),
            })
        });
        self.jobs_sent += 1;
        let previous = self.sent.as_ref().map(|sent| &sent.request.scenario);
        channel.send(&ToWorker::Job(Box::new(request.to_job(self.jobs_sent, previous))));
        let has_wide_numbers = needed[0].is_some() || lazy::is_loaded(Module::Inference);
        let replaced =
            self.sent.replace(Sent { request, has_replied: false, may_be_replaced: false, has_wide_numbers });
        match replaced.filter(|sent| !sent.has_replied) {
            Some(sent) => self.replaced.push_back(sent.request),
            None => self.replaced.clear(),
        }
        self.restart_watchdog();
    }

    /// Fails for now, and asks again once any download has succeeded.
    fn wait_for_lazy_module(&mut self, cause: NotLoaded) {
        self.fail(Failure::new(FailureKind::TooLarge, cause));
        let this = self.this.clone();
        self.retry = Some(lazy::watch(move |outcome| {
            if outcome.is_ok() {
                react(&this, |state| {
                    (state.retry, state.sent, state.response) = (None, None, None);
                    state.send_if_due();
                });
            }
        }));
    }

    fn restart_watchdog(&mut self) {
        let this = self.this.clone();
        let kill_worker = move || {
            let channel = this.upgrade().and_then(|state| state.borrow_mut().channel.take());
            if let Some(channel) = channel {
                channel.kill_worker();
            }
        };
        self.watchdog = Some(Timeout::new(PATIENCE_MS[self.deaths], kill_worker));
    }

    /// Only complete curves are worth showing of a job that has been replaced.
    fn receive_for_replaced(&mut self, request: Rc<PageRequest<C>>, update: Update<C::Batch>) {
        self.is_quick = update.status == Status::Finished;
        if self.is_quick {
            let mut response = Response::begin(request, self.response.take());
            response.apply(update);
            keep_undrawn(&mut self.undrawn, &response.curves);
            self.response = Some(response);
            self.start_waiting();
            self.send_if_due();
        }
    }

    fn start_waiting(&mut self) {
        let this = self.this.clone();
        self.wait = Some(Timeout::new(LATE_AFTER_MS, move || react(&this, |state| state.is_late = true)));
        self.is_late = false;
    }

    fn receive(&mut self, update: Update<C::Batch>) {
        // A worker never replies to a job that it dropped before it began.
        let age = self.jobs_sent - update.job;
        self.replaced.drain(..self.replaced.len().saturating_sub(age));
        if let Some(request) = (age == self.replaced.len()).then(|| self.replaced.pop_front()).flatten() {
            return self.receive_for_replaced(request, update);
        }
        let Some(sent) = self.sent.as_mut().filter(|_| update.job == self.jobs_sent) else { return };
        if !sent.has_wide_numbers && matches!(&update.status, Status::Failed(failure) if may_be_underflow(failure)) {
            self.needs_wide_numbers = true;
            self.sent = None;
            self.watchdog = None;
            return self.send_if_due();
        }
        let request = sent.request.clone();
        sent.may_be_replaced = sent.has_replied || !matches!(update.status, Status::Working(WELL_ON_ITS_WAY..));
        if !std::mem::replace(&mut sent.has_replied, true) {
            self.is_quick = update.status == Status::Finished;
            self.response = Some(Response::begin(request, self.response.take()));
        }
        if update.status.is_final() {
            self.watchdog = None;
            self.wait = None;
            self.is_late = false;
        } else {
            self.restart_watchdog();
        }
        if let Some(response) = &mut self.response {
            response.apply(update);
            if response.status == Status::Finished {
                keep_undrawn(&mut self.undrawn, &response.curves);
            }
        }
        self.send_if_due();
    }

    fn replace_worker(&mut self) {
        self.channel = None;
        self.sent = None;
        // A worker that dies while idle has lost nothing; the next request starts another.
        if self.watchdog.take().is_none() {
            return;
        }
        if self.deaths + 1 < PATIENCE_MS.len() {
            self.deaths += 1;
            self.send_if_due();
        } else {
            self.fail(Failure::new(FailureKind::TooLarge, WorkerKeepsStopping));
        }
    }

    fn fail(&mut self, failure: Failure) {
        self.wait = None;
        self.is_late = false;
        let status = Status::Failed(failure);
        self.response = self.wanted.clone().map(|request| Response { status, ..Response::begin(request, None) });
    }
}
