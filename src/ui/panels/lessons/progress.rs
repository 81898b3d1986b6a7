//! The student's record, which the browser or a course's gradebook keeps, and what the course page is told of it.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use gloo_events::EventListener;
use js_sys::Math;
use serde::Serialize;
use yew::prelude::*;

use crate::lessons::{Lesson, Record, Step};
use crate::ui::hooks::store::{Store, use_store};
use crate::web::dom::window;
use crate::web::message::to_js;
use crate::web::scorm::Gradebook;
use crate::web::storage::Slot;

pub struct Progress {
    record: RefCell<Record>,
    gradebook: Option<Gradebook>,
    /// Whether a package's score is failing to reach the gradebook.
    is_unreported: Cell<bool>,
    /// For a student who has none on record.
    fresh_seed: u32,
    redraw: UseForceUpdateHandle,
}

/// The detail of the event `solved`, as `ctbn.d.ts` declares it.
#[derive(Serialize)]
struct Solved<'a> {
    lesson: &'a str,
    step: &'a str,
    shown: bool,
    done: usize,
    steps: usize,
    right: usize,
    questions: usize,
}

fn stored() -> Record {
    Record::read(&Slot::Solved.read().unwrap_or_default())
}

#[hook]
pub fn use_progress() -> Rc<Progress> {
    let is_scorm = use_store().host().is_scorm;
    let redraw = use_force_update();
    let progress = use_memo((), |()| {
        let gradebook = is_scorm.then(Gradebook::connect).flatten();
        Progress {
            record: gradebook.as_ref().map_or_else(stored, Gradebook::record).into(),
            is_unreported: Cell::new(is_scorm && gradebook.is_none()),
            gradebook,
            fresh_seed: (Math::random() * f64::from(u32::MAX)) as u32,
            redraw,
        }
    });
    let own = progress.clone();
    use_memo((), move |()| {
        ["pagehide", "pageshow"].map(|name| {
            let own = own.clone();
            EventListener::new(&window(), name, move |_| match &own.gradebook {
                Some(gradebook) if name == "pagehide" => gradebook.finish(),
                // The browser has brought back a page whose sitting is over.
                Some(gradebook) if gradebook.is_finished() => _ = window().location().reload(),
                _ => {}
            })
        })
    });
    progress
}

impl Progress {
    pub fn record(&self) -> Ref<'_, Record> {
        self.record.borrow()
    }

    pub fn seed(&self) -> u32 {
        self.record().seed().unwrap_or(self.fresh_seed)
    }

    pub fn is_unreported(&self) -> bool {
        self.is_unreported.get()
    }

    /// Changes the record while the student is in `lesson`.
    pub fn change(&self, name: &str, lesson: &Lesson, change: &dyn Fn(&mut Record)) {
        let seed = self.seed();
        let apply = |record: &mut Record| {
            change(record);
            if lesson.draws {
                record.offer_seed(seed);
            }
        };
        apply(&mut self.record.borrow_mut());
        if let Some(gradebook) = &self.gradebook {
            self.is_unreported.set(!gradebook.save(&self.record(), self.record().score(name, lesson)));
        } else {
            // Another tab may have added to it since it was read.
            let mut latest = stored();
            apply(&mut latest);
            Slot::Solved.write(&latest.to_string());
        }
        self.redraw.force_update();
    }

    pub fn solve(&self, store: &Store, name: &str, lesson: &Lesson, step: &Step, was_shown: bool) {
        self.change(name, lesson, &|record| record.mark(name, step, was_shown));
        let score = self.record().score(name, lesson);
        let solved = Solved {
            lesson: &lesson.title,
            step: &step.slug,
            shown: was_shown,
            done: score.done,
            steps: score.steps,
            right: score.right,
            questions: score.questions,
        };
        store.host().surroundings.notify("solved", &to_js(&solved));
    }
}
