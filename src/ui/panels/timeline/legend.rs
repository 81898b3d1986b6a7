//! Numbers beside the lanes: a row for each state, and a column for each method.

use yew::prelude::*;

use crate::app::results::Trust;
use crate::app::scene::Scene;
use crate::figures::heat_strip;
use crate::figures::palette::state_style;
use crate::inference::Task;
use crate::wording::rounded;

/// A variable with more states lists only the most probable.
pub const MAX_ROWS: usize = 6;

/// One number, marked if it is interpolated or stale, or a dash if there is none.
pub fn value(label: String, reading: Option<(f64, Trust)>, write: impl Fn(f64, Trust) -> String) -> Html {
    let (text, class) = match reading {
        Some((value, Trust::Computed)) => (write(value, Trust::Computed), None),
        Some((value, Trust::Interpolated)) => (format!("≈{}", write(value, Trust::Interpolated)), None),
        Some((value, Trust::Stale)) => (write(value, Trust::Stale), Some("waiting")),
        None => ("–".into(), Some("absent")),
    };
    html! { <output class={classes!("value", class)} aria-label={label} aria-live="off">{ text }</output> }
}

/// At most so many states, in their own order.
pub fn likeliest(states: usize, belief: Option<&[f64]>, most: usize) -> Vec<usize> {
    let rank = |state: usize| match belief {
        Some(p) if states > most => (0..states).filter(|&other| (p[other], state) > (p[state], other)).count(),
        _ => state,
    };
    (0..states).filter(|&state| rank(state) < most).collect()
}

/// The first so many methods have a column. The row of the `truth`, if one is known, is set off.
pub fn probabilities(scene: &Scene, columns: usize, variable: usize, time: f64, truth: Option<usize>) -> Html {
    let scenario = scene.scenario();
    let states = &scenario.variables()[variable].states;
    let marginals: Vec<_> =
        scene.in_task().take(columns).map(|result| result.marginal(scenario, variable, time)).collect();
    let lowest_count = heat_strip::lowest_count(&scenario.variables()[variable]);
    let rows = MAX_ROWS - usize::from(lowest_count.is_some());
    let listed = likeliest(states.len(), marginals.iter().flatten().next().map(|(belief, _)| &belief[..]), rows);
    let write =
        |probability: f64, trust: Trust| format!("{probability:.*}", if trust == Trust::Interpolated { 2 } else { 4 });
    html! {
        <>
            if let Some(lowest) = lowest_count {
                <div class="legend-row">
                    <span class="state" ~style={format!("--state:{}", heat_strip::MEAN)}>{ "mean" }</span>
                    for (result, marginal) in scene.in_task().zip(&marginals) {
                        { value(
                            format!("Mean of {}, {}", scenario.variables()[variable].name, result.method().label),
                            marginal.as_ref().map(|(belief, trust)| (f64::from(lowest) + heat_strip::mean_place(belief), *trust)),
                            |mean, _| rounded(mean, 4),
                        ) }
                    }
                </div>
            }
            for state in listed {
                <div class={if truth == Some(state) { "legend-row true" } else { "legend-row" }}>
                    <span class="state" ~style={state_style(state, states.len())} title={states[state].clone()}>
                        { &states[state] }
                        if truth == Some(state) { <span class="unseen">{ " (the true state)" }</span> }
                    </span>
                    for (result, marginal) in scene.in_task().zip(&marginals) {
                        { value(
                            format!("P({}), {}", scenario.network().describe_state(variable, state), result.method().label),
                            marginal.as_ref().map(|(belief, trust)| (belief[state], *trust)),
                            write,
                        ) }
                    }
                </div>
            }
        </>
    }
}

/// The methods' names over their columns, after a heading that says what the numbers are given.
pub fn column_heads(scene: &Scene, columns: usize, heading: Html) -> Html {
    html! {
        <div class="legend-row heads">
            <span class="given">{ heading }</span>
            for result in scene.in_task().take(columns) { <span class="value">{ result.method().label }</span> }
        </div>
    }
}

/// What the probabilities are conditioned on.
pub fn given(scene: &Scene) -> Html {
    match scene.document.view.task {
        _ if scene.scenario().evidence().is_empty() => "no evidence".into(),
        Task::Filter => html! { <>{ "evidence up to " }<i>{ "t" }</i></> },
        Task::Smooth => "all the evidence".into(),
    }
}
