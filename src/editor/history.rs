use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Action, arrange};
use crate::formats::Document;

const MOST_UNDO_STEPS: usize = 1000;

/// Names a drag, or a spell of typing in one field. All the edits of one gesture are one undo step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gesture(u32);

impl Gesture {
    pub fn begin() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A document with its past and future. Snapshots share their variables, so keeping many is cheap.
pub struct Editor {
    present: Rc<Document>,
    past: VecDeque<Rc<Document>>,
    future: Vec<Rc<Document>>,
    /// The gesture that made the present. Until it is over, the future is kept in case it comes to nothing.
    open: Option<Gesture>,
}

impl Editor {
    pub fn new(document: Document) -> Self {
        Self { present: Rc::new(arrange::complete(document)), past: VecDeque::new(), future: Vec::new(), open: None }
    }

    pub fn document(&self) -> &Rc<Document> {
        &self.present
    }

    /// A refused action changes nothing. An action replaces the earlier ones of its gesture, so a drag that strays
    /// and comes back leaves no trace.
    pub fn apply(&mut self, action: Action, gesture: Gesture) -> Result<(), String> {
        let start = self.past.back().filter(|_| self.open == Some(gesture)).unwrap_or(&self.present);
        let edited = action.applied_to(start)?;
        self.cancel(gesture);
        if edited != *self.present {
            self.close_gesture();
            self.past.push_back(std::mem::replace(&mut self.present, Rc::new(edited)));
            self.open = Some(gesture);
            if self.past.len() > MOST_UNDO_STEPS {
                self.past.pop_front();
            }
        }
        Ok(())
    }

    /// Takes back whatever the gesture has done.
    pub fn cancel(&mut self, gesture: Gesture) {
        if self.open.take_if(|open| *open == gesture).is_some() {
            self.present = self.past.pop_back().expect("an open gesture has a start");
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
            self.future.push(std::mem::replace(&mut self.present, earlier));
        }
    }

    pub fn redo(&mut self) {
        self.close_gesture();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.present, later));
        }
    }
}
