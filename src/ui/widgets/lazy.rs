//! Shows a view whose code is downloaded when it is first needed.

use yew::prelude::*;

use crate::figures::text::sentence;
use crate::web::lazy::NotLoaded;

/// Starts a download, and at its end sets the cause of its failure, or `None`.
pub type Download = fn(UseStateSetter<Option<NotLoaded>>);

type Render<Properties> = fn(Properties) -> Html;

/// A component that the shell's table of lazy views lists. Naming its type links none of its code.
pub trait LazyView: BaseComponent {
    const DOWNLOAD: Download;

    /// What renders the view, once it has been downloaded.
    fn loaded() -> Option<Render<Self::Properties>>;
}

/// Shows the view, or a placeholder until it has been downloaded.
pub fn show<V: LazyView<Properties: Clone>>(properties: V::Properties) -> Html {
    show_loaded(V::loaded, V::DOWNLOAD, properties)
}

/// Generic over the properties alone, so that views with the same properties share this code.
fn show_loaded<P: Clone + 'static>(loaded: fn() -> Option<Render<P>>, download: Download, properties: P) -> Html {
    html! { <Lazy view={move |()| Some(loaded()?(properties.clone()))} {download} /> }
}

#[derive(Properties)]
struct LazyProps {
    view: Callback<(), Option<Html>>,
    download: Download,
}

impl PartialEq for LazyProps {
    fn eq(&self, other: &Self) -> bool {
        self.view == other.view
    }
}

#[component]
fn Lazy(&LazyProps { ref view, download }: &LazyProps) -> Html {
    let attempt = use_state(|| 0_u32);
    let failure = use_state(|| None);
    let view = view.emit(());
    let is_waiting = view.is_none();
    let set_failure = failure.setter();
    use_effect_with(*attempt, move |_| {
        if is_waiting {
            download(set_failure);
        }
    });
    match (view, &*failure) {
        (Some(view), _) => view,
        (None, None) => html! { <p class="later" aria-busy="true">{ "Loading…" }</p> },
        (None, Some(cause)) => html! {
            <p class="later" role="alert">
                { sentence(&cause.to_string()) }
                <button class="outlined" onclick={move |_| attempt.set(*attempt + 1)}>{ "Try again" }</button>
            </p>
        },
    }
}
