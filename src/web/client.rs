//! Keeps a channel in a worker on the latest request, and takes another if the worker dies.

use super::lazy_inference;
use super::pool::Channel;
use super::protocol::{Job, Update};
use crate::app::curves::MethodCurves;
use crate::app::request::MethodRequest;
use crate::app::response::{Response, Status};
use crate::inference::{Failure, FailureKind, Notes};
use gloo_timers::callback::Timeout;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// A busy worker reports several times a second. The wait grows after each death, in case the device is merely slow.
const PATIENCE_MS: [u32; 3] = [3_000, 12_000, 60_000];

/// Answers that keep up with a drag are not called late, so nothing fades or flickers.
const LATE_AFTER_MS: u32 = 250;

/// Dropping it ends its work.
pub struct WorkerClient(Rc<RefCell<State>>);

struct State {
    this: Weak<RefCell<State>>,
    on_change: Rc<dyn Fn()>,
    channel: Option<Channel>,
    wanted: Option<Rc<MethodRequest>>,
    sent: Option<Sent>,
    jobs_sent: usize,
    deaths: usize,
    watchdog: Option<Timeout>,
    /// Runs from the last complete response for as long as another is awaited.
    wait: Option<Timeout>,
    is_late: bool,
    response: Option<Response>,
    /// The last two complete curves that have not been drawn, the newer first.
    undrawn: [Option<Rc<MethodCurves>>; 2],
}

struct Sent {
    request: Rc<MethodRequest>,
    has_replied: bool,
}

impl WorkerClient {
    pub fn new(on_change: impl Fn() + 'static) -> Self {
        Self(Rc::new_cyclic(|this| {
            RefCell::new(State {
                this: this.clone(),
                on_change: Rc::new(on_change),
                channel: None,
                wanted: None,
                sent: None,
                jobs_sent: 0,
                deaths: 0,
                watchdog: None,
                wait: None,
                is_late: false,
                response: None,
                undrawn: [None, None],
            })
        }))
    }

    /// Retires any other request.
    pub fn ask(&self, request: Rc<MethodRequest>) {
        let mut state = self.0.borrow_mut();
        if !state.wanted.as_ref().is_some_and(|wanted| Rc::ptr_eq(wanted, &request) || *wanted == request) {
            (state.wanted, state.deaths) = (Some(request), 0);
            state.send_if_due();
        }
    }

    /// Whether the user has been kept waiting long enough to notice.
    pub fn is_late(&self) -> bool {
        self.0.borrow().is_late
    }

    /// The latest response, which may be to an earlier request.
    pub fn response(&self) -> Option<Response> {
        self.0.borrow().response.clone()
    }

    /// Curves that newer ones overtook within one frame. To draw them first keeps a drag even when responses are not.
    pub fn take_overtaken(&self) -> Option<Rc<MethodCurves>> {
        let [newer, older] = &mut self.0.borrow_mut().undrawn;
        newer.take_if(|_| older.is_none());
        older.take()
    }
}

/// Runs `change` on the state, if it still exists, and then tells its owner.
fn react(state: &Weak<RefCell<State>>, change: impl FnOnce(&mut State)) {
    let Some(state) = state.upgrade() else { return };
    change(&mut state.borrow_mut());
    let on_change = state.borrow().on_change.clone();
    on_change();
}

impl State {
    /// A request waits for the first reply to the one before, so a fast drag cannot pile up work or starve the page.
    fn send_if_due(&mut self) {
        let is_due = |wanted: &Rc<MethodRequest>| {
            self.sent.as_ref().is_none_or(|sent| sent.has_replied && !Rc::ptr_eq(&sent.request, wanted))
        };
        let Some(request) = self.wanted.clone().filter(is_due) else { return };
        let this = self.this.clone();
        self.wait
            .get_or_insert_with(|| Timeout::new(LATE_AFTER_MS, move || react(&this, |state| state.is_late = true)));
        let this = self.this.clone();
        if request.needs_lazy_code() && lazy_inference::loaded().is_none() {
            return wasm_bindgen_futures::spawn_local(async move {
                match lazy_inference::load().await {
                    Ok(()) => react(&this, Self::send_if_due),
                    Err(cause) => react(&this, |state| state.fail(&cause)),
                }
            });
        }
        let channel = self.channel.get_or_insert_with(|| {
            Channel::open(self.deaths > 1, move |packet| match packet {
                Some(mut packet) => react(&this, |state| state.receive(Update::unpack(&mut packet))),
                None => react(&this, Self::replace_worker),
            })
        });
        self.jobs_sent += 1;
        channel.send(Job::pack(self.jobs_sent, &request, self.sent.as_ref().map(|sent| &sent.request.scenario)));
        self.sent = Some(Sent { request, has_replied: false });
        self.expect_word();
    }

    fn expect_word(&mut self) {
        let this = self.this.clone();
        let kill_worker = move || {
            let channel = this.upgrade().and_then(|state| state.borrow_mut().channel.take());
            channel.into_iter().for_each(Channel::kill_worker);
        };
        self.watchdog = Some(Timeout::new(PATIENCE_MS[self.deaths], kill_worker));
    }

    fn receive(&mut self, update: Update) {
        let Some(sent) = self.sent.as_mut().filter(|_| update.job == self.jobs_sent) else { return };
        let request = sent.request.clone();
        if !std::mem::replace(&mut sent.has_replied, true) {
            self.begin_response(request);
        }
        let is_final = !matches!(update.status, Status::Working(_));
        if is_final {
            (self.watchdog, self.wait, self.is_late) = (None, None, false);
        } else {
            self.expect_word();
        }
        if let Some(response) = &mut self.response {
            if !update.readings.is_empty() {
                Rc::make_mut(&mut response.curves).record(update.readings);
            }
            response.stale.take_if(|_| is_final);
            // Like the curves, the old notes stand in until there are new ones.
            if is_final || update.notes != Notes::default() {
                response.notes = update.notes;
            }
            if update.status == Status::Finished {
                self.undrawn = [Some(response.curves.clone()), self.undrawn[0].take()];
            }
            response.status = update.status;
        }
        self.send_if_due();
    }

    fn begin_response(&mut self, request: Rc<MethodRequest>) {
        let (stale, notes) = match self.response.take().filter(|old| old.curves.request.opened == request.opened) {
            Some(Response { status: Status::Working(_), stale, notes, .. }) => (stale, notes),
            Some(Response { curves, notes, .. }) => (Some(curves), notes),
            None => (None, Notes::default()),
        };
        self.response =
            Some(Response { curves: Rc::new(MethodCurves::new(request)), status: Status::Working(0.0), notes, stale });
    }

    fn replace_worker(&mut self) {
        (self.channel, self.sent) = (None, None);
        // A worker that dies while idle has lost nothing; the next request starts another.
        if self.watchdog.take().is_none() {
            return;
        }
        if self.deaths + 1 < PATIENCE_MS.len() {
            self.deaths += 1;
            self.send_if_due();
        } else {
            self.fail("its background worker keeps stopping; the browser may be short of memory");
        }
    }

    fn fail(&mut self, message: &str) {
        (self.wait, self.is_late) = (None, false);
        self.response = self.wanted.clone().map(|request| Response {
            curves: Rc::new(MethodCurves::new(request)),
            status: Status::Failed(Failure::untyped(FailureKind::TooLarge, message)),
            notes: Notes::default(),
            stale: None,
        });
    }
}
