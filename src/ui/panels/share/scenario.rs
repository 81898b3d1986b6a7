//! Sharing a scenario, with a live preview of its embed.

use yew::prelude::*;

use super::choices;
use super::snippets::Snippets;
use super::ways::{Copyable, NO_DOWNLOAD, Ways, caution, local_file_caution};
use crate::app::shared::Shared;
use crate::editor::Permission;
use crate::editor::embedding::Embedding;
use crate::figures::text::sentence;
use crate::formats::Document;
use crate::formats::export::link;
use crate::ui::hooks::store::use_store;
use crate::web::files;
use crate::wording::count;

#[derive(PartialEq, Properties)]
pub struct ScenarioSharingProps {
    pub document: Shared<Document>,
}

#[component]
pub fn ScenarioSharing(ScenarioSharingProps { document }: &ScenarioSharingProps) -> Html {
    let store = use_store();
    let embedding = use_state(|| Embedding { permission: Permission::Rates, ..Embedding::default() });
    let was_refused = use_state(|| false);
    let packed = use_memo(document.clone(), |_| link::write(&store.file_text()));
    let packed = match &*packed {
        Ok(packed) => packed,
        Err(cause) => return html! { <p class="later" role="alert">{ sentence(&cause.to_string()) }</p> },
    };
    let snippets = Snippets {
        address: store.host().surroundings.address(),
        title: document.scenario.title().into(),
        content: ("link", packed.clone()),
        embedding: Embedding::clone(&embedding),
        height: embedding.height(),
    };
    let link = snippets.link();
    let preview = snippets.frame_address();
    let tell = was_refused.setter();
    let save_file =
        store.on(move |store, _| tell.set(files::save(store.document().scenario.title(), &store.file_text()).is_err()));
    html! {
        <>
            <section class="share-link">
                <h2>{ "Link" }</h2>
                <p>{ "It holds the whole scenario, so it needs no server and no account." }</p>
                if store.state().data.is_some() { <p>{ "Your data set is not in it, nor in any embed or file." }</p> }
                <Copyable label="link" text={link.clone()} rows=1 />
                if let Some(caution) = local_file_caution(&link) {
                    { caution }
                } else if link.len() > link::SAFE_LENGTH {
                    { caution(
                        format!("At {} characters, mail and chat programs may cut this link. A file is safer there.", count(link.len() as f64)),
                        html! { <button class="outlined" onclick={save_file}>{ "Save the file" }</button> },
                    ) }
                }
                if *was_refused { { caution(NO_DOWNLOAD.into(), Html::default()) } }
            </section>
            <section class="share-choices">
                <h2>{ "Embed in a course page" }</h2>
                { choices::view(&embedding, &document.view) }
            </section>
            <div class="share-preview" ~style={format!("--height:{}px", embedding.height())}>
                <iframe key={preview.clone()} title="Preview of the embed" src={preview} />
            </div>
            <Ways {snippets} />
        </>
    }
}
