//! The ways to embed: two snippets to copy, and two files to download.

use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::package;
use super::snippets::Snippets;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::panels::export::browser::copy;
use crate::ui::widgets::{Icon, icon, switch};
use crate::web::files;

pub const NO_DOWNLOAD: &str = "This browser does not allow a download here.";

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Frame,
    Element,
    File,
    Package,
}

/// Only a lesson has the last.
const WAYS: [(Way, &str); 4] =
    [(Way::Frame, "iframe"), (Way::Element, "Element"), (Way::File, "Web page"), (Way::Package, "SCORM")];

impl Way {
    fn advice(self) -> &'static str {
        match self {
            Self::Frame => "For a Page in Canvas or Moodle. Moodle's forums remove frames, so post the link there.",
            Self::Element => "For pages that allow scripts. It sizes itself, and the page can check answers.",
            Self::File => {
                "One file that runs offline. Canvas's preview of a file runs no scripts, so use a frame there."
            }
            Self::Package => "A SCORM 1.2 package. It reports progress and a score to the gradebook, and resumes.",
        }
    }
}

/// A lesson as a file must name it.
#[derive(Clone, PartialEq)]
pub struct Whole {
    pub name: String,
    /// What follows the name for a step other than the first.
    pub start: String,
}

#[derive(PartialEq, Properties)]
pub struct WaysProps {
    pub snippets: Snippets,
    #[prop_or_default]
    pub whole: Option<Whole>,
}

#[component]
pub fn Ways(WaysProps { snippets, whole }: &WaysProps) -> Html {
    let store = use_store();
    let way = use_state(|| Way::Frame);
    let is_bare = use_state(|| true);
    let trouble = use_state(|| None);
    let download = |text: &'static str| {
        let fragment = match (whole, *way) {
            (Some(Whole { name, .. }), Way::Package) => format!("embed&scorm&lesson={name}"),
            (Some(Whole { name, start }), _) => format!("embed&lesson={name}{start}"),
            (None, _) if *is_bare => snippets.embed_fragment(),
            (None, _) => snippets.fragment(),
        };
        let (title, way, tell) = (snippets.title.clone(), *way, trouble.setter());
        let onclick = store.on(move |store, _| {
            let (store, title, fragment, tell) = (store.clone(), title.clone(), fragment.clone(), tell.clone());
            spawn_local(async move { tell.set(download(&store, way, &title, &fragment).await.err()) });
        });
        html! { <button class="primary" {onclick}>{ text }</button> }
    };
    let choose = way.setter();
    let toggle_bare = is_bare.clone();
    html! {
        <section class="share-way">
            if whole.is_some() { <h2>{ "Embed in a course" }</h2> }
            <div>
                { switch("Way to embed", &WAYS[..3 + usize::from(whole.is_some())], *way, Callback::from(move |way| choose.set(way))) }
                <p>{ way.advice() }</p>
            </div>
            { match *way {
                Way::Frame => html! { <Copyable label="iframe" text={snippets.frame()} rows=2 /> },
                Way::Element => html! { <Copyable label="element" text={snippets.element()} rows=2 /> },
                Way::File => html! {
                    <div class="copyable">
                        if whole.is_none() {
                            <label>
                                <input type="checkbox" checked={*is_bare} onchange={move |_| toggle_bare.set(!*toggle_bare)} />
                                { "As in the preview, not the full playground" }
                            </label>
                        }
                        { download("Download as a web page") }
                    </div>
                },
                Way::Package => html! {
                    <div class="copyable">
                        <p>{ "The answers are in the student's browser, so this suits practice and not exams." }</p>
                        { download("Download the package") }
                    </div>
                },
            } }
            if let Some(trouble) = *trouble { { caution(trouble.into(), Html::default()) } }
        </section>
    }
}

async fn download(store: &Store, way: Way, title: &str, fragment: &str) -> Result<(), &'static str> {
    let page =
        JsFuture::from(store.host().surroundings.one_file(fragment)).await.ok().and_then(|page| page.as_string());
    let page = page.ok_or("The file ctbn-playground.html could not be fetched from beside this page.")?;
    let saved = match way {
        Way::Package => files::download(title, "zip", "application/zip", &package::write(title, fragment, &page)),
        _ => files::download(title, "html", "text/html", page.as_bytes()),
    };
    saved.or(Err(NO_DOWNLOAD))
}

pub fn caution(text: String, offer: Html) -> Html {
    html! { <p class="caution" role="status">{ icon(Icon::Warning) }<span>{ text }</span>{ offer }</p> }
}

pub fn local_file_caution(link: &str) -> Option<Html> {
    let text = "This page is a file on your computer, so its links work only here. Share it as a web page.";
    (!link.starts_with("http")).then(|| caution(text.into(), Html::default()))
}

#[derive(PartialEq, Properties)]
pub struct CopyableProps {
    pub label: &'static str,
    pub text: AttrValue,
    pub rows: u8,
}

#[component]
pub fn Copyable(CopyableProps { label, text, rows }: &CopyableProps) -> Html {
    // What was last asked to be copied, and whether it was.
    let area = use_node_ref();
    let attempt = use_state(|| None);
    let caption = match &*attempt {
        Some((tried, true)) if tried == text => "Copied",
        Some((tried, false)) if tried == text => "Press Ctrl+C",
        _ => "Copy",
    };
    let field = area.clone();
    let shown = text.clone();
    let onclick = move |_| attempt.set(field.cast::<HtmlTextAreaElement>().map(|area| (shown.clone(), copy(&area))));
    html! {
        <div class="copyable">
            <textarea ref={area} aria-label={format!("The {label}")} readonly=true rows={rows.to_string()} wrap="off" value={text} />
            <button class="primary" aria-label={format!("Copy the {label}")} aria-live="polite" {onclick}>{ caption }</button>
        </div>
    }
}
