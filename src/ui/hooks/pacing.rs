//! Runs a handler of input once a frame at most, and keeps a costly one from taking the whole thread.
//!
//! Browsers serve input and frames before workers' replies, so a handler that fills each frame would hold up every result.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use js_sys::Date;
use yew::prelude::*;

use super::frame::{FrameTask, on_next_frame};

/// Work that takes less than half a frame needs no rest.
const CHEAP_MS: f64 = 8.0;
/// After costly work, the thread is left free for so many times as long.
const REST: f64 = 2.0;

#[derive(Default)]
pub struct Pacing {
    is_resting: Cell<bool>,
    waiting: RefCell<Option<Callback<()>>>,
    frame: RefCell<Option<Rc<FrameTask>>>,
}

impl Pacing {
    /// Does the work in the first frame after any rest, in place of any that waits.
    pub fn run(self: &Rc<Self>, work: Callback<()>) {
        self.waiting.replace(Some(work));
        if !self.is_resting.get() {
            self.await_frame();
        }
    }

    fn await_frame(self: &Rc<Self>) {
        let pacing = Rc::downgrade(self);
        self.frame.replace(Some(on_next_frame(move |_| pacing.upgrade().iter().for_each(Self::work))));
    }

    fn work(self: &Rc<Self>) {
        let start = Date::now();
        self.flush();
        let spent = Date::now() - start;
        if spent > CHEAP_MS {
            self.is_resting.set(true);
            let pacing = Rc::downgrade(self);
            Timeout::new((REST * spent) as u32, move || pacing.upgrade().iter().for_each(Self::resume)).forget();
        }
    }

    fn resume(self: &Rc<Self>) {
        self.is_resting.set(false);
        self.await_frame();
    }

    pub fn is_waiting(&self) -> bool {
        self.waiting.borrow().is_some()
    }

    /// Does any work that waits, at once.
    pub fn flush(&self) {
        if let Some(work) = self.waiting.take() {
            work.emit(());
        }
    }
}

#[hook]
pub fn use_pacing() -> Rc<Pacing> {
    use_memo((), |()| Pacing::default())
}
