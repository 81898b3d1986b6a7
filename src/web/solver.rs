//! Keeps a seat in a worker on the latest question, and takes another if the worker dies.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use gloo_timers::callback::Timeout;

use super::pool::Seat;
use super::protocol::{Job, Update};
use super::{Question, Status, Trace, later};
use crate::inference::{Failure, FailureKind, Notes};

/// A busy worker reports several times a second. The wait grows after each death, in case the device is merely slow.
const PATIENCE_MS: [u32; 3] = [3_000, 12_000, 60_000];

/// Answers that keep up with a drag are not called late, so nothing fades or flickers.
const LATE_AFTER_MS: u32 = 250;

/// What has come of a question so far.
#[derive(Clone)]
pub struct Answer {
    pub trace: Rc<Trace>,
    pub status: Status,
    pub notes: Notes,
    /// The last curves that were complete, to show faded where the new ones have not reached.
    pub stale: Option<Rc<Trace>>,
}

/// Dropping it ends its work.
pub struct Solver(Rc<RefCell<State>>);

struct State {
    this: Weak<RefCell<State>>,
    on_change: Rc<dyn Fn()>,
    seat: Option<Seat>,
    wanted: Option<Rc<Question>>,
    sent: Option<Sent>,
    jobs_sent: usize,
    deaths: usize,
    watchdog: Option<Timeout>,
    /// Runs from the last complete answer for as long as another is awaited.
    wait: Option<Timeout>,
    is_late: bool,
    answer: Option<Answer>,
    /// The last two complete curves that have not been drawn, the newer first.
    undrawn: [Option<Rc<Trace>>; 2],
}

struct Sent {
    question: Rc<Question>,
    has_replied: bool,
}

impl Solver {
    pub fn new(on_change: impl Fn() + 'static) -> Self {
        Self(Rc::new_cyclic(|this| {
            RefCell::new(State {
                this: this.clone(),
                on_change: Rc::new(on_change),
                seat: None,
                wanted: None,
                sent: None,
                jobs_sent: 0,
                deaths: 0,
                watchdog: None,
                wait: None,
                is_late: false,
                answer: None,
                undrawn: [None, None],
            })
        }))
    }

    /// Retires any other question.
    pub fn ask(&self, question: Rc<Question>) {
        let mut state = self.0.borrow_mut();
        if !state.wanted.as_ref().is_some_and(|wanted| Rc::ptr_eq(wanted, &question) || *wanted == question) {
            (state.wanted, state.deaths) = (Some(question), 0);
            state.send_if_due();
        }
    }

    /// Whether the user has been kept waiting long enough to notice.
    pub fn is_late(&self) -> bool {
        self.0.borrow().is_late
    }

    /// The latest answer, which may be to an earlier question.
    pub fn answer(&self) -> Option<Answer> {
        self.0.borrow().answer.clone()
    }

    /// Curves that newer ones overtook within one frame. To draw them first keeps a drag even when answers are not.
    pub fn take_overtaken(&self) -> Option<Rc<Trace>> {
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
    /// A question waits for the first reply to the one before, so a fast drag cannot pile up work or starve the page.
    fn send_if_due(&mut self) {
        let is_due = |wanted: &Rc<Question>| {
            self.sent.as_ref().is_none_or(|sent| sent.has_replied && !Rc::ptr_eq(&sent.question, wanted))
        };
        let Some(question) = self.wanted.clone().filter(is_due) else { return };
        let this = self.this.clone();
        self.wait
            .get_or_insert_with(|| Timeout::new(LATE_AFTER_MS, move || react(&this, |state| state.is_late = true)));
        let this = self.this.clone();
        if question.needs_engine() && later::engine().is_none() {
            return wasm_bindgen_futures::spawn_local(async move {
                match later::load().await {
                    Ok(()) => react(&this, Self::send_if_due),
                    Err(cause) => react(&this, |state| state.fail(&cause)),
                }
            });
        }
        let seat = self.seat.get_or_insert_with(|| {
            Seat::take(self.deaths > 1, move |packet| match packet {
                Some(mut packet) => react(&this, |state| state.receive(Update::unpack(&mut packet))),
                None => react(&this, Self::replace_worker),
            })
        });
        self.jobs_sent += 1;
        seat.send(Job::pack(self.jobs_sent, &question, self.sent.as_ref().map(|sent| &sent.question.scenario)));
        self.sent = Some(Sent { question, has_replied: false });
        self.expect_word();
    }

    fn expect_word(&mut self) {
        let this = self.this.clone();
        let give_up = move || {
            let seat = this.upgrade().and_then(|state| state.borrow_mut().seat.take());
            seat.into_iter().for_each(Seat::give_up);
        };
        self.watchdog = Some(Timeout::new(PATIENCE_MS[self.deaths], give_up));
    }

    fn receive(&mut self, update: Update) {
        let Some(sent) = self.sent.as_mut().filter(|_| update.job == self.jobs_sent) else { return };
        let question = sent.question.clone();
        if !std::mem::replace(&mut sent.has_replied, true) {
            self.begin_answer(question);
        }
        let is_final = !matches!(update.status, Status::Working(_));
        if is_final {
            (self.watchdog, self.wait, self.is_late) = (None, None, false);
        } else {
            self.expect_word();
        }
        if let Some(answer) = &mut self.answer {
            if !update.readings.is_empty() {
                Rc::make_mut(&mut answer.trace).record(update.readings);
            }
            answer.stale.take_if(|_| is_final);
            // Like the curves, the old notes stand in until there are new ones.
            if is_final || update.notes != Notes::default() {
                answer.notes = update.notes;
            }
            if update.status == Status::Finished {
                self.undrawn = [Some(answer.trace.clone()), self.undrawn[0].take()];
            }
            answer.status = update.status;
        }
        self.send_if_due();
    }

    fn begin_answer(&mut self, question: Rc<Question>) {
        let (stale, notes) = match self.answer.take().filter(|old| old.trace.question.opened == question.opened) {
            Some(Answer { status: Status::Working(_), stale, notes, .. }) => (stale, notes),
            Some(Answer { trace, notes, .. }) => (Some(trace), notes),
            None => (None, Notes::default()),
        };
        self.answer = Some(Answer { trace: Rc::new(Trace::new(question)), status: Status::Working(0.0), notes, stale });
    }

    fn replace_worker(&mut self) {
        (self.seat, self.sent) = (None, None);
        // A worker that dies while idle has lost nothing; the next question starts another.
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
        self.answer = self.wanted.clone().map(|question| Answer {
            trace: Rc::new(Trace::new(question)),
            status: Status::Failed(Failure::untyped(FailureKind::TooLarge, message)),
            notes: Notes::default(),
            stale: None,
        });
    }
}
