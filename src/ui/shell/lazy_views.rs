//! The views that a first visit does not show. They are loaded lazily, so this table must be the only code that
//! renders them; everything else goes through [`lazy::show`](crate::ui::widgets::lazy::show).

use gloo_events::EventListener;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;
use yew::virtual_dom::VChild;

use crate::app::state::Notice;
use crate::formats::export::link;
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
use crate::ui::widgets::lazy::{Download, LazyView};
use crate::web::dom::window;
use crate::web::lazy::{self, lazy_table};

macro_rules! views {
    ($($name:ident: $component:ty,)*) => {
        pub struct Views {
            pub link: fn(&str) -> Result<String, link::LinkError>,
            $(pub $name: fn(<$component as BaseComponent>::Properties) -> Html,)*
        }

        lazy_table!(load, loaded, fetch_views, VIEWS: Views = Views {
            link: link::write,
            $($name: |properties| VChild::<$component>::new(properties, None).into(),)*
        });

        $(impl LazyView for $component {
            const DOWNLOAD: Download = download;

            fn loaded() -> Option<fn(Self::Properties) -> Html> {
                loaded().map(|views| views.$name)
            }
        })*
    };
}

views! {
    about: About,
    ask: Ask,
    counter: CounterForm,
    data: Data,
    data_runner: DataRunner,
    element_answers: ElementAnswers,
    evidence_bar: EvidenceBar,
    evidence_table: EvidenceTable,
    export: Menu,
    finder: Finder,
    gallery: Gallery,
    heat_map: HeatMap,
    hover: Hover,
    import: Reading,
    lessons: Lessons,
    method_lanes: MethodLanes,
    methods: MethodList,
    methods_tab: MethodsTab,
    options: Options,
    overview: Overview,
    parameters: Parameters,
    picture: PictureView,
    proposed_arcs: ProposedArcs,
    question_lanes: QuestionLanes,
    rules: Rules,
    sensor_lane: SensorLane,
    sensor_table: SensorTable,
    share: Share,
    start: Start,
    state_diagram: StateDiagram,
    table: Table,
    truth_bar: TruthBar,
}

pub fn download() {
    spawn_local(async { lazy::announce(load().await.map(drop)) });
}

/// Begins the download at the first sign of a user, so that it is there before a menu is opened.
///
/// Returns the notice of a download that was needed and failed.
#[hook]
pub fn use_download(store: &Store) -> Html {
    use_memo((), |()| {
        let fetch = |_: &Event| {
            spawn_local(async {
                if load().await.is_ok() {
                    lazy::announce(Ok(()));
                }
            });
        };
        let signs =
            ["pointermove", "pointerdown", "focusin"].map(|sign| EventListener::once(&store.host().root, sign, fetch));
        (signs, EventListener::new(&window(), "online", fetch))
    });
    let has_failed = use_download_outcome(true).is_some_and(|outcome| outcome.is_err());
    // Any embed on a course page may reload it, and this one's work must not go with that.
    use_effect_with((has_failed, store.clone()), |(has_failed, store)| {
        let store = store.clone();
        let is_at_risk = *has_failed && store.state().is_embed();
        let listener = is_at_risk.then(|| EventListener::new(&window(), "pagehide", move |_| _ = stash(&store)));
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
        remedies(store, download),
        (move |_| is_dismissed.set(true)).into(),
    )
}
