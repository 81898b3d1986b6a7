//! The Share dialog: a link, and three ways to embed, with a live preview.

mod choices;
mod snippets;

use snippets::{Snippets, Way};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::export::browser::copy;
use crate::app::shared::Shared;
use crate::editor::Permission;
use crate::editor::embedding::Embedding;
use crate::figures::text::sentence;
use crate::formats::Document;
use crate::formats::export::link;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, Popover, icon, lazy, switch};
use crate::web::files;
use crate::wording::count;

const WAYS: [(Way, &str); 3] = [(Way::Frame, "iframe"), (Way::Element, "Element"), (Way::File, "Web page")];
const NO_DOWNLOAD: &str = "This browser does not allow a download here.";

#[derive(Clone, PartialEq, Properties)]
pub struct ShareProps {
    pub document: Shared<Document>,
}

/// The header's button, and the dialog that it opens.
pub fn button(document: &Shared<Document>) -> Html {
    let document = document.clone();
    html! {
        <Popover
            class="share"
            label="Share"
            button={html! { <>{ icon(Icon::Link) }<span class="wide-only">{ "Share" }</span></> }}
            content={move |_| lazy::show::<Share>(ShareProps { document: document.clone() })}
        />
    }
}

#[component]
pub fn Share(ShareProps { document }: &ShareProps) -> Html {
    let store = use_store();
    let embedding = use_state(|| Embedding { permission: Permission::Rates, ..Embedding::default() });
    let way = use_state(|| Way::Frame);
    let is_bare = use_state(|| false);
    let trouble = use_state(|| None);
    let packed = use_memo(document.clone(), |_| link::write(&store.file_text()));
    let packed = match &*packed {
        Ok(packed) => packed,
        Err(cause) => return html! { <p class="later" role="alert">{ sentence(&cause.to_string()) }</p> },
    };
    let address = store.host().surroundings.address();
    let title = document.scenario.title();
    let snippets = Snippets { address: &address, title, packed, embedding: &embedding };
    let link = snippets.link();
    let preview = snippets.frame_address();

    let tell = trouble.setter();
    let save_file = store.on(move |store, _| {
        let saved = files::save(store.document().scenario.title(), &store.file_text());
        tell.set(saved.err().map(|_| NO_DOWNLOAD));
    });
    let fragment = if *is_bare { embedding.fragment(packed) } else { packed.clone() };
    let tell = trouble.setter();
    let save_page = store.on(move |store, _| {
        let store = store.clone();
        let fragment = fragment.clone();
        let tell = tell.clone();
        spawn_local(async move { tell.set(download_page(&store, &fragment).await.err()) });
    });
    let choose_way = way.setter();
    let toggle_bare = is_bare.clone();
    html! {
        <>
            <section class="share-link">
                <h2>{ "Link" }</h2>
                <p>{ "It holds the whole scenario, so it needs no server and no account." }</p>
                if store.state().data.is_some() { <p>{ "Your data set is not in it, nor in any embed or file." }</p> }
                <Copyable label="link" text={link.clone()} rows=1 />
                if !address.starts_with("http") {
                    { caution("This page is a file on your computer, so its links work only here. Share it as a web page.".into(), Html::default()) }
                } else if link.len() > link::SAFE_LENGTH {
                    { caution(
                        format!("At {} characters, mail and chat programs may cut this link. A file is safer there.", count(link.len() as f64)),
                        html! { <button class="outlined" onclick={save_file}>{ "Save the file" }</button> },
                    ) }
                }
            </section>
            <section class="share-choices">
                <h2>{ "Embed in a course page" }</h2>
                { choices::view(&embedding, &document.view) }
            </section>
            <div class="share-preview" ~style={format!("--height:{}px", embedding.height())}>
                <iframe key={preview.clone()} title="Preview of the embed" src={preview} />
            </div>
            <section class="share-way">
                <div>
                    { switch("Way to embed", &WAYS, *way, Callback::from(move |way| choose_way.set(way))) }
                    <p>{ way.advice() }</p>
                </div>
                { match *way {
                    Way::Frame => html! { <Copyable label="iframe" text={snippets.frame()} rows=2 /> },
                    Way::Element => html! { <Copyable label="element" text={snippets.element()} rows=2 /> },
                    Way::File => html! {
                        <div class="copyable">
                            <label>
                                <input type="checkbox" checked={*is_bare} onchange={move |_| toggle_bare.set(!*toggle_bare)} />
                                { "As in the preview, not the full playground" }
                            </label>
                            <button class="primary" onclick={save_page}>{ "Download as a web page" }</button>
                        </div>
                    },
                } }
                if let Some(trouble) = *trouble { { caution(trouble.into(), Html::default()) } }
            </section>
        </>
    }
}

fn caution(text: String, offer: Html) -> Html {
    html! { <p class="caution" role="status">{ icon(Icon::Warning) }<span>{ text }</span>{ offer }</p> }
}

async fn download_page(store: &Store, fragment: &str) -> Result<(), &'static str> {
    let page =
        JsFuture::from(store.host().surroundings.one_file(fragment)).await.ok().and_then(|page| page.as_string());
    let page = page.ok_or("The file ctbn-playground.html could not be fetched from beside this page.")?;
    files::download(store.document().scenario.title(), "html", "text/html", page.as_bytes()).or(Err(NO_DOWNLOAD))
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
