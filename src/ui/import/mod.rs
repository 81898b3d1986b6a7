//! Bringing in what is pasted, dropped or opened.

use yew::prelude::*;

use super::shared::Shared;

/// What has arrived, until it is taken in or dismissed.
pub struct Incoming;

#[derive(PartialEq, Properties)]
pub struct ImportProps {
    pub incoming: Option<Shared<Incoming>>,
}

#[component]
pub fn Import(_: &ImportProps) -> Html {
    Html::default()
}
