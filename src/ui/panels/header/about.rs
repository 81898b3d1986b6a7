//! The answer to "What is this?".

use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::options::shortcuts;
use crate::editor::{Action, Permission};
use crate::ui::hooks::store::{use_embedding, use_store};

#[derive(Clone, PartialEq, Properties)]
pub struct AboutProps {
    pub description: AttrValue,
}

#[component]
pub fn About(AboutProps { description }: &AboutProps) -> Html {
    let store = use_store();
    let permission = use_embedding().permission;
    let describe = store.on(|store, event: FocusEvent| {
        store.edit(Action::SetDescription(event.target_unchecked_into::<HtmlTextAreaElement>().value()));
    });
    html! {
        <>
            if permission == Permission::Everything {
                <h2>{ "This scenario" }</h2>
                <textarea
                    aria-label="Description"
                    placeholder="Describe it here"
                    rows="3"
                    value={description}
                    onblur={describe}
                />
            } else if !description.is_empty() {
                <h2>{ "This scenario" }</h2>
                <p>{ description }</p>
            }
            { Html::from_html_unchecked(include_str!("../../../../assets/guide.html").into()) }
            // An embed has no header to list them.
            if store.state().is_embed() { { shortcuts() } }
        </>
    }
}
