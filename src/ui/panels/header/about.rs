//! The answer to "What is this?".

use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use super::notices::MAX_HINT;
use super::options::shortcuts;
use crate::editor::{Action, Permission};
use crate::ui::hooks::store::{use_embedding, use_store};

#[derive(Clone, PartialEq, Properties)]
pub struct AboutProps {
    pub description: AttrValue,
    pub hint: AttrValue,
}

#[component]
pub fn About(AboutProps { description, hint }: &AboutProps) -> Html {
    let store = use_store();
    let permission = use_embedding().permission;
    let write = |action: fn(String) -> Action| {
        store.on(move |store, event: FocusEvent| {
            store.edit(action(event.target_unchecked_into::<HtmlTextAreaElement>().value().trim().into()));
        })
    };
    html! {
        <>
            if permission == Permission::Everything {
                <h2>{ "This scenario" }</h2>
                <textarea
                    aria-label="Description"
                    placeholder="Describe it here"
                    rows="3"
                    value={description}
                    onblur={write(Action::SetDescription)}
                />
                <label class="hint-field">
                    { "Hint" }
                    <textarea
                        placeholder="One line that says what to try"
                        rows="2"
                        maxlength={MAX_HINT.to_string()}
                        value={hint}
                        onblur={write(Action::SetHint)}
                    />
                </label>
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
