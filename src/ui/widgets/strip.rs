use yew::prelude::*;

use crate::editor::Observable;
use crate::figures::palette::state_style;
use crate::model::{Finding, Observation, Scenario};

/// Observations on a miniature timeline: dots for instants, and bars for intervals.
pub fn strip(scenario: &Scenario, evidence: &[Observation]) -> Html {
    strip_until(scenario, evidence, scenario.horizon())
}

/// The same on a timeline with another end.
pub fn strip_until(scenario: &Scenario, evidence: &[Observation], end: f64) -> Html {
    /// More would not be told apart, so the rest are thinned out evenly.
    const MAX_MARKS: usize = 300;
    let percent = |time: f64| (1e4 * time / end).round() / 100.0;
    let mark = |seen: &Observation| {
        let colour = state_style(seen.finding.first_state(), Observable::of(seen).states(scenario).len());
        let style = format!("{colour};left:{}%;width:{}%", percent(seen.from), percent(seen.to - seen.from));
        let is_unsure = matches!(seen.finding, Finding::OneOf(_));
        html! { <span class={classes!(seen.is_point().then_some("instant"), is_unsure.then_some("unsure"))} ~style={style} /> }
    };
    let marks = evidence.iter().step_by(evidence.len().div_ceil(MAX_MARKS).max(1)).map(mark);
    html! { <div class="strip" aria-hidden="true">{ for marks }</div> }
}
