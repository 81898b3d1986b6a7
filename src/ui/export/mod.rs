//! The Export menu: figures, tables and code made from what the page shows.

use yew::prelude::*;

use super::outcomes::Scene;

#[derive(PartialEq, Properties)]
pub struct ExportProps {
    pub scene: Scene,
}

#[component]
pub fn Export(_props: &ExportProps) -> Html {
    Html::default()
}
