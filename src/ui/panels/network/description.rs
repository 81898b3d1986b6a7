//! The network as text, for screen readers.

use yew::prelude::*;

use super::plan::Plan;
use crate::app::shared::Shared;
use crate::model::arcs;
use crate::wording::count;

#[derive(PartialEq, Properties)]
pub struct DescriptionProps {
    pub plan: Shared<Plan>,
    /// The variables that are drawn as cards.
    pub drawn: Vec<usize>,
    pub clusters: Vec<Vec<usize>>,
}

#[component]
pub fn Description(DescriptionProps { plan, drawn, clusters }: &DescriptionProps) -> Html {
    let [variables, arcs] = [plan.variables.len(), arcs(&plan.variables).count()].map(|total| count(total as f64));
    let rest =
        if drawn.len() < plan.variables.len() { " Those in view follow; find any other by its name." } else { "" };
    html! {
        <ul class="unseen" aria-label="The network as text">
            <li>{ format!("Variables: {variables}. Arcs: {arcs}.{rest}") }</li>
            for &node in drawn { <li>{ format!("{}. {}", plan.variables[node].name, plan.describe(node)) }</li> }
            for members in clusters { <li>{ format!("Kept as one joint: {}.", plan.names(members)) }</li> }
        </ul>
    }
}
