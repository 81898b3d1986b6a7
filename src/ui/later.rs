//! The views that a first visit does not show. They lie in the program's second half.

use gloo_events::EventListener;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;
use yew::virtual_dom::VChild;

use super::analysis::{Bounds, Compare};
use super::evidence_table::EvidenceTable;
use super::export::Menu;
use super::header::{About, Gallery, Options};
use super::hood::Hood;
use super::import::Reading;
use super::inspector::Start;
use super::lessons::Lessons;
use super::network::{Finder, Overview};
use super::questions::Questions;
use super::share::Share;
use super::store::Store;
use super::timeline::{EvidenceBar, HeatMap, Hover, MethodLanes, Table, TruthBar};
use super::transport::MethodList;
use super::widgets::sentence;
use crate::formats::export::link;
use crate::web::later::later;

macro_rules! views {
    ($($name:ident: $component:ty,)*) => {
        pub struct Views {
            pub link: fn(&str) -> Result<String, String>,
            $(pub $name: fn(<$component as BaseComponent>::Properties) -> Html,)*
        }

        later!(load, loaded, fetch_views, VIEWS: Views = Views {
            link: link::write,
            $($name: |properties| VChild::<$component>::new(properties, None).into(),)*
        });
    };
}

views! {
    about: About,
    bounds: Bounds,
    compare: Compare,
    evidence_bar: EvidenceBar,
    evidence_table: EvidenceTable,
    export: Menu,
    finder: Finder,
    gallery: Gallery,
    heat_map: HeatMap,
    hood: Hood,
    hover: Hover,
    import: Reading,
    lessons: Lessons,
    method_lanes: MethodLanes,
    methods: MethodList,
    options: Options,
    overview: Overview,
    questions: Questions,
    share: Share,
    start: Start,
    table: Table,
    truth_bar: TruthBar,
}

/// Shows one of the views, once it has been downloaded.
pub fn show<P: Clone + 'static>(pick: fn(&Views) -> fn(P) -> Html, properties: P) -> Html {
    html! { <Later view={move |views| pick(views)(properties.clone())} /> }
}

/// Begins the download at the first sign of a user, so that it is there before a menu is opened.
#[hook]
pub fn use_prefetch(store: &Store) {
    use_memo((), |()| {
        let fetch = |_: &Event| spawn_local(async { drop(load().await) });
        ["pointermove", "pointerdown", "focusin"].map(|sign| EventListener::once(&store.host().root, sign, fetch))
    });
}

#[derive(PartialEq, Properties)]
struct LaterProps {
    view: Callback<&'static Views, Html>,
}

#[component]
fn Later(LaterProps { view }: &LaterProps) -> Html {
    let (attempt, failure) = (use_state(|| 0_u32), use_state(|| None));
    let (tell, is_waiting) = (failure.setter(), loaded().is_none());
    use_effect_with(*attempt, move |_| {
        if is_waiting {
            spawn_local(async move { tell.set(load().await.err()) });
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
