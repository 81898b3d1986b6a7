//! The views that a first visit does not show. They are loaded lazily, so this table must be the only code that
//! renders them; everything else goes through [`lazy::show`](crate::ui::widgets::lazy::show).

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;
use yew::virtual_dom::VChild;

use crate::app::state::Notice;
use crate::formats::export::link;
use crate::split::{self, Module};
use crate::ui::hooks::recovery::{remedies, stash, use_download_outcome};
use crate::ui::hooks::store::Store;
use crate::ui::panels::ask::{Ask, ElementAnswers};
use crate::ui::panels::data::{Data, DataRunner};
use crate::ui::panels::evidence_table::EvidenceTable;
use crate::ui::panels::export::Menu;
use crate::ui::panels::header::{About, Gallery, Options, notice};
use crate::ui::panels::import::Reading;
use crate::ui::panels::inspector::{Rules, SensorTable, Start};
use crate::ui::panels::lessons::{Lessons, PictureView};
use crate::ui::panels::methods_tab::MethodsTab;
use crate::ui::panels::network::{CounterForm, Finder, Overview, ProposedArcs};
use crate::ui::panels::parameters::Parameters;
use crate::ui::panels::share::Share;
use crate::ui::panels::state_diagram::StateDiagram;
use crate::ui::panels::timeline::{
    EvidenceBar, HeatMap, Hover, MethodLanes, QuestionLanes, SensorLane, Table, TruthBar,
};
use crate::ui::panels::toolbar::MethodList;
use crate::ui::widgets::lazy::LazyView;
use crate::web::dom::{matches_media, window};
use crate::web::lazy;

/// A finger gives no sign before its first tap. So a touch screen has this long to show its first curves, and then fetches on.
const TOUCH_DELAY_MS: u32 = 1000;

macro_rules! views {
    ($($module:ident by $entry:ident: [$($view:ty),* $(,)?],)*) => {
        $($(impl LazyView for $view {
            const MODULE: Module = Module::$module;

            fn render(properties: Self::Properties) -> Html {
                split::$entry(|| VChild::<Self>::new(properties, None).into())
            }
        })*)*
    };
}

views! {
    Views by views: [
        About, CounterForm, EvidenceBar, Finder, Gallery, HeatMap, Hover, MethodList, Options, Overview, Parameters,
        Rules, SensorLane, SensorTable, Start, StateDiagram, Table, TruthBar,
    ],
    Ask by ask: [Ask, ElementAnswers, QuestionLanes],
    Data by data: [Data, DataRunner, EvidenceTable, ProposedArcs],
    Methods by methods: [MethodLanes, MethodsTab],
    Lessons by lessons: [Lessons, PictureView],
    Import by import: [Reading],
    Export by export: [Menu, Share],
}

/// Packs a scenario's text into a link's fragment. [`Module::Views`] must have been loaded.
pub fn pack_link(text: &str) -> Option<String> {
    split::views(|| link::write(text).ok())
}

/// At the first sign of a user, downloads the deferred module and the menus, so that they are there for a press.
///
/// Returns the notice of a download that was needed and failed.
#[hook]
pub fn use_download(store: &Store) -> Html {
    use_memo((), |()| {
        let fetch = || {
            spawn_local(async {
                // Alone, it comes sooner.
                _ = lazy::load(Module::Deferred).await;
                if lazy::load(Module::Views).await.is_ok() {
                    lazy::announce(Ok(()));
                }
            });
        };
        let signs = ["pointermove", "pointerdown", "focusin"]
            .map(|sign| EventListener::once(&store.host().root, sign, move |_| fetch()));
        let for_touch = matches_media("(hover: none)").then(|| Timeout::new(TOUCH_DELAY_MS, fetch));
        (signs, for_touch, EventListener::new(&window(), "online", move |_| fetch()))
    });
    let has_failed = use_download_outcome(true).is_some_and(|outcome| outcome.is_err());
    // Any embed on a course page may reload it, and this one's work must not go with that.
    use_effect_with((has_failed, store.clone()), |(has_failed, store)| {
        let store = store.clone();
        let is_at_risk = *has_failed && store.state().is_embed();
        let listener = is_at_risk
            .then(|| EventListener::new(&window(), "pagehide", move |_| _ = split::deferred(|| stash(&store))));
        move || drop(listener)
    });
    let is_dismissed = use_state(|| false);
    if !has_failed || *is_dismissed {
        return Html::default();
    }
    let heading = "Part of the playground could not be downloaded".into();
    let lines = vec!["The connection may be down, or the site may have a new version.".into()];
    notice(
        &Notice { is_error: true, heading, lines },
        remedies(store, Module::Views),
        (move |_| is_dismissed.set(true)).into(),
    )
}
