//! The part of the gallery that lists the user's own work.

use js_sys::Date;
use wasm_bindgen::JsValue;
use yew::prelude::*;

use super::gallery::{GalleryProps, card};
use crate::lessons::is_from_a_lesson;
use crate::ui::hooks::autosave::download_damaged;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Icon, icon, icon_button};
use crate::web::autosaves::KeptWork;

#[component]
pub fn EarlierWork(GalleryProps { close }: &GalleryProps) -> Html {
    let store = use_store();
    let deletions = use_state(|| 0_usize);
    let doomed = use_state(|| None);
    let earlier = use_memo(*deletions, |_| store.autosaves().earlier(&store.state().editor));
    let entry = |(index, kept): (usize, &KeptWork)| {
        let chosen = kept.clone();
        let deleted = kept.clone();
        let close = close.clone();
        let deletions = deletions.clone();
        let ask = doomed.setter();
        let forget = doomed.setter();
        // Nothing brings a deleted work back, so it takes two presses.
        let press = store.on(move |store, is_sure: bool| {
            ask.set((!is_sure).then_some(index));
            if is_sure {
                deleted.delete(store);
                deletions.set(*deletions + 1);
            }
        });
        let footer = html! {
            <div class="parameters kept">
                <span>{ when(kept) }</span>
                if *doomed == Some(index) {
                    <button class="danger" onclick={press.reform(|_| true)}>{ "Delete for good" }</button>
                    <button onclick={move |_| forget.set(None)}>{ "Keep" }</button>
                } else {
                    { icon_button(Icon::Trash, "Delete this work", press.reform(|_| false)) }
                }
            </div>
        };
        match kept.document.clone() {
            Ok(document) => {
                let open = store.on(move |store, _| {
                    close.emit(());
                    chosen.open(store);
                });
                card(&document, open, footer)
            }
            Err(text) => html! {
                <div class="example">
                    <span class="thumbnail damaged">{ icon(Icon::Warning) }</span>
                    <button onclick={store.on(move |store, _| download_damaged(store, &text))}>
                        { "Download a damaged autosave" }
                    </button>
                    <p>{ "It could not be read. A text editor may be able to mend it." }</p>
                    { footer }
                </div>
            },
        }
    };
    let is_attempt = |(_, kept): &(usize, &KeptWork)| kept.document.as_deref().is_ok_and(is_from_a_lesson);
    let (attempts, own): (Vec<_>, Vec<_>) = earlier.iter().enumerate().partition(is_attempt);
    html! {
        <>
            if !own.is_empty() {
                <h2>{ "Your earlier work, kept in this browser" }</h2>
                <section aria-label="Earlier work">{ for own.into_iter().map(entry) }</section>
            }
            if !attempts.is_empty() {
                <details class="attempts">
                    <summary>{ format!("What you tried in the lessons ({})", attempts.len()) }</summary>
                    <section aria-label="Lesson attempts">{ for attempts.into_iter().map(entry) }</section>
                </details>
            }
        </>
    }
}

fn when(kept: &KeptWork) -> String {
    match kept.saved_at {
        _ if !kept.is_stored => "Kept only while this tab is open".into(),
        Some(time) => {
            let date = Date::new(&JsValue::from(time));
            format!("{}, {}:{:02}", String::from(date.to_date_string()), date.get_hours(), date.get_minutes())
        }
        None => String::new(),
    }
}
