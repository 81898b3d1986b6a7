//! Borrowing the playground for a lesson, and giving it back.

use std::rc::Rc;

use yew::prelude::*;

use crate::app::data::{DataState, Table};
use crate::app::state::{Detail, Panel, ShownPicture, State};
use crate::editor::embedding::Embedding;
use crate::editor::{Action, Gesture, gallery};
use crate::formats::Document;
use crate::hood::HoodView;
use crate::lessons::{Results, is_from_a_lesson};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::panels::data;

/// The playground as it was before the first step.
pub struct Loan {
    pub embedding: Embedding,
    document: Rc<Document>,
    panel: Panel,
    hood_view: HoodView,
    playhead: f64,
    inspected: usize,
    data: Option<DataState>,
}

/// `None` while no step is showing.
#[hook]
pub fn use_loan(is_borrowed: bool) -> Option<Rc<Loan>> {
    let store = use_store();
    let loan = use_memo(is_borrowed, |_| is_borrowed.then(|| Rc::new(Loan::take(&store))));
    let due = (*loan).clone();
    use_effect_with(is_borrowed, move |_| {
        move || {
            if let Some(loan) = &due {
                loan.give_back(&store);
            }
        }
    });
    (*loan).clone()
}

impl Loan {
    fn take(store: &Store) -> Self {
        let state = store.state();
        let embedding = state.embedding.clone();
        let document = state.editor.document().clone();
        Self {
            embedding,
            document,
            panel: state.panel,
            hood_view: state.hood_view,
            playhead: state.playhead,
            inspected: state.inspected,
            data: state.data.clone(),
        }
    }

    /// Whatever the student has opened in the meantime stays. What they made of a step is kept as earlier work.
    fn give_back(&self, store: &Store) {
        store.update(|state| state.embedding = self.embedding.clone());
        let own_table = self.data.as_ref().map(|data| &data.table);
        if has_cohort(store) && !own_table.is_some_and(|table| table.is_example()) {
            // A step has put the student's data set aside for the cohort.
            store.update(|state| {
                let place = state.closed_data.iter().position(|closed| Some(&closed.table) == own_table);
                state.data = place.map(|place| state.closed_data.remove(place));
            });
        }
        if !is_from_a_lesson(&store.document()) || store.state().is_embed() {
            return;
        }
        if is_from_a_lesson(&self.document) {
            // After a reload in the middle of a lesson, the student's work is the latest that no step gave them.
            let earlier = store.autosaves().earlier(&store.state().editor);
            match earlier.iter().find(|kept| kept.document.as_ref().is_ok_and(|other| !is_from_a_lesson(other))) {
                // This way it goes on in its own autosave.
                Some(kept) => kept.open(store),
                None => store.open(gallery::opening()),
            }
        } else {
            store.update(|state| {
                // Undo then leads into the student's own edits, and not through the steps.
                if !state.editor.return_to(|document| !is_from_a_lesson(document)) {
                    _ = state.editor.apply(Action::Replace(Document::clone(&self.document).into()), Gesture::begin());
                }
                state.start_afresh();
            });
        }
        if Rc::ptr_eq(&store.document().0, &self.document) {
            store.update(|state| (state.playhead, state.inspected) = (self.playhead, self.inspected));
        }
        store.update(|state| (state.panel, state.hood_view) = (self.panel, self.hood_view));
    }
}

pub fn open(store: &Store, document: &Rc<Document>) {
    if !store.state().is_embed() {
        return store.open(Document::clone(document));
    }
    // An embed's Reset then brings back the step.
    store.update(|state| {
        state.original = Some(document.clone());
        state.embedding.methods = None;
        state.embedding.autoplay = false;
    });
    store.reset();
}

/// Shows the step's picture in the playground, for as long as the step is.
#[hook]
pub fn use_picture(picture: Option<ShownPicture>) {
    let store = use_store();
    let leaving = store.clone();
    use_effect_with(picture, move |picture| store.update(|state| state.picture = picture.clone()));
    use_effect_with((), |()| move || leaving.update(|state| state.picture = None));
}

fn has_cohort(store: &Store) -> bool {
    store.state().data.as_ref().is_some_and(|data| data.table.is_example())
}

/// The view that [`show`] would need to bring back what is on the screen.
pub fn shown(state: &State) -> Results {
    match state.panel {
        Panel::Curves => Results::Curves,
        Panel::Evidence => Results::Evidence,
        Panel::Subjects => Results::Cohort,
        Panel::Settings => Results::Settings,
        Panel::Compare => Results::Compare,
        Panel::Ask if state.detail == Some(Detail::Summaries) => Results::Questions,
        Panel::Ask => Results::Ask,
        Panel::Bounds => Results::Bounds,
        Panel::Hood => Results::Hood(state.hood_view),
    }
}

pub fn show(store: &Store, results: Results) {
    if results == Results::Cohort && !has_cohort(store) {
        data::open(store, Table::of_example());
    }
    store.update(|state| {
        state.panel = match results {
            Results::Curves => Panel::Curves,
            Results::Evidence => Panel::Evidence,
            Results::Cohort => Panel::Subjects,
            Results::Settings => Panel::Settings,
            Results::Compare => Panel::Compare,
            Results::Ask | Results::Questions => {
                state.detail = (results == Results::Questions).then_some(Detail::Summaries);
                Panel::Ask
            }
            Results::Bounds => Panel::Bounds,
            Results::Hood(hood_view) => {
                state.hood_view = hood_view;
                Panel::Hood
            }
        }
    });
}
