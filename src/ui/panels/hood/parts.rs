//! The markup that the four views share.

use yew::prelude::*;

use crate::figures::palette::state_style;
use crate::figures::text::{sentence, shorten};
use crate::hood::{BeliefKind, Halt, HoodView};
use crate::inference::textbook::stretch::Stretch;
use crate::model::Scenario;
use crate::ui::hooks::store::Store;
use crate::ui::widgets::switch;

/// A network with at most so many joint states stops for other reasons than its size, which factoring would not mend.
const FEW_JOINT_STATES: f64 = 256.0;
const MAX_HELD_NAMED: usize = 20;
const MAX_LEGEND_STATES: usize = 8;

pub fn show_view(store: &Store) -> Callback<HoodView> {
    store.on(|store, view| store.update(|state| state.hood_view = view))
}

/// Controls and words on one side, and a figure on the other.
pub fn layout(side: Html, figure: Html, is_busy: bool) -> Html {
    html! {
        <div class="hood-body" aria-busy={is_busy.to_string()}>
            <div class="hood-side" role="group" aria-label="Explanation" tabindex="0">{ side }</div>
            <div class="hood-figure">{ figure }</div>
        </div>
    }
}

pub fn belief_switch(store: &Store, belief: BeliefKind, view: fn(BeliefKind) -> HoodView) -> Html {
    switch(
        "Belief",
        &[(BeliefKind::Joint, "joint"), (BeliefKind::Factored, "factored")],
        belief,
        show_view(store).reform(view),
    )
}

/// Says why there is no figure. On a large network it offers `factored`, the same view for a factored belief.
pub fn halt_message(store: &Store, halt: &Halt, factored: Option<HoodView>) -> Html {
    let joint_states: f64 = store.document().scenario.variables().iter().map(|own| own.states.len() as f64).product();
    let factored = if joint_states > FEW_JOINT_STATES { factored } else { None };
    if *halt == Halt::Waiting {
        return html! { <p class="hood-word">{ "Computing…" }</p> };
    }
    html! {
        <p class="hood-word" role="status">
            { sentence(&halt.to_string()) }
            if let Some(view) = factored {
                <button class="outlined" onclick={show_view(store).reform(move |_| view)}>
                    { "Follow the factored belief" }
                </button>
            }
        </p>
    }
}

/// Says which variables are held, if any are, and what `effect` that has on the view.
pub fn held_note(scenario: &Scenario, stretch: &Stretch, effect: &str) -> Html {
    let intervals = stretch.intervals.iter().take(MAX_HELD_NAMED);
    let names = intervals.map(|held| scenario.network().describe_state(held.variable, held.state));
    let names = Vec::from_iter(names).join(", ");
    html! {
        if !names.is_empty() {
            <p class="caution">{ format!("Evidence holds {} here, {effect}.", shorten(&names, 80)) }</p>
        }
    }
}

pub fn state_label(scenario: &Scenario, variable: usize, state: usize) -> Html {
    let states = &scenario.variables()[variable].states;
    html! { <span class="state" ~style={state_style(state, states.len())}>{ shorten(&states[state], 16) }</span> }
}

/// The variable that a figure is about, and the colours of its states.
pub fn legend(scenario: &Scenario, variable: usize) -> Html {
    let own = &scenario.variables()[variable];
    html! {
        <p class="hood-legend">
            <strong>{ shorten(&own.name, 30) }</strong>
            for state in 0..own.states.len().min(MAX_LEGEND_STATES) { { state_label(scenario, variable, state) } }
            if own.states.len() > MAX_LEGEND_STATES { { "…" } }
        </p>
    }
}

/// A list of named numbers.
pub fn statistics(statistics: &[(Html, String)]) -> Html {
    html! {
        <dl class="hood-readings">
            for (name, value) in statistics { <div><dt>{ name.clone() }</dt><dd>{ value }</dd></div> }
        </dl>
    }
}

pub fn rect(class: impl Into<Classes>, [x, y, width, height]: [f64; 4], style: Option<String>) -> Html {
    let [x, y, width, height] = [x, y, width.max(0.0), height.max(0.0)].map(|length| format!("{length:.2}"));
    html! { <rect class={class.into()} {x} {y} {width} {height} ~style={style.unwrap_or_default()} /> }
}

pub fn label(class: &'static str, x: f64, y: f64, text: impl Into<AttrValue>) -> Html {
    html! { <text {class} x={format!("{x:.1}")} y={format!("{y:.1}")}>{ text.into() }</text> }
}

/// The `d` of an SVG path through the points.
pub fn polyline(points: impl Iterator<Item = (f64, f64)>) -> String {
    points.enumerate().map(|(index, (x, y))| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' })).collect()
}

#[derive(PartialEq, Properties)]
pub struct NumbersProps {
    pub heads: Vec<String>,
    /// Builds the rows. It is called only while the table is open.
    pub rows: Callback<(), Vec<Vec<String>>>,
}

/// A figure's numbers, for those who cannot see it or want the digits.
#[component]
pub fn Numbers(NumbersProps { heads, rows }: &NumbersProps) -> Html {
    const MAX_ROWS: usize = 500;
    let is_open = use_state(|| false);
    let toggle = is_open.clone();
    let rows = if *is_open { rows.emit(()) } else { Vec::new() };
    html! {
        <div class="hood-numbers">
            <button aria-expanded={is_open.to_string()} onclick={move |_| toggle.set(!*toggle)}>
                { "As a table" }
            </button>
            if *is_open {
                <table>
                    <tr>for head in heads { <th scope="col">{ head }</th> }</tr>
                    for row in rows.iter().take(MAX_ROWS) { <tr>for text in row { <td>{ text }</td> }</tr> }
                </table>
                if rows.len() > MAX_ROWS { <p>{ format!("These are the first {MAX_ROWS} rows.") }</p> }
            }
        </div>
    }
}
