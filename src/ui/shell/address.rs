//! The full page's address leads to what is open, and the browser's Back and Forward move between what was.

use std::cell::RefCell;

use gloo_timers::callback::Timeout;
use js_sys::Math;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::lazy_views;
use crate::app::state::State;
use crate::editor::gallery;
use crate::formats::write_document;
use crate::lessons::{is_from_a_lesson, place};
use crate::split::{Module, deferred};
use crate::ui::hooks::store::Store;
use crate::web::dom::window;
use crate::web::lazy;
use crate::web::storage::Slot;

/// When the lessons close, their scenario shows until the student's own is back. It must get no entry of the history.
const PAUSE_MS: u32 = 100;
/// A larger model is slow to pack, and its address would be of no use to copy.
const MAX_RATES: usize = 20_000;
/// Browsers keep about fifty entries of history for a tab.
const MAX_NOTED: usize = 100;

thread_local! {
    /// Tells this load's entries of the history from those of the loads before it.
    static VISIT: u32 = (Math::random() * 1e9) as u32;
    /// The address at which each of the editor's works was opened.
    static ADDRESSES: RefCell<Vec<(usize, String)>> = const { RefCell::new(Vec::new()) };
}

/// What an entry of the history stands for: the visit, and a work's number or a place in the lessons.
fn label(state: &State) -> String {
    let shown = match state.lesson.as_deref() {
        // A draft's steps come and go as it is typed.
        Some(own) if place::is_draft(own) => format!("lesson={}", place::split(own).0),
        Some(own) => format!("lesson={own}"),
        None => state.editor.present_work().to_string(),
    };
    format!("{} {shown}", VISIT.with(|visit| *visit))
}

fn entry_label() -> Option<String> {
    window().history().ok()?.state().ok()?.as_string()
}

fn href() -> String {
    window().location().href().unwrap_or_default()
}

/// Notes which stored work each entry of the history stands for, so that Back finds the edits after a reload too.
pub fn note_works(store: &Store) {
    let visit = format!("{} ", VISIT.with(|visit| *visit));
    let keys = store.autosaves().keys(&store.state().editor);
    let own = keys.iter().enumerate().filter_map(|(work, key)| Some(format!("{visit}{work}={}", key.as_ref()?)));
    let noted = Slot::History.read().unwrap_or_default();
    let lines = own.chain(noted.lines().map(String::from)).fold(Vec::new(), |mut lines, line| {
        lines.extend((lines.len() < MAX_NOTED && !lines.contains(&line)).then_some(line));
        lines
    });
    Slot::History.write(&lines.join("\n"));
}

/// Shows the work that the present entry of the history stands for, as it was left. Returns whether there is one.
pub fn return_to_work(store: &Store) -> bool {
    entry_label().is_some_and(|label| deferred(|| return_to(store, &label)))
}

fn return_to(store: &Store, label: &str) -> bool {
    let noted = Slot::History.read().unwrap_or_default();
    let key = noted.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix('='));
    let keys = store.autosaves().keys(&store.state().editor);
    let of_this_visit =
        label.strip_prefix(&format!("{} ", VISIT.with(|visit| *visit))).and_then(|work| work.parse().ok());
    if let Some(work) = of_this_visit.or_else(|| keys.iter().position(|own| own.is_some() && own.as_deref() == key)) {
        store.update(|state| state.resume(work));
    } else if let Some(kept) = key.and_then(|key| {
        let earlier = store.autosaves().earlier(&store.state().editor);
        earlier.into_iter().find(|kept| kept.document.is_ok() && kept.is_stored_at(key))
    }) {
        kept.open(store);
    } else {
        return false;
    }
    store.update(|state| state.lesson = None);
    remember(store);
    adopt(store);
    true
}

/// Makes the present entry of the history stand for what the page shows.
pub fn adopt(store: &Store) {
    // A sandbox forbids this, and so does Safari if it happens often.
    _ = window().history().and_then(|history| history.replace_state(&label(&store.state()).into(), ""));
}

/// Notes that the present address leads to the present work.
pub fn remember(store: &Store) {
    let work = store.state().editor.present_work();
    ADDRESSES.with_borrow_mut(|all| {
        all.retain(|(other, _)| *other != work);
        all.push((work, href()));
    });
}

#[hook]
pub fn use_address(store: &Store) {
    let wanted = (!store.state().is_embed()).then(|| label(&store.state()));
    let store = store.clone();
    use_effect_with(wanted, move |wanted| {
        let may_be_passing = store.state().lesson.is_none() && is_from_a_lesson(&store.document());
        let is_new = |wanted: &String| entry_label().as_ref() != Some(wanted);
        let mut write =
            wanted.clone().filter(is_new).map(|wanted| move || deferred(|| spawn_local(push(store, wanted))));
        let timer = write.take_if(|_| may_be_passing).map(|write| Timeout::new(PAUSE_MS, write));
        if let Some(write) = write {
            write();
        }
        move || drop(timer)
    });
}

async fn push(store: Store, wanted: String) {
    if entry_label().as_ref() == Some(&wanted) {
        return;
    }
    let page = store.host().surroundings.address();
    let lesson = wanted.split_once(' ').map(|(_, shown)| shown).filter(|shown| shown.starts_with("lesson="));
    let address = match lesson {
        Some(fragment) => format!("{page}#{fragment}"),
        None => address_of_work(&store, page).await,
    };
    if label(&store.state()) == wanted {
        let history = window().history();
        let pushed =
            history.and_then(|history| history.push_state_with_url(&JsValue::from(&wanted), "", Some(&address)));
        if pushed.is_ok() && lesson.is_none() {
            remember(&store);
        }
    }
}

async fn address_of_work(store: &Store, page: String) -> String {
    let work = store.state().editor.present_work();
    let known = ADDRESSES.with_borrow(|all| all.iter().find(|(other, _)| *other == work).cloned());
    if let Some((_, address)) = known {
        return address;
    }
    let opened = store.state().editor.works()[work].opened.clone();
    let rates: usize = opened.scenario.variables().iter().map(|variable| variable.rate_count()).sum();
    // The bare address leads to the latest work, which serves a new model better than a link to nothing.
    if opened.scenario.variables().is_empty() || rates + opened.scenario.evidence().len() > MAX_RATES {
        return page;
    } else if let Some(name) = gallery::name_of(&opened) {
        return format!("{page}#example={name}");
    }
    let packed = lazy::load(Module::Views).await.ok().and_then(|()| lazy_views::pack_link(&write_document(&opened)));
    packed.map_or(page.clone(), |packed| format!("{page}#{packed}"))
}
