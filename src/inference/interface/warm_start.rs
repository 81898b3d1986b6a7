//! A cache of filtered beliefs from just before some events, so that a run after an edit need not start at time 0.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use super::underflow::{Support, Underflow};

/// So many numbers may be cached in all. A larger belief is cached alone.
const MAX_NUMBERS: usize = 1 << 17;
/// The numbers that an entry takes beside its belief.
const OVERHEAD: usize = 8;

/// What a filter takes from one stretch into the next.
#[derive(Default)]
pub struct FilterState {
    /// In whatever form the filter keeps it. It is empty before the first event.
    pub belief: Vec<f64>,
    pub log_likelihood: f64,
    pub underflow: Underflow,
    /// The error that series with signs have left in the belief, as a share of its mass.
    pub error: f64,
}

impl FilterState {
    /// Notes that the belief may lose a possible state from here on.
    pub fn suspect_underflow(&mut self) {
        self.underflow.suspect(self.log_likelihood);
    }

    /// Looks at the entries of a belief in which at most so many states are possible.
    pub fn review_underflow(&mut self, support: Support, possible: usize) {
        self.underflow.review(support, possible, self.log_likelihood);
        if support.is_near_underflow() {
            self.suspect_underflow();
        }
    }

    pub fn underflow_may_matter(&self) -> bool {
        self.underflow.may_matter(self.log_likelihood)
    }
}

#[derive(Clone)]
pub struct Entry {
    /// How many events the filter had conditioned on. It had reached the time of the next.
    pub events_seen: usize,
    pub state: Rc<FilterState>,
}

impl Entry {
    fn numbers(&self) -> usize {
        self.state.belief.len() + OVERHEAD
    }
}

#[derive(Default)]
pub struct WarmStart {
    /// The cached filter states, in order of time.
    entries: RefCell<VecDeque<Entry>>,
    numbers: Cell<usize>,
    /// The event at which the latest edit began. The next edit is likely to begin there too, so its entry stays.
    edited_event: Cell<usize>,
    /// Whether the request went to a filter that can go on from a cached state.
    pub is_used: Cell<bool>,
    second_pass: OnceCell<Rc<Self>>,
}

impl WarmStart {
    /// Keeps only the entries that depend on nothing but the first so many events.
    pub fn keep_prefix(&self, events: usize) {
        let mut entries = self.entries.borrow_mut();
        entries.retain(|entry| entry.events_seen <= events);
        self.numbers.set(entries.iter().map(Entry::numbers).sum());
        self.edited_event.set(events);
        if let Some(second_pass) = self.second_pass.get() {
            second_pass.keep_prefix(events);
        }
    }

    /// A cache of its own for a filter that goes over the timeline again, with other digits.
    pub fn for_second_pass(&self) -> Rc<Self> {
        self.second_pass.get_or_init(Rc::default).clone()
    }

    /// Drops early entries until a belief of `size` numbers fits. Returns whether it should be added.
    pub fn make_room(&self, events_seen: usize, size: usize) -> bool {
        let mut entries = self.entries.borrow_mut();
        if entries.back().is_some_and(|latest| latest.events_seen >= events_seen) {
            return false;
        }
        while !entries.is_empty() && self.numbers.get() + size > MAX_NUMBERS {
            let earliest = if entries[0].events_seen == self.edited_event.get() { 1 } else { 0 };
            let Some(dropped) = entries.remove(earliest) else { return false };
            self.numbers.set(self.numbers.get() - dropped.numbers());
        }
        true
    }

    pub fn add(&self, events_seen: usize, state: FilterState) {
        let entry = Entry { events_seen, state: Rc::new(state) };
        self.numbers.set(self.numbers.get() + entry.numbers());
        self.entries.borrow_mut().push_back(entry);
    }

    /// The latest entry that has seen fewer than so many events.
    pub fn latest_before(&self, events: usize) -> Option<Entry> {
        self.entries.borrow().iter().rfind(|entry| entry.events_seen < events).cloned()
    }
}
