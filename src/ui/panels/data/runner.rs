//! Drives a fit or a search, whichever tab is showing, and guards a data set that would go with the tab.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use gloo_timers::callback::Timeout;
use yew::prelude::*;

use super::change;
use crate::app::data::Table;
use crate::app::data::queries::{DataQuery, DataResult};
use crate::app::data::task::Task;
use crate::app::shared::Shared;
use crate::app::state::Notice;
use crate::formats::Document;
use crate::learning::fit::FitEvent;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::hooks::workers::{Redraw, use_workers};
use crate::web::dom::{prefers_reduced_motion, window};
use crate::web::storage::Slot;
use crate::wording::counted;

/// A fit is often over at once, so its steps are shown at a pace that the eye can follow.
const STEP_MS: u32 = 110;
/// Steps are skipped where more than so many wait to be shown.
const MAX_WAITING: usize = 16;

#[derive(Clone, PartialEq, Properties)]
pub struct DataRunnerProps {
    pub table: Shared<Table>,
    pub task: Option<Shared<Task>>,
    pub document: Shared<Document>,
}

#[component]
pub fn DataRunner(DataRunnerProps { table, task, document }: &DataRunnerProps) -> Html {
    let is_embed = use_store().state().is_embed();
    use_effect_with(table.clone(), move |table| {
        if !is_embed {
            Slot::DataName.write(&table.name);
        }
        let options = EventListenerOptions::enable_prevent_default();
        let ask_first = || EventListener::new_with_options(&window(), "beforeunload", options, Event::prevent_default);
        let guard = table.is_only_copy().then(ask_first);
        move || {
            drop(guard);
            if !is_embed {
                Slot::DataName.write("");
            }
        }
    });
    html! {
        if let Some(task) = task { <Running key={Rc::as_ptr(&task.0) as usize} task={task.clone()} document={document.clone()} /> }
    }
}

#[derive(PartialEq, Properties)]
struct RunningProps {
    task: Shared<Task>,
    document: Shared<Document>,
}

/// How far the showing of a task's results has come.
struct Playback {
    shown: Cell<usize>,
    /// The document as the task last left it. Any other has been edited since, which ends the task.
    document: RefCell<Shared<Document>>,
    /// Set until the next result may be shown.
    pause: RefCell<Option<Timeout>>,
}

#[component]
fn Running(RunningProps { task, document }: &RunningProps) -> Html {
    let store = use_store();
    let redraw = use_force_update();
    let playback =
        use_memo((), |()| Playback { shown: 0.into(), document: document.clone().into(), pause: None.into() });
    let latest = use_workers::<DataQuery>(Redraw::AtOnce).latest(&task.request);
    let task = task.clone();
    use_effect(move || {
        if store.state().data.as_ref().is_none_or(|data| data.task.as_ref() != Some(&task)) {
            return;
        }
        if *playback.document.borrow() != store.document() {
            return interrupt(&store);
        }
        if let Some(failure) = latest.failure() {
            return change(&store, |data| data.failure = data.task.take().map(|task| (task, failure.clone())));
        }
        let percent_done = latest.progress().map_or(0, |share| (100.0 * share) as u8);
        if store.state().data.as_ref().is_some_and(|data| data.percent_done != percent_done) {
            change(&store, |data| data.percent_done = percent_done);
        }
        let results = Vec::from_iter(latest.curves.iter().flat_map(|own| own.values()).flatten());
        let waiting = results.len() - playback.shown.get();
        if waiting == 0 || playback.pause.borrow().is_some() {
            return;
        }
        let skipped = if playback.shown.get() == 0 {
            0
        } else if prefers_reduced_motion() {
            waiting - 1
        } else {
            waiting / MAX_WAITING
        };
        let next = playback.shown.get() + skipped;
        playback.shown.set(next + 1);
        let waker = Rc::downgrade(&playback);
        playback.pause.replace(Some(Timeout::new(STEP_MS, move || {
            let Some(playback) = waker.upgrade() else { return };
            playback.pause.take();
            redraw.force_update();
        })));
        store.update(|state| {
            task.apply(state, results[next]);
            playback.document.replace(Shared(state.editor.document().clone()));
        });
        match &**results[next] {
            DataResult::Fit(FitEvent::End(fitted)) => {
                store.announce(&format!("The log-likelihood is now {:.2}.", fitted.log_likelihood))
            }
            DataResult::Search(_, arcs, _) => {
                store.announce(&format!("The search found {}.", counted(arcs.len(), "arc")))
            }
            _ => {}
        }
    });
    html! { <span aria-busy="true" /> }
}

fn interrupt(store: &Store) {
    change(store, |data| data.task = None);
    let lines = vec!["The model was changed while it ran.".into()];
    store.update(|state| {
        state.notice = Some(Notice { is_error: false, heading: "Learning from the data has stopped".into(), lines })
    });
}
