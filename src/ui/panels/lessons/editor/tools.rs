//! The editor's buttons, which write into the text.

use std::error::Error;

use wasm_bindgen_futures::spawn_local;
use web_sys::{File, HtmlInputElement};
use yew::prelude::*;

use super::{Source, caret};
use crate::figures::text::sentence;
use crate::lessons::{Lesson, authoring, images};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::panels::lessons::list::title_of;
use crate::ui::panels::lessons::staging;
use crate::ui::widgets::{Icon, Popover, icon_button, prose};
use crate::web::files;

type Rewrite = Result<String, Box<dyn Error>>;

#[derive(PartialEq, Properties)]
pub(super) struct ToolsProps {
    pub source: Source,
}

#[component]
pub(super) fn Tools(ToolsProps { source }: &ToolsProps) -> Html {
    let store = use_store();
    let picker = use_node_ref();
    let trouble = use_state(|| None::<String>);
    // The text before and after a button's change, which the text area's own undo knows nothing of.
    let change = use_state(|| None::<(String, String)>);
    let apply = {
        let (source, trouble, change) = (source.clone(), trouble.setter(), change.setter());
        Callback::from(move |outcome: Rewrite| {
            trouble.set(outcome.as_ref().err().map(ToString::to_string));
            if let Ok(text) = outcome {
                let before = source.area().value();
                source.replace(&text);
                change.set(Some((before, text)));
            }
        })
    };
    let (own, write) = (source.clone(), apply.clone());
    let use_screen = store.on(move |store, _| write.emit(with_screen(store, &own)));
    let own = source.clone();
    let add_image = move |event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        input.set_value("");
        let (own, apply) = (own.clone(), apply.clone());
        spawn_local(async move {
            let outcome = with_image(&file, &own).await;
            if own.area.get().is_some() {
                apply.emit(outcome);
            }
        });
    };
    let latest = source.review.lesson().map(|lesson| &lesson.source);
    let undo = change.as_ref().filter(|(_, after)| latest == Some(after)).map(|(before, _)| {
        let (own, before) = (source.clone(), before.clone());
        Callback::from(move |_| own.replace(&before))
    });
    let (own, tell) = (source.clone(), trouble.setter());
    let download = Callback::from(move |_| {
        let text = own.area().value();
        let saved = files::download(title_of(&text), "md", "text/markdown", text.as_bytes());
        tell.set(saved.err().map(|_| "this browser does not allow a download here".into()));
    });
    let input = picker.clone();
    let guide =
        |_| html! { <div class="prose">{ prose::blocks(include_str!("../../../../../assets/lesson-guide.md")) }</div> };
    html! {
        <>
            <div class="lesson-tools">
                <button class="outlined" title="Sets this step up with the playground's scenario, evidence and methods" onclick={use_screen}>
                    { "Use what is on screen" }
                </button>
                <button onclick={move |_| input.cast::<HtmlInputElement>().iter().for_each(|input| input.click())}>{ "Image" }</button>
                <input ref={picker} type="file" accept={images::TYPES.join(",")} hidden=true onchange={add_image} />
                <Popover class="lesson-guide" label="How to write a lesson" button={html! { "How to" }} content={guide} />
                if let Some(undo) = undo { { icon_button(Icon::Undo, "Take back the last change to the text", undo) } }
                { icon_button(Icon::Save, "Download the lesson", download) }
            </div>
            if let Some(trouble) = &*trouble { <p class="lesson-refusal" role="alert">{ sentence(trouble) }</p> }
        </>
    }
}

fn with_screen(store: &Store, source: &Source) -> Rewrite {
    let (area, state) = (source.area(), store.state());
    Ok(authoring::with_setup(&area.value(), caret::line(&area), &state.file_document(), staging::shown(&state))?)
}

async fn with_image(file: &File, source: &Source) -> Rewrite {
    Lesson::check_size(file.size() as usize)?;
    let area = source.area();
    let bytes = files::read(file).await?;
    Ok(authoring::with_image(&area.value(), caret::offset(&area), &file.type_(), &bytes)?)
}
