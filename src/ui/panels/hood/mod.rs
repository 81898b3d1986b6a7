//! Under the hood: a tab for each algorithm, which shows its steps on the user's own network.

mod equation;
mod heat_map;
mod matrix;
mod parts;
mod rkf;
mod series;
mod slider;
mod step;
mod terms;

use yew::prelude::*;

use crate::app::scene::Scene;
use crate::app::state::{RateCell, Selection};
use crate::hood::{BeliefKind, HoodView};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Select, switch, variable_options};

/// The list of variables to follow has only the first so many, and the one that is chosen.
const MAX_LISTED: usize = 499;

#[derive(Clone, PartialEq, Properties)]
pub struct HoodProps {
    pub scene: Scene,
    pub hood_view: HoodView,
    pub inspected: usize,
    /// The rate that is pointed at, here or in the inspector.
    pub spotlight: Option<RateCell>,
}

#[component]
pub fn Hood(props: &HoodProps) -> Html {
    let store = use_store();
    let scenario = props.scene.scenario();
    let mut tabs = [
        (HoodView::JointQ, "Joint matrix"),
        (HoodView::Series(BeliefKind::Joint), "Series"),
        (HoodView::FactoredStep, "Factored step"),
        (HoodView::Rkf(BeliefKind::Factored), "Runge–Kutta steps"),
    ];
    let (tab, view) = match props.hood_view {
        HoodView::JointQ | HoodView::JointM => (0, html! { <matrix::MatrixView ..props.clone() /> }),
        HoodView::Series(_) => (1, html! { <series::SeriesView ..props.clone() /> }),
        HoodView::FactoredStep => (2, html! { <step::StepView ..props.clone() /> }),
        HoodView::Rkf(_) => (3, html! { <rkf::RkfView ..props.clone() /> }),
    };
    // A tab has several views, and must count as chosen whichever of them shows.
    tabs[tab].0 = props.hood_view;
    let choose =
        store.on(|store, variable: Option<usize>| store.select(Selection::Variables(Vec::from_iter(variable))));
    let options = variable_options(scenario, |variable| variable < MAX_LISTED || variable == props.inspected);
    html! {
        <section class="hood" aria-label="Under the hood">
            <div class="hood-bar">
                { switch("Under the hood", &tabs, props.hood_view, parts::show_view(&store)) }
                if scenario.variables().len() > 1 {
                    <Select label="Variable to follow" {options} chosen={props.inspected} {choose} />
                }
            </div>
            if scenario.variables().is_empty() {
                <p class="hood-word">{ "Add a variable, and its algorithms open up here." }</p>
            } else {
                { view }
            }
        </section>
    }
}
