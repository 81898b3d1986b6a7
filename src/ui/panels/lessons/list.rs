//! The list of lessons, and the way to an instructor's own.

use std::error::Error;

use wasm_bindgen_futures::spawn_local;
use web_sys::{File, HtmlInputElement};
use yew::prelude::*;

use super::loading::text_of;
use super::progress::{Progress, is_solved};
use crate::app::shared::Shared;
use crate::lessons::{BUILT_IN, Lesson, place};
use crate::ui::widgets::{Icon, icon, prose};
use crate::web::files;

/// Lessons that are taken in order, each with its name.
pub type Path = Vec<(&'static str, Lesson)>;

pub fn paths() -> Vec<Path> {
    let mut paths: Vec<Path> = Vec::new();
    for &(name, file) in BUILT_IN {
        let lesson = Lesson::read(file).expect("the tests read every lesson");
        match paths.iter_mut().find(|path| path[0].1.path == lesson.path) {
            Some(path) => path.push((name, lesson)),
            None => paths.push(vec![(name, lesson)]),
        }
    }
    paths
}

#[derive(PartialEq, Properties)]
pub struct ListProps {
    pub paths: Shared<Vec<Path>>,
    pub progress: Progress,
    pub go: Callback<String>,
    /// Why the lesson that a link names was not opened.
    pub refusal: Option<String>,
}

#[component]
pub fn List(ListProps { paths, progress, go, refusal }: &ListProps) -> Html {
    let card = |(number, (name, lesson)): (usize, &(&str, Lesson))| {
        let open = Vec::from_iter(lesson.steps.iter().filter(|step| !is_solved(progress, name, step)));
        let total = lesson.steps.len();
        let done = total - open.len();
        let first_open = format!("{name}/{}", open.first().copied().unwrap_or(&lesson.steps[0]).slug);
        html! {
            <li class={classes!((done == total).then_some("solved"))}>
                <span class="lesson-number" aria-hidden="true">
                    if done == total { { "✓" } } else { { number + 1 } }
                </span>
                <button onclick={go.reform(move |_| first_open.clone())}>{ &lesson.title }</button>
                <span class="lesson-count">
                    { if done > 0 { format!("{done} of {total}") } else { format!("{total} steps") } }
                </span>
                <p>{ prose::inline(&lesson.summary) }</p>
            </li>
        }
    };

    let input = use_node_ref();
    let trouble = use_state(|| None);
    let go = go.clone();
    let tell = trouble.setter();
    let onchange = move |event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        let go = go.clone();
        let tell = tell.clone();
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        // Otherwise the same file could not be chosen again once it is mended.
        input.set_value("");
        spawn_local(async move {
            match place_of(&file).await {
                Ok(place) => go.emit(place),
                Err(cause) => tell.set(Some(format!("{} was not opened: {cause}", file.name()))),
            }
        });
    };
    let picker = input.clone();
    html! {
        <div class="lesson-body">
            if let Some(refusal) = refusal { <p class="lesson-refusal" role="alert">{ refusal }</p> }
            for path in paths.iter() {
                <h3 class="lesson-path">{ &path[0].1.path }</h3>
                <ol class="lesson-list">{ for path.iter().enumerate().map(card) }</ol>
            }
            if let Some(trouble) = &*trouble { <p class="lesson-refusal" role="alert">{ trouble }</p> }
            <div class="lesson-own">
                <button
                    class="outlined"
                    onclick={move |_| if let Some(input) = picker.cast::<HtmlInputElement>() { input.click(); }}
                >
                    { icon(Icon::Open) }{ "Open a lesson file" }
                </button>
                <button onclick={|_| _ = files::download("lesson", "md", "text/markdown", BUILT_IN[0].1.as_bytes())}>
                    { icon(Icon::Save) }{ "Download a sample" }
                </button>
                <input ref={input} type="file" accept=".md,.markdown,.txt" hidden=true {onchange} />
            </div>
        </div>
    }
}

async fn place_of(file: &File) -> Result<String, Box<dyn Error>> {
    Lesson::check_size(file.size() as usize)?;
    let text = text_of(&files::read(file).await?)?;
    Lesson::read(&text)?;
    Ok(place::packed(&text))
}
