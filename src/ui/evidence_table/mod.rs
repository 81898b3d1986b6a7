//! The evidence as a table.

use yew::prelude::*;

use super::store::Selection;
use crate::model::Scenario;

#[derive(PartialEq, Properties)]
pub struct EvidenceTableProps {
    pub scenario: Scenario,
    pub selection: Selection,
}

#[component]
pub fn EvidenceTable(_: &EvidenceTableProps) -> Html {
    html! { <section class="evidence-table" aria-label="Evidence" /> }
}
