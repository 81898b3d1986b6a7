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
use crate::formats::{fingerprint, write_document};
use crate::lessons::place;
use crate::ui::hooks::store::Store;
use crate::web::dom::window;
use crate::web::storage::Slot;

/// One gesture may take several drawings, and must make one entry of the history.
const PAUSE_MS: u32 = 100;
/// A larger model is slow to pack, and its address would be of no use to copy.
const MAX_RATES: usize = 20_000;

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

/// The work that the present entry of the history stands for, if this visit made it.
pub fn work_of_entry() -> Option<usize> {
    entry_label()?.strip_prefix(&format!("{} ", VISIT.with(|visit| *visit)))?.parse().ok()
}

/// Whether the page was reloaded on the address of the tab's work, whose edits then count for more than the link.
pub fn is_reloaded() -> bool {
    let has_work = Slot::Tab.read().is_some_and(|work| !work.is_empty());
    has_work && entry_label().is_some() && Slot::Address.read() == Some(fingerprint(href().as_bytes()))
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
    Slot::Address.write(&fingerprint(href().as_bytes()));
}

#[hook]
pub fn use_address(store: &Store) {
    let wanted = (!store.state().is_embed()).then(|| label(&store.state()));
    let store = store.clone();
    use_effect_with(wanted, move |wanted| {
        let timer = wanted.clone().map(|wanted| Timeout::new(PAUSE_MS, || spawn_local(push(store, wanted))));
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
    if rates + opened.scenario.evidence().len() > MAX_RATES {
        return page;
    } else if let Some(name) = gallery::name_of(&opened) {
        return format!("{page}#example={name}");
    }
    let packed = lazy_views::load().await.ok().and_then(|views| (views.link)(&write_document(&opened)).ok());
    packed.map_or(page.clone(), |packed| format!("{page}#{packed}"))
}
