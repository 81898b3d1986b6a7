//! What a course asks beyond the marginals.

use yew::prelude::*;

use super::outcomes::SceneProps;

#[component]
pub fn Questions(_: &SceneProps) -> Html {
    Html::default()
}
