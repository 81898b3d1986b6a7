//! The views that a first visit does not show. They lie in the program's second half.

use yew::prelude::*;
use yew::virtual_dom::VChild;

use super::analysis::{Bounds, Compare};
use super::evidence_table::EvidenceTable;
use super::export::Menu;
use super::share::Share;
use super::widgets::sentence;
use crate::web::later::later;

type View<C> = fn(<C as BaseComponent>::Properties) -> Html;

pub struct Views {
    pub bounds: View<Bounds>,
    pub compare: View<Compare>,
    pub evidence_table: View<EvidenceTable>,
    pub export: View<Menu>,
    pub share: View<Share>,
}

later!(load, loaded, fetch_views, VIEWS: Views = Views {
    bounds: view::<Bounds>,
    compare: view::<Compare>,
    evidence_table: view::<EvidenceTable>,
    export: view::<Menu>,
    share: view::<Share>,
});

fn view<C: BaseComponent>(properties: C::Properties) -> Html {
    VChild::<C>::new(properties, None).into()
}

/// Shows one of the views, once it has been downloaded.
pub fn show(view: impl Fn(&'static Views) -> Html + 'static) -> Html {
    html! { <Later view={Callback::from(view)} /> }
}

#[derive(PartialEq, Properties)]
struct LaterProps {
    view: Callback<&'static Views, Html>,
}

#[component]
fn Later(LaterProps { view }: &LaterProps) -> Html {
    let (attempt, failure) = (use_state(|| 0_u32), use_state(|| None));
    let tell = failure.setter();
    use_effect_with(*attempt, move |_| {
        if loaded().is_none() {
            wasm_bindgen_futures::spawn_local(async move { tell.set(load().await.err()) });
        }
    });
    match (loaded(), &*failure) {
        (Some(views), _) => view.emit(views),
        (None, None) => html! { <p class="later" aria-busy="true">{ "Loading…" }</p> },
        (None, Some(cause)) => html! {
            <p class="later" role="alert">
                { sentence(cause) }
                <button class="outlined" onclick={move |_| attempt.set(*attempt + 1)}>{ "Try again" }</button>
            </p>
        },
    }
}
