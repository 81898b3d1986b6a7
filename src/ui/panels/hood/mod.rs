//! The algorithms opened up, for the user's own network.

mod heat_map;
mod matrix;
mod parts;
mod rkf;
mod series;
mod step;
mod terms;

use crate::app::scene::Scene;
use crate::app::state::{RateCell, Selection};
use crate::hood::{Belief, Sight};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Select, switch, variable_options};
use yew::prelude::*;

#[derive(Clone, PartialEq, Properties)]
pub struct HoodProps {
    pub scene: Scene,
    pub sight: Sight,
    pub inspected: usize,
    pub spotlight: Option<RateCell>,
}

#[component]
pub fn Hood(props: &HoodProps) -> Html {
    let (store, scenario) = (use_store(), props.scene.scenario());
    let mut tabs = [
        (Sight::JointQ, "Joint matrix"),
        (Sight::Series(Belief::Joint), "Series"),
        (Sight::FactoredStep, "Factored step"),
        (Sight::Rkf(Belief::Factored), "RKF steps"),
    ];
    // A tab stands for its variants too.
    let (tab, view) = match props.sight {
        Sight::JointQ | Sight::JointM => (0, html! { <matrix::Matrix ..props.clone() /> }),
        Sight::Series(_) => (1, html! { <series::SeriesView ..props.clone() /> }),
        Sight::FactoredStep => (2, html! { <step::Step ..props.clone() /> }),
        Sight::Rkf(_) => (3, html! { <rkf::Steps ..props.clone() /> }),
    };
    tabs[tab].0 = props.sight;
    let choose =
        store.on(|store, variable: Option<usize>| store.select(Selection::Variables(Vec::from_iter(variable))));
    let options = variable_options(scenario, |variable| variable < 499 || variable == props.inspected);
    html! {
        <section class="hood" aria-label="Under the hood">
            <div class="hood-bar">
                { switch("Under the hood", &tabs, props.sight, parts::show(&store)) }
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
