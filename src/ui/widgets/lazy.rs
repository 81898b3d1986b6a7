//! Shows a view whose code is downloaded when it is first needed.

use yew::prelude::*;

use crate::figures::text::sentence;
use crate::split::Module;
use crate::ui::hooks::recovery::{remedies, use_download_outcome};
use crate::ui::hooks::store::use_store;
use crate::web::lazy;

/// A component that the shell's table of lazy views lists. Naming its type links none of its code.
pub trait LazyView: BaseComponent {
    const MODULE: Module;

    /// Its module must have been loaded.
    fn render(properties: Self::Properties) -> Html;
}

/// Shows the view, or a placeholder until it has been downloaded.
pub fn show<V: LazyView<Properties: Clone>>(properties: V::Properties) -> Html {
    show_from(V::MODULE, Callback::from(move |()| V::render(properties.clone())))
}

fn show_from(module: Module, view: Callback<(), Html>) -> Html {
    html! { <Lazy {module} {view} /> }
}

#[derive(PartialEq, Properties)]
struct LazyProps {
    module: Module,
    view: Callback<(), Html>,
}

#[component]
fn Lazy(&LazyProps { module, ref view }: &LazyProps) -> Html {
    let store = use_store();
    let is_waiting = !lazy::is_loaded(module);
    let failure = use_download_outcome(is_waiting).and_then(Result::err);
    // After a failure, the success of any other download is a reason to try again.
    use_effect_with((module, failure), move |_| {
        if is_waiting && failure.is_none() {
            lazy::download(module);
        }
    });
    match failure {
        _ if !is_waiting => view.emit(()),
        Some(cause) => html! { <p class="later">{ sentence(&cause.to_string()) }{ remedies(&store, module) }</p> },
        None => html! { <p class="later" aria-busy="true">{ "Loading…" }</p> },
    }
}
