//! What the four views share.

use crate::editor::{Action, Gesture};
use crate::figures::palette::state_style;
use crate::figures::text::{brief, sentence, shorten};
use crate::hood::{Belief, Halt, Sight, Stretch};
use crate::inference::{Method, Setting};
use crate::model::Scenario;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::switch;
use web_sys::HtmlInputElement;
use yew::prelude::*;

pub fn show(store: &Store) -> Callback<Sight> {
    store.on(|store, sight| store.update(|state| state.sight = sight))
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

pub fn belief_switch(store: &Store, belief: Belief, sight: fn(Belief) -> Sight) -> Html {
    switch("Belief", &[(Belief::Joint, "joint"), (Belief::Factored, "factored")], belief, show(store).reform(sight))
}

/// Why there is no figure. `factored` is the same view for a factored belief, if that is a way forward.
pub fn word(store: &Store, halt: &Halt, factored: Option<Sight>) -> Html {
    // A small network stops for other reasons than its size, which factoring would not mend.
    let joint_states: f64 = store.document().scenario.variables().iter().map(|own| own.states.len() as f64).product();
    let factored = factored.filter(|_| joint_states > 256.0);
    let (Halt::Failed(cause) | Halt::Refused(cause)) = halt else {
        return html! { <p class="hood-word">{ "Computing…" }</p> };
    };
    html! {
        <p class="hood-word" role="status">
            { sentence(cause) }
            if let Some(sight) = factored {
                <button class="outlined" onclick={show(store).reform(move |_| sight)}>
                    { "Follow the factored belief" }
                </button>
            }
        </p>
    }
}

/// The chosen variable, unless it is held and so has nothing to show.
pub fn free_variable(stretch: &Stretch, chosen: usize) -> Result<usize, Halt> {
    let found = [chosen].into_iter().chain(0..stretch.held.len()).find(|&variable| stretch.held[variable].is_none());
    found.ok_or_else(|| Halt::Refused("at this time an interval holds every variable; move the playhead".into()))
}

/// Says which variables are held, if any are.
pub fn held_note(scenario: &Scenario, stretch: &Stretch, effect: &str) -> Html {
    let held = stretch.held.iter().enumerate().filter_map(|(variable, held)| Some((variable, (*held)?)));
    let names = held.map(|(variable, state)| scenario.network().describe_state(variable, state));
    let names = Vec::from_iter(names.take(20)).join(", ");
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
            for state in 0..own.states.len().min(8) { { state_label(scenario, variable, state) } }
            if own.states.len() > 8 { { "…" } }
        </p>
    }
}

pub fn readings(readings: &[(Html, String)]) -> Html {
    html! {
        <dl class="hood-readings">
            for (name, value) in readings { <div><dt>{ name.clone() }</dt><dd>{ value }</dd></div> }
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

pub fn polyline(points: impl Iterator<Item = (f64, f64)>) -> String {
    points.enumerate().map(|(index, (x, y))| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' })).collect()
}

#[derive(PartialEq, Properties)]
pub struct NumbersProps {
    pub heads: Vec<String>,
    /// Called only while the table is open.
    pub rows: Callback<(), Vec<Vec<String>>>,
}

/// A figure's numbers, for those who cannot see it or want the digits.
#[component]
pub fn Numbers(NumbersProps { heads, rows }: &NumbersProps) -> Html {
    const MAX_ROWS: usize = 500;
    let is_open = use_state(|| false);
    let (toggle, rows) = (is_open.clone(), if *is_open { rows.emit(()) } else { Vec::new() });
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

#[derive(PartialEq, Properties)]
pub struct SliderProps {
    pub method: &'static Method,
    pub setting: &'static Setting,
    pub label: &'static str,
    /// In rising order. A last `None` lets the method decide.
    pub stops: Vec<Option<f64>>,
    pub value: Option<f64>,
}

/// Changes one of a method's settings, which is an edit like any other.
#[component]
pub fn Slider(&SliderProps { method, setting, label, ref stops, value }: &SliderProps) -> Html {
    let (input, gesture) = (use_node_ref(), use_mut_ref(Gesture::begin));
    let size = |value: Option<f64>| value.unwrap_or(f64::INFINITY);
    let stop = stops.iter().rposition(|&stop| size(stop) <= size(value)).unwrap_or(0);
    let oninput = {
        let (gesture, stops) = (gesture.clone(), stops.clone());
        use_store().on(move |store, event: InputEvent| {
            let stop = event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize;
            let gesture = *gesture.borrow();
            _ = store.try_edit(Action::ChooseSetting(method, setting, stops[stop.min(stops.len() - 1)]), gesture);
        })
    };
    {
        // A value that is set before its maximum would be cut down to the old one.
        let input = input.clone();
        use_effect(move || input.cast::<HtmlInputElement>().map_or((), |input| input.set_value(&stop.to_string())));
    }
    let text = value.map_or("auto".into(), brief);
    html! {
        <div class="hood-slider">
            if setting.label.chars().count() == 1 { <i>{ setting.label }</i> } else { <span>{ setting.label }</span> }
            <input
                ref={input}
                type="range"
                max={(stops.len() - 1).to_string()}
                aria-label={label}
                aria-valuetext={text.clone()}
                {oninput}
                onchange={move |_| _ = gesture.replace(Gesture::begin())}
            />
            <strong>{ text }</strong>
        </div>
    }
}
