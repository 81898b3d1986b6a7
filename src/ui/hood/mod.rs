//! The algorithms opened up, for the user's own network.

use yew::prelude::*;

use super::outcomes::Scene;
use super::state::Cell;

#[derive(Clone, PartialEq, Properties)]
pub struct HoodProps {
    pub scene: Scene,
    pub spotlight: Option<Cell>,
}

#[component]
pub fn Hood(_: &HoodProps) -> Html {
    Html::default()
}
