//! Filtered beliefs from just before some events, from which a later run can go on.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use crate::inference::Moment;
use crate::inference::evidence::schedule::Event;

/// So many numbers may be kept in all. A larger belief is kept alone.
const ROOM: usize = 1 << 17;
/// What a bookmark takes beside its belief.
const OVERHEAD: usize = 8;

/// All that a filter carries from one stretch to the next.
pub struct Carried {
    pub belief: Vec<f64>,
    pub log_likelihood: f64,
    /// Whether a state of probability zero may yet be possible.
    pub may_have_underflowed: bool,
}

#[derive(Default)]
pub struct Bookmarks(RefCell<Shelf>);

#[derive(Default)]
struct Shelf {
    /// In order, each with the number of the event that it has yet to see.
    kept: VecDeque<(usize, Rc<Carried>)>,
    numbers: usize,
    /// The event at which the latest edit began. The next edit is likely to begin there too, so its bookmark stays.
    edited: usize,
}

impl Bookmarks {
    /// Keeps only those that depend on nothing but the first so many events.
    pub fn forget_after(&self, events: usize) {
        let shelf = &mut *self.0.borrow_mut();
        shelf.kept.retain(|(event, _)| *event <= events);
        shelf.numbers = shelf.kept.iter().map(|(_, carried)| carried.belief.len() + OVERHEAD).sum();
        shelf.edited = events;
    }

    /// Drops early bookmarks until one of `size` numbers fits, and returns whether it should be added.
    pub fn make_room(&self, event: usize, size: usize) -> bool {
        let shelf = &mut *self.0.borrow_mut();
        if shelf.kept.back().is_some_and(|(latest, _)| *latest >= event) {
            return false;
        }
        while shelf.numbers > 0 && shelf.numbers + size > ROOM {
            let earliest = usize::from(shelf.kept[0].0 == shelf.edited);
            let Some((_, dropped)) = shelf.kept.remove(earliest) else { return false };
            shelf.numbers -= dropped.belief.len() + OVERHEAD;
        }
        true
    }

    pub fn add(&self, event: usize, carried: Carried) {
        let shelf = &mut *self.0.borrow_mut();
        shelf.numbers += carried.belief.len() + OVERHEAD;
        shelf.kept.push_back((event, Rc::new(carried)));
    }

    /// The last one from which a moment can be reached, with the number of events that it has seen.
    pub fn latest(&self, events: &[Event], moment: Moment) -> Option<(usize, Rc<Carried>)> {
        self.0
            .borrow()
            .kept
            .iter()
            .rfind(|(seen, _)| events.get(*seen).is_some_and(|next| moment.follows(next.time)))
            .cloned()
    }
}
