//! Shows a view whose code is downloaded when it is first needed.

use yew::prelude::*;

use crate::figures::text::sentence;
use crate::ui::hooks::recovery::{remedies, use_download_outcome};
use crate::ui::hooks::store::use_store;

/// Starts a download, whose outcome is announced to all that watch.
pub type Download = fn();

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
    let store = use_store();
    let view = view.emit(());
    let is_waiting = view.is_none();
    let outcome = use_download_outcome(is_waiting);
    use_effect_with((), move |()| {
        if is_waiting {
            download();
        }
    });
    match (view, outcome) {
        (Some(view), _) => view,
        (None, Some(Err(cause))) => html! {
            <p class="later">{ sentence(&cause.to_string()) }{ remedies(&store, download) }</p>
        },
        (None, _) => html! { <p class="later" aria-busy="true">{ "Loading…" }</p> },
    }
}
