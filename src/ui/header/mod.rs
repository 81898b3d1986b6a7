//! The top of the page: title, examples, files, undo, and a line of advice.

mod earlier;
mod gallery;
mod notices;
mod theme;

pub use gallery::Gallery;
use gallery::GalleryProps;
pub use notices::{Hint, NoticeBar, notice};
use theme::ThemeButton;
use yew::prelude::*;

use super::import::use_file_picker;
use super::later;
use super::store::{Panel, Store, use_store};
use super::widgets::{Field, Icon, Popover, icon, icon_button};
use crate::editor::{self, Action};
use crate::model::limits;
use crate::web::files;

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub title: AttrValue,
    pub can_undo: bool,
    pub can_redo: bool,
    pub shows_lessons: bool,
    pub export: Html,
}

#[component]
pub fn Header(props: &HeaderProps) -> Html {
    let store = use_store();
    let (pick_file, picker) = use_file_picker();
    let start_blank = store.on(|store, _| {
        store.open(editor::gallery::blank());
        store.update(|state| state.panel = Panel::Curves);
    });
    let toggle_lessons =
        store.on(|store, _| store.update(|state| state.lesson = state.lesson.is_none().then(AttrValue::default)));
    let labelled = |picture: Icon, label: &'static str, onclick: Callback<MouseEvent>| {
        html! {
            <button aria-label={label} title={label} {onclick}>
                { icon(picture) }
                <span class="wide-only">{ label }</span>
            </button>
        }
    };
    let undo = props.can_undo.then(|| store.on(|store, _| store.update(|state| state.editor.undo())));
    let redo = props.can_redo.then(|| store.on(|store, _| store.update(|state| state.editor.redo())));
    html! {
        <header>
            <h1>{ logo() }<span>{ "CTBN " }<span class="light">{ "Playground" }</span></span></h1>
            <Popover
                class="examples"
                label="Examples"
                button={html! { <>{icon(Icon::Gallery)}{"Examples"}{icon(Icon::Down)}</> }}
                content={|close| later::show(|views| views.gallery, GalleryProps { close })}
            />
            <button class="open-lessons" aria-expanded={props.shows_lessons.to_string()} onclick={toggle_lessons}>
                { icon(Icon::Book) }
                { "Lessons" }
            </button>
            <Field
                class="title quiet"
                label="Title"
                placeholder="Untitled"
                text={&props.title}
                submit={store.submit(|title| Ok(Action::SetTitle(title)))}
            />
            <div class="commands">
                { icon_button(Icon::Undo, "Undo", undo) }
                { icon_button(Icon::Redo, "Redo", redo) }
                <span class="divider" />
                { labelled(Icon::Blank, "New", start_blank) }
                { labelled(Icon::Open, "Open", pick_file) }
                { labelled(Icon::Save, "Save", store.on(|store, _| save(store))) }
                { props.export.clone() }
                <span class="divider" />
                <ThemeButton />
                { picker }
            </div>
        </header>
    }
}

fn logo() -> Html {
    Html::from_html_unchecked(include_str!("../../../www/icon.svg").trim_end().into())
}

pub fn save(store: &Store) {
    let text = store.file_text();
    if files::save(&store.document().scenario.parts().title, &text).is_err() {
        store.report("The file was not saved", "This browser does not allow a download here.".into());
    } else if let Err(cause) = limits::check_file(text.len()) {
        store.report("The saved file is too large to open again", cause);
    }
}
