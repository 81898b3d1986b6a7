//! What exported figures and tables take from the page: the curves, and the words that describe them.

use crate::app::scene::Scene;
use crate::formats::export::csv::MethodEstimates;
use crate::inference::Task;
use crate::model::Scenario;

/// What each method has computed, if anything. Never the stale curves that the page shows faded.
pub fn series(scene: &Scene) -> Vec<MethodEstimates<'_>> {
    let all_curves = scene.results.iter().filter_map(|result| result.curves.as_deref());
    let all = all_curves
        .map(|curves| MethodEstimates { method: curves.request.method(), estimates: curves.known().collect() });
    all.filter(|series| !series.estimates.is_empty()).collect()
}

pub fn given(scene: &Scene) -> &'static str {
    match scene.document.view.task {
        _ if scene.scenario().evidence().is_empty() => "with no evidence",
        Task::Filter => "given the evidence so far",
        Task::Smooth => "given all the evidence",
    }
}

/// Adds the unit of time to a label, as in `time (hours)`.
pub fn with_unit(scenario: &Scenario, text: &str) -> String {
    match scenario.time_unit().trim() {
        "" => text.into(),
        unit => format!("{text} ({unit})"),
    }
}
