//! The list of lessons, and the way to an instructor's own.

use yew::prelude::*;

use super::drafts;
use crate::app::shared::Shared;
use crate::lessons::authoring::new_lesson;
use crate::lessons::{BUILT_IN, Lesson, Record};
use crate::ui::hooks::store::use_store;
use crate::ui::panels::import::use_file_picker;
use crate::ui::widgets::{Icon, icon, icon_button, prose};

/// Lessons that are taken in order, each with its name.
pub type Path = Vec<(&'static str, Lesson)>;

pub fn paths() -> Vec<Path> {
    let mut paths: Vec<Path> = Vec::new();
    for &(name, file) in BUILT_IN {
        let lesson = Lesson::read(file, 0).expect("the tests read every lesson");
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
    pub record: Record,
    pub go: Callback<String>,
    /// Why the lesson that a link names was not opened.
    pub refusal: Option<String>,
}

#[component]
pub fn List(ListProps { paths, record, go, refusal }: &ListProps) -> Html {
    let is_embed = use_store().state().is_embed();
    let card = |(number, (name, lesson)): (usize, &(&str, Lesson))| {
        let open = Vec::from_iter(lesson.steps.iter().filter(|step| !record.is_done(name, step)));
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
    html! {
        <div class="lesson-body">
            if let Some(refusal) = refusal { <p class="lesson-refusal" role="alert">{ refusal }</p> }
            for path in paths.iter() {
                <h3 class="lesson-path">{ &path[0].1.path }</h3>
                <ol class="lesson-list">{ for path.iter().enumerate().map(card) }</ol>
            }
            if !is_embed { <OwnLessons go={go.clone()} /> }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct OwnLessonsProps {
    go: Callback<String>,
}

#[component]
fn OwnLessons(OwnLessonsProps { go }: &OwnLessonsProps) -> Html {
    let store = use_store();
    let (pick_file, picker) = use_file_picker();
    let deleted = use_state(|| None::<(String, String)>);
    let row = |(name, text): (String, String)| {
        let title = title_of(&text).to_owned();
        let (own, tell) = (name.clone(), deleted.setter());
        let delete = Callback::from(move |_| {
            drafts::remove(&own);
            tell.set(Some((own.clone(), text.clone())));
        });
        html! {
            <li>
                <button onclick={go.reform(move |_| name.clone())}>{ icon(Icon::Pencil) }{ &title }</button>
                { icon_button(Icon::Trash, format!("Delete {title}"), delete) }
            </li>
        }
    };
    let restoring = deleted.clone();
    let restore = move |_| {
        restoring.iter().for_each(|(name, text)| drafts::write(name, text));
        restoring.set(None);
    };
    html! {
        <>
            <h3 class="lesson-path">{ "Your own lessons" }</h3>
            <ul class="lesson-drafts">
                { for drafts::all().into_iter().map(row) }
                if let Some((_, text)) = &*deleted {
                    <li>
                        <span role="status">{ format!("Deleted {}.", title_of(text)) }</span>
                        <button class="outlined" onclick={restore}>{ "Bring it back" }</button>
                    </li>
                }
            </ul>
            <div class="lesson-own">
                <button class="outlined" onclick={go.reform(move |_| drafts::start(&new_lesson(&store.state().file_document())))}>{ icon(Icon::Plus) }{ "Write a lesson" }</button>
                <button class="outlined" onclick={pick_file}>{ icon(Icon::Open) }{ "Open a lesson file" }</button>
                { picker }
            </div>
        </>
    }
}

/// A draft may have too many mistakes to be read.
pub fn title_of(text: &str) -> &str {
    text.lines().find_map(|line| line.strip_prefix("# ")).map_or("Untitled", str::trim)
}
