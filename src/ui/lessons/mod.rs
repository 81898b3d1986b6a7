//! Lessons, in a panel beside the playground.

use yew::prelude::*;

use super::outcomes::Scene;

#[derive(Clone, PartialEq, Properties)]
pub struct LessonsProps {
    /// A lesson and step, as a link spells them. Empty for the list of lessons.
    pub place: AttrValue,
    pub scene: Scene,
}

#[component]
pub fn Lessons(_: &LessonsProps) -> Html {
    Html::default()
}
