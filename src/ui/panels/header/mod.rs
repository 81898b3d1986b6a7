//! The top of the page: title, examples, files, undo, and a line of advice.

mod about;
mod earlier;
mod gallery;
mod notices;
mod options;
mod theme;

use std::rc::Rc;

pub use about::About;
pub use gallery::Gallery;
use gallery::GalleryProps;
pub use notices::{Hint, NoticeBar, notice};
pub use options::Options;
use options::OptionsProps;
use theme::ThemeButton;
use yew::prelude::*;

use super::import::use_file_picker;
use super::{export, share};
use crate::app::state::Panel;
use crate::editor::{self, Action};
use crate::ui::hooks::autosave::save;
use crate::ui::hooks::shortcuts::undo_or_redo;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Field, Icon, Popover, icon, icon_button, lazy};

#[derive(PartialEq, Properties)]
pub struct HeaderProps {
    pub title: AttrValue,
    pub can_undo: bool,
    pub can_redo: bool,
    /// The place in the lessons, if they are open.
    pub lesson: Option<Rc<str>>,
}

#[component]
pub fn Header(&HeaderProps { ref title, can_undo, can_redo, ref lesson }: &HeaderProps) -> Html {
    html! {
        <header>
            <Masthead {title} shows_lessons={lesson.is_some()} />
            <div class="commands">
                <Commands {can_undo} {can_redo} />
                { export::button() }
                { share::button(lesson.clone()) }
                <Display />
            </div>
        </header>
    }
}

#[derive(PartialEq, Properties)]
struct MastheadProps {
    title: AttrValue,
    shows_lessons: bool,
}

#[component]
fn Masthead(props: &MastheadProps) -> Html {
    let store = use_store();
    let toggle_lessons =
        store.on(|store, _| store.update(|state| state.lesson = state.lesson.is_none().then(|| "".into())));
    html! {
        <>
            <h1>{ logo() }<span>{ "CTBN " }<span class="light">{ "Playground" }</span></span></h1>
            <p class="tagline">{ "Markov chains and continuous-time Bayesian networks" }</p>
            <Popover
                class="examples"
                label="Examples"
                button={html! { <>{icon(Icon::Gallery)}{"Examples"}{icon(Icon::Down)}</> }}
                content={|close| lazy::show::<Gallery>(GalleryProps { close })}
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
        </>
    }
}

#[derive(PartialEq, Properties)]
struct CommandsProps {
    can_undo: bool,
    can_redo: bool,
}

#[component]
fn Commands(props: &CommandsProps) -> Html {
    let store = use_store();
    let (pick_file, picker) = use_file_picker();
    let step = |is_redo: bool| store.on(move |store, _| undo_or_redo(store, is_redo));
    html! {
        <>
            { icon_button(Icon::Undo, "Undo", props.can_undo.then(|| step(false))) }
            { icon_button(Icon::Redo, "Redo", props.can_redo.then(|| step(true))) }
            <span class="divider" />
            <div class="files">{ file_buttons(&store, pick_file) }</div>
            { picker }
        </>
    }
}

fn file_buttons(store: &Store, pick_file: Callback<MouseEvent>) -> Html {
    let start_blank = store.on(|store, _| {
        store.open(editor::gallery::blank());
        store.show(Panel::Curves);
    });
    let buttons = [
        (Icon::Blank, "New", start_blank),
        (Icon::Open, "Open", pick_file),
        (Icon::Save, "Save", store.on(|store, _| save(store))),
    ];
    html! {
        for (picture, label, onclick) in buttons {
            <button aria-label={label} title={label} {onclick}>{ icon(picture) }<span class="wide-only">{ label }</span></button>
        }
    }
}

#[component]
fn Display() -> Html {
    html! {
        <>
            <span class="divider" />
            <ThemeButton />
            <Popover
                class="options"
                label="More options"
                button={icon(Icon::Dots)}
                content={|close| lazy::show::<Options>(OptionsProps { close })}
            />
        </>
    }
}

fn logo() -> Html {
    Html::from_html_unchecked(include_str!("../../../../www/icon.svg").trim_end().into())
}
