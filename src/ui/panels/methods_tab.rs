//! The Methods tab: each method's settings beside their effect, and the views that test and open up the algorithms.

use yew::prelude::*;

use super::analysis::{Bounds, Compare};
use super::hood::Hood;
use super::timeline::Timeline;
use super::toolbar::{MethodList, MethodsProps};
use crate::app::scene::Scene;
use crate::app::state::{Panel, RateCell, Selection};
use crate::editor::embedding::Part;
use crate::editor::zoom::Window;
use crate::hood::HoodView;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::switch;

const VIEWS: [(Panel, &str); 4] = [
    (Panel::Settings, "Settings"),
    (Panel::Compare, "Compare"),
    (Panel::Bounds, "Bounds"),
    (Panel::Hood, "Under the hood"),
];

#[derive(Clone, PartialEq, Properties)]
pub struct MethodsTabProps {
    pub scene: Scene,
    pub panel: Panel,
    pub selection: Selection,
    pub inspected: usize,
    pub window: Window,
    pub hood_view: HoodView,
    pub spotlight: Option<RateCell>,
}

#[component]
pub fn MethodsTab(props: &MethodsTabProps) -> Html {
    let MethodsTabProps { scene, panel, selection, inspected, window, hood_view, spotlight } = props.clone();
    let show = use_store().on(|store, panel| store.show(panel));
    let has_choice = use_embedding().shows(Part::Controls);
    let view = match panel {
        Panel::Compare => html! { <Compare {scene} /> },
        Panel::Bounds => html! { <Bounds document={scene.document} /> },
        Panel::Hood => html! { <Hood {scene} {hood_view} {inspected} {spotlight} /> },
        _ => html! {
            <section class="method-settings" aria-label="Settings">
                <MethodList ..MethodsProps { document: scene.document.clone(), results: scene.results.clone() } />
                <Timeline {scene} {selection} {inspected} {window} shows_diagnostics=true />
            </section>
        },
    };
    html! {
        <div class="methods-tab">
            if has_choice {
                <div class="method-views">
                    { switch("Views of the methods", &VIEWS, panel, show) }
                    <p>{ "“The paper” is Celikkaya, Shelton and Lam, Factored Filtering of Continuous-Time Systems, 2011." }</p>
                </div>
            }
            { view }
        </div>
    }
}
