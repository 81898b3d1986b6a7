//! The Share dialog: a link and the ways to embed, for the scenario or for the lesson that is open.

mod choices;
mod lesson;
mod package;
mod scenario;
mod snippets;
mod ways;

use std::rc::Rc;

use lesson::LessonSharing;
use scenario::ScenarioSharing;
use yew::prelude::*;

use crate::ui::hooks::scene::use_present_scene;
use crate::ui::widgets::{Icon, Popover, icon, lazy, switch};

#[derive(Clone, PartialEq, Properties)]
pub struct ShareProps {
    /// The place in the lessons, if one is open.
    pub lesson: Option<Rc<str>>,
}

/// The header's button, and the dialog that it opens.
pub fn button(lesson: Option<Rc<str>>) -> Html {
    let props = ShareProps { lesson: lesson.filter(|place| !place.is_empty()) };
    html! {
        <Popover
            class="share"
            label="Share"
            button={html! { <>{ icon(Icon::Link) }<span class="wide-only">{ "Share" }</span></> }}
            content={move |_| lazy::show::<Share>(props.clone())}
        />
    }
}

#[component]
pub fn Share(ShareProps { lesson }: &ShareProps) -> Html {
    let document = use_present_scene().document;
    let wants_lesson = use_state(|| true);
    let choose = wants_lesson.setter();
    let subjects = [(true, "The lesson"), (false, "The scenario on screen")];
    html! {
        <>
            if lesson.is_some() {
                <div class="share-subject">
                    { switch("What to share", &subjects, *wants_lesson, Callback::from(move |chosen| choose.set(chosen))) }
                </div>
            }
            if let Some(place) = lesson.clone().filter(|_| *wants_lesson) {
                <LessonSharing place={AttrValue::from(place)} />
            } else {
                <ScenarioSharing {document} />
            }
        </>
    }
}
