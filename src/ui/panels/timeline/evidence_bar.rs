//! The selected observation, as fields to type in.

use yew::prelude::*;

use super::TimeAxis;
use super::lane::view_complaint;
use super::surface::{SELECTED_MARK, use_surface};
use super::truth::SharedTruth;
use crate::editor::{EditError, Gesture, Observable};
use crate::figures::text::shorten;
use crate::formats::number;
use crate::model::{Finding, Observation, Scenario};
use crate::ui::widgets::{Field, Icon, finding_menus, icon_button};
use crate::wording;

#[derive(Clone, PartialEq, Properties)]
pub struct EvidenceBarProps {
    pub scenario: Scenario,
    pub index: usize,
    pub axis: TimeAxis,
    pub truth: Option<SharedTruth>,
}

#[component]
pub fn EvidenceBar(&EvidenceBarProps { ref scenario, index, axis, ref truth }: &EvidenceBarProps) -> Html {
    let seen = scenario.evidence()[index];
    let (surface, complaint) = use_surface(scenario.clone(), Observable::of(&seen), axis, truth.clone());
    let field = |label: &'static str, text: String, change: fn(Observation, Option<f64>) -> Option<Observation>| {
        let typing = surface.clone();
        let submit = Callback::from(move |(text, gesture): (String, _)| {
            let time = (!text.is_empty()).then(|| number::parse(&text)).transpose()?;
            typing.try_put(Some(index), change(seen, time).ok_or(EditError::TimeMissing)?, gesture)
        });
        html! { <Field {label} {text} placeholder="…" {submit} /> }
    };
    let start = field("Observed from", wording::number(seen.from), |seen, time| {
        time.map(|from| Observation { from, to: if seen.is_point() { from } else { seen.to }, ..seen })
    });
    // An instant has no end; typing one makes it an interval, and clearing one does the reverse.
    let end_text = if seen.is_point() { String::new() } else { wording::number(seen.to) };
    let end =
        field("Observed until", end_text, |seen, time| Some(Observation { to: time.unwrap_or(seen.from), ..seen }));
    let change =
        surface.on(move |surface, finding| surface.put(Some(index), Observation { finding, ..seen }, Gesture::begin()));
    let label = |what: &str| if what == "State" { "Observed state".into() } else { what.to_owned() };
    // A field with typed text has used Escape to take that back.
    let onkeydown = surface.on(|surface, event: KeyboardEvent| {
        if event.key() == "Escape" && !event.default_prevented() {
            event.prevent_default();
            surface.focus(SELECTED_MARK);
        }
    });
    html! {
        <div class="evidence-bar" role="group" aria-label="Selected observation" {onkeydown}>
            <strong class="wide-only">{ shorten(surface.observable.name(scenario), 24) }</strong>
            if surface.truth.is_none() { { finding_menus(&surface.scenario, seen, &label, false, &change) } } else { { "seen" } }
            { if seen.is_point() { "at" } else { "from" } }
            { start }
            if matches!(seen.finding, Finding::State(_)) { { "until" }{ end } }
            { icon_button(Icon::Trash, "Delete observation", surface.on(move |surface, _| surface.remove(index))) }
            if let Some(cause) = complaint.as_ref() { { view_complaint(cause) } }
        </div>
    }
}
