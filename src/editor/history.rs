use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Action, EditError, arrange};
use crate::formats::Document;
use crate::model::Observation;

const MAX_UNDO_STEPS: usize = 1000;
/// Snapshots do not share their evidence. This many observations take 128 MB.
const MAX_OBSERVATIONS_KEPT: usize = (128 << 20) / size_of::<Observation>();
/// A parameter can change every rate, so that snapshots share none. This many take about 128 MB.
const MAX_RATES_KEPT: usize = 8_000_000;

/// Names a drag, or a spell of typing in one field. All the edits of one gesture are one undo step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gesture(u32);

impl Gesture {
    pub fn begin() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A document that was opened, and what became of it. Opening another starts a new work and leaves this one as it is.
#[derive(Clone)]
pub struct Work {
    pub opened: Rc<Document>,
    pub latest: Rc<Document>,
}

#[derive(Clone)]
struct Snapshot {
    document: Rc<Document>,
    work: usize,
    /// How many of its rates a change of the parameters has replaced since.
    rates_replaced: usize,
}

/// A document with its past and future. Snapshots share their variables, so keeping many is cheap.
pub struct Editor {
    present: Snapshot,
    past: VecDeque<Snapshot>,
    future: Vec<Snapshot>,
    works: Vec<Work>,
    /// The gesture that made the present. Until it is over, the future is kept in case it comes to nothing.
    open: Option<Gesture>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        let document = Rc::new(arrange::complete(document));
        let works = vec![Work { opened: document.clone(), latest: document.clone() }];
        Self {
            present: Snapshot { document, work: 0, rates_replaced: 0 },
            past: VecDeque::new(),
            future: Vec::new(),
            works,
            open: None,
        }
    }

    pub fn document(&self) -> &Rc<Document> {
        &self.present.document
    }

    /// The pieces of work, in the order in which they were opened.
    pub fn works(&self) -> &[Work] {
        &self.works
    }

    /// Which of the works the document belongs to. Undo can lead back to an earlier one.
    pub fn present_work(&self) -> usize {
        self.present.work
    }

    /// A refused action changes nothing. An action replaces the earlier ones of its gesture, so a drag that strays
    /// and comes back leaves no trace.
    pub fn apply(&mut self, action: Action, gesture: Gesture) -> Result<(), EditError> {
        let start = self.past.back().filter(|_| self.open == Some(gesture)).unwrap_or(&self.present);
        let opens_another = matches!(action, Action::Replace(_));
        let sets_parameters = matches!(action, Action::SetParameters(_));
        let document = Rc::new(action.applied_to(&start.document)?);
        self.cancel(gesture);
        if document != self.present.document {
            self.close_gesture();
            let work = if opens_another { self.works.len() } else { self.present.work };
            if opens_another {
                self.works.push(Work { opened: document.clone(), latest: document.clone() });
            }
            let mut earlier = self.go_to(Snapshot { document, work, rates_replaced: 0 });
            let variables =
                earlier.document.scenario.variables().iter().filter(|own| sets_parameters && own.has_formulas());
            earlier.rates_replaced = variables.map(|variable| variable.rate_count()).sum();
            self.past.push_back(earlier);
            self.open = Some(gesture);
            self.forget_the_distant_past();
        }
        Ok(())
    }

    /// Returns the snapshot that was left.
    fn go_to(&mut self, snapshot: Snapshot) -> Snapshot {
        self.works[snapshot.work].latest = snapshot.document.clone();
        std::mem::replace(&mut self.present, snapshot)
    }

    fn forget_the_distant_past(&mut self) {
        let observations = |snapshot: &Snapshot| snapshot.document.scenario.evidence().len();
        while self.past.len() > MAX_UNDO_STEPS
            || self.past.iter().map(observations).sum::<usize>() > MAX_OBSERVATIONS_KEPT
            || (self.past.len() > 1 && self.past.iter().map(|step| step.rates_replaced).sum::<usize>() > MAX_RATES_KEPT)
        {
            self.past.pop_front();
        }
    }

    /// Takes back whatever the gesture has done.
    pub fn cancel(&mut self, gesture: Gesture) {
        if self.open.take_if(|open| *open == gesture).is_some() {
            let start = self.past.pop_back().expect("an open gesture has a start");
            self.go_to(start);
        }
    }

    fn close_gesture(&mut self) {
        if self.open.take().is_some() {
            self.future.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        self.open.is_none() && !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.close_gesture();
        if let Some(earlier) = self.past.pop_back() {
            let later = self.go_to(earlier);
            self.future.push(later);
        }
    }

    /// Goes back to the latest document that is wanted, if any is, and forgets the steps since. Their works stay.
    pub fn return_to(&mut self, is_wanted: impl Fn(&Document) -> bool) -> bool {
        let Some(place) = self.past.iter().rposition(|step| is_wanted(&step.document)) else { return false };
        self.go_to(self.past[place].clone());
        self.past.truncate(place);
        self.future = Vec::new();
        self.open = None;
        true
    }

    /// Takes up a work where it was left, as a step that can be undone.
    pub fn resume(&mut self, work: usize) {
        let left = self.go_to(Snapshot { document: self.works[work].latest.clone(), work, rates_replaced: 0 });
        self.past.push_back(left);
        self.future.clear();
        self.open = None;
        self.forget_the_distant_past();
    }

    pub fn redo(&mut self) {
        self.close_gesture();
        if let Some(later) = self.future.pop() {
            let earlier = self.go_to(later);
            self.past.push_back(earlier);
        }
    }
}
