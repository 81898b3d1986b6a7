//! Keeps a costly handler of input from taking the whole thread.
//!
//! Browsers serve input before workers' replies, so a handler that fills each frame would hold up every result.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use js_sys::Date;
use yew::prelude::*;

/// Work that takes less is never held back.
const CHEAP_MS: f64 = 4.0;
/// After costly work, the thread is left free for so many times as long.
const REST: f64 = 2.0;

#[derive(Default)]
pub struct Pacing {
    is_resting: Cell<bool>,
    waiting: RefCell<Option<Callback<()>>>,
}

impl Pacing {
    /// Does the work now, or after the present rest in place of any that waits.
    pub fn run(self: &Rc<Self>, work: Callback<()>) {
        if self.is_resting.get() {
            self.waiting.replace(Some(work));
            return;
        }
        let start = Date::now();
        work.emit(());
        let spent = Date::now() - start;
        if spent > CHEAP_MS {
            self.is_resting.set(true);
            let pacing = Rc::downgrade(self);
            Timeout::new((REST * spent) as u32, move || pacing.upgrade().iter().for_each(Self::resume)).forget();
        }
    }

    fn resume(self: &Rc<Self>) {
        self.is_resting.set(false);
        if let Some(work) = self.waiting.take() {
            self.run(work);
        }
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
