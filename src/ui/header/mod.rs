//! The top of the page: title, examples, files, undo, and a line of advice.

mod gallery;
mod notices;
mod theme;

use gallery::Gallery;
pub use notices::{Hint, NoticeBar};
use theme::ThemeButton;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::store::{Notice, Panel, Store, use_store};
use super::widgets::{Field, Icon, Popover, icon, icon_button};
use crate::editor::{self, Action};
use crate::formats::Loaded;
use crate::model::limits;
use crate::web::files;

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub title: AttrValue,
    pub can_undo: bool,
    pub can_redo: bool,
    #[prop_or_default]
    pub export: Html,
}

#[component]
pub fn Header(props: &HeaderProps) -> Html {
    let store = use_store();
    let picker = use_node_ref();
    let pick_file = {
        let picker = picker.clone();
        Callback::from(move |_| picker.cast::<HtmlInputElement>().into_iter().for_each(|picker| picker.click()))
    };
    let start_blank = store.on(|store, _| {
        store.open(editor::gallery::blank());
        store.update(|state| state.panel = Panel::Curves);
    });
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
                content={|close| html! { <Gallery {close} /> }}
            />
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
                <input ref={picker} type="file" hidden=true onchange={store.on(open)} />
            </div>
        </header>
    }
}

fn logo() -> Html {
    Html::from_html_unchecked(include_str!("../../../www/icon.svg").trim_end().into())
}

fn save(store: &Store) {
    let text = store.file_text();
    if files::save(&store.document().scenario.parts().title, &text).is_err() {
        store.report("The file was not saved", "This browser does not allow a download here.".into());
    } else if let Err(cause) = limits::check_file(text.len()) {
        store.report("The saved file is too large to open again", cause);
    }
}

fn open(store: &Store, event: Event) {
    let picker: HtmlInputElement = event.target_unchecked_into();
    let Some(file) = picker.files().and_then(|files| files.get(0)) else { return };
    // Otherwise the same file, once mended, could not be picked again.
    picker.set_value("");
    let store = store.clone();
    wasm_bindgen_futures::spawn_local(async move {
        match files::open(&file).await {
            Ok(Loaded { document, warnings }) => {
                store.open(document);
                let heading = format!("{} was opened, with warnings", file.name());
                let notice = (!warnings.is_empty()).then_some(Notice { is_error: false, heading, lines: warnings });
                store.update(|state| state.notice = notice);
            }
            Err(cause) => store.report(&format!("{} was not opened, and your work is as it was", file.name()), cause),
        }
    });
}
