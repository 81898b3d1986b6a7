//! The Export menu: figures, tables and code made from what the page shows.

pub mod browser;
mod items;
mod legend;
mod menu;
mod network;
mod plots;
mod svg;

pub use menu::Menu;
pub use svg::escaped;
use yew::prelude::*;

use super::later;
use super::outcomes::{Scene, SceneProps};
use super::widgets::{Icon, Popover, icon};
use crate::formats::export::csv::Series;
use crate::inference::Task;
use crate::model::Scenario;

/// The header's button, and the menu that it opens.
pub fn button(scene: &Scene) -> Html {
    let scene = scene.clone();
    let content = move |_| later::show(|views| views.export, SceneProps { scene: scene.clone() });
    html! {
        <Popover
            class="export"
            label="Export"
            button={html! { <>{ icon(Icon::Export) }<span class="wide-only">{ "Export" }</span></> }}
            {content}
        />
    }
}

/// What each method has computed, if anything. Never the stale curves that the page shows faded.
fn series(scene: &Scene) -> Vec<Series<'_>> {
    let traces = scene.outcomes.iter().filter_map(|outcome| outcome.trace.as_deref());
    let all = traces.map(|trace| Series { method: trace.question.method, estimates: trace.known().collect() });
    all.filter(|series| !series.estimates.is_empty()).collect()
}

fn given(scene: &Scene) -> &'static str {
    match scene.document.view.task {
        _ if scene.scenario().evidence().is_empty() => "with no evidence",
        Task::Filter => "given the evidence so far",
        Task::Smooth => "given all the evidence",
    }
}

/// Such as `time (hours)`.
fn with_unit(scenario: &Scenario, text: &str) -> String {
    match scenario.time_unit().trim() {
        "" => text.into(),
        unit => format!("{text} ({unit})"),
    }
}
