//! Writing a lesson: its text, its mistakes, and the step at the caret as a student will see it.

mod caret;
mod mistakes;
mod tools;

use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use mistakes::Mistakes;
use tools::Tools;
use wasm_bindgen::JsCast;
use web_sys::{HtmlTextAreaElement, StorageEvent};
use yew::prelude::*;

use super::player::Player;
use super::{all_lessons_button, close_button, drafts};
use crate::app::shared::Shared;
use crate::editor::embedding::Embedding;
use crate::formats::Document;
use crate::lessons::Lesson;
use crate::lessons::authoring::Review;
use crate::ui::hooks::store::use_store;
use crate::web::dom::window;
use crate::web::storage::Draft;

/// The preview waits for a pause in the typing.
const PAUSE_MS: u32 = 300;

#[derive(PartialEq, Properties)]
pub struct EditorProps {
    /// The draft's.
    pub name: AttrValue,
    pub document: Shared<Document>,
    pub usual: Embedding,
    pub go: Callback<String>,
}

/// The text area and what follows from its text. Yew never sets the text, since that would wipe the area's undo.
#[derive(Clone, PartialEq)]
struct Source {
    name: AttrValue,
    area: NodeRef,
    review: UseStateHandle<Shared<Review>>,
    step: UseStateHandle<usize>,
}

impl Source {
    fn area(&self) -> HtmlTextAreaElement {
        self.area.cast().expect("the editor draws its text area")
    }

    /// Reads the text as it now is, and previews the step at the caret.
    fn refresh(&self) {
        let review = Review::of(&self.area().value());
        if let Some(lesson) = review.lesson() {
            self.step.set(lesson.step_at(caret::line(&self.area())));
        }
        self.review.set(Shared(review.into()));
    }

    /// Puts another text in, and stays on the same step.
    fn replace(&self, text: &str) {
        self.area().set_value(text);
        drafts::write(&self.name, text);
        let review = Review::of(text);
        if let Some(step) = review.lesson().and_then(|lesson| lesson.steps.get(*self.step)) {
            caret::move_to(&self.area(), step.line);
        }
        self.review.set(Shared(review.into()));
    }
}

#[component]
pub fn Editor(EditorProps { name, document, usual, go }: &EditorProps) -> Html {
    let store = use_store();
    let text = || drafts::read(name).unwrap_or_default();
    let review = use_state(|| Shared(Rc::new(Review::of(&text()))));
    let source = Source { name: name.clone(), area: use_node_ref(), review, step: use_state_eq(|| 0) };
    let pause = use_mut_ref(|| None::<Timeout>);
    // The preview outlasts a moment in which the text is no lesson at all.
    let previewed = use_mut_ref(|| None::<Rc<Lesson>>);
    if let Some(lesson) = source.review.lesson() {
        previewed.replace(Some(lesson.clone()));
    }
    let lesson = previewed.borrow().clone();

    let (own, timer) = (source.clone(), pause.clone());
    use_effect_with((), move |()| {
        own.area().set_value(&drafts::read(&own.name).unwrap_or_default());
        caret::move_to(&own.area(), 1);
        // Otherwise the next key here would overwrite what another tab has written.
        let follow_other_tabs = EventListener::new(&window(), "storage", move |event| {
            let event: &StorageEvent = event.unchecked_ref();
            if let Some(text) = event.new_value().filter(|_| event.key() == Some(Draft(&own.name).key())) {
                own.area().set_value(&text);
                own.review.set(Shared(Review::of(&text).into()));
            }
        });
        move || drop((follow_other_tabs, timer.take()))
    });
    let (own, timer) = (source.clone(), pause.clone());
    let oninput = move |_| {
        drafts::write(&own.name, &own.area().value());
        let own = own.clone();
        timer.replace(Some(Timeout::new(PAUSE_MS, move || own.refresh())));
    };
    let own = source.clone();
    let follow_caret = Callback::from(move |()| {
        if let Some(lesson) = own.review.lesson().filter(|lesson| lesson.source == own.area().value()) {
            own.step.set(lesson.step_at(caret::line(&own.area())));
        }
    });
    let (own, shown) = (source.clone(), lesson.clone());
    let choose = Callback::from(move |index: usize| {
        own.step.set(index);
        shown.iter().for_each(|lesson| caret::move_to(&own.area(), lesson.steps[index].line));
    });
    let (own, follow) = (source.clone(), follow_caret.clone());
    let show_line = Callback::from(move |line| {
        _ = own.area().focus();
        caret::move_to(&own.area(), line);
        follow.emit(());
    });
    html! {
        <>
            <div class="lesson-bar">
                { all_lessons_button(go) }
                <h2>{ "Write a lesson" }</h2>
                { close_button(&store) }
            </div>
            <section class="lesson-editor" aria-label="Editor">
                <Tools source={source.clone()} />
                <textarea
                    ref={&source.area}
                    aria-label="The lesson's text"
                    spellcheck="false"
                    autocapitalize="off"
                    {oninput}
                    onclick={follow_caret.reform(drop)}
                    onkeyup={follow_caret.reform(drop)}
                />
                if !drafts::is_stored(name) {
                    <p class="caution" role="alert">{ "This browser's storage is full or turned off. Download the lesson before you leave." }</p>
                }
                <Mistakes review={(*source.review).clone()} {show_line} />
            </section>
            if let Some(lesson) = lesson {
                <Player
                    index={(*source.step).min(lesson.steps.len() - 1)}
                    lesson={Shared(lesson)}
                    document={document.clone()}
                    usual={usual.clone()}
                    {choose}
                />
            }
        </>
    }
}
