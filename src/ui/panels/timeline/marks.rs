//! Evidence on a lane, each observation in its state's row: a diamond for an instant, and a bar for an interval.
//! "One of these" has a hollow diamond in each of its rows, and an entry is an arrowhead.

use yew::prelude::*;

use super::TimeAxis;
use super::gestures::Grip;
use super::surface::Surface;
use crate::app::state::Selection;
use crate::editor::Observable;
use crate::figures::lane;
use crate::figures::palette::state_style;
use crate::figures::text::shorten;
use crate::formats::export::csv;
use crate::model::{Finding, Observation, Scenario};
use crate::split::deferred;
use crate::wording::count;

/// More marks than this could not be told apart, and would slow every frame.
const MAX_MARKS: usize = 300;
/// With more, Tab stops at one of them, Page Up and Page Down lead to the rest, and an instant is not labelled.
const FEW_MARKS: usize = 12;
/// In pixels: about a letter of an interval's label, and what its two grips take.
const LETTER_WIDTH: f64 = 7.0;
const GRIPS_WIDTH: f64 = 12.0;

/// The inline style that colours and places an observation in the row of one of its states.
pub fn style(scenario: &Scenario, seen: &Observation, state: usize, axis: TimeAxis) -> String {
    let observable = Observable::of(seen);
    let states = observable.states(scenario).len();
    let top = 100.0 * (lane::row_of(scenario, observable, state) as f64 + 0.5) / states as f64;
    let width = axis.percent_between(seen.from, seen.to);
    format!("{};{};--top:{top:.1}%;--width:{width:.3}%", state_style(state, states), axis.place(seen.from))
}

/// The rows that a click observes in. Each takes its state's colour and name while the pointer is over the lane.
pub fn state_rows(states: &[String]) -> Html {
    html! {
        <div class="state-rows" aria-hidden="true">
            for (state, name) in states.iter().enumerate() {
                <div ~style={state_style(state, states.len())}>
                    <span>{ "◇ " }<span class="wide-only">{ "observe " }</span>{ shorten(name, 16) }</span>
                </div>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct MarksProps {
    pub surface: Surface,
    pub axis: TimeAxis,
    pub selected: Option<usize>,
    pub at_fault: Vec<usize>,
    pub is_editable: bool,
}

#[component]
pub fn Marks(&MarksProps { ref surface, axis, selected, ref at_fault, is_editable }: &MarksProps) -> Html {
    let scenario = &surface.scenario;
    let all = scenario.evidence().iter().enumerate();
    let own: Vec<_> = all.filter(|(_, seen)| surface.holds(seen) && axis.window.touches(seen.from, seen.to)).collect();
    let are_few = own.len() <= FEW_MARKS;
    let tab_stop = selected.or(own.first().map(|&(index, _)| index));
    let mark = |&(index, seen): &(usize, &Observation)| {
        let press = |grip: Grip| surface.on(move |surface, press| surface.press_mark(press, index, grip));
        let select = surface.store.on(move |store, _| store.select(Selection::Observation(index)));
        let class = classes!(
            "mark",
            if seen.is_point() { "point" } else { "interval" },
            matches!(seen.finding, Finding::Entry(_)).then_some("entry"),
            matches!(seen.finding, Finding::OneOf(_)).then_some("one-of"),
            (selected == Some(index)).then_some("selected"),
            (axis.share(seen.from) < 0.4).then_some("early"),
            (axis.share(seen.from) > 0.88).then_some("late"),
            at_fault.contains(&index).then_some("at-fault"),
        );
        let label = csv::finding(scenario, seen);
        let room = axis.width * axis.percent_between(seen.from, seen.to) / 100.0 - GRIPS_WIDTH;
        let has_label = seen.is_point() || LETTER_WIDTH * label.chars().count() as f64 <= room;
        html! {
            <div
                key={index}
                {class}
                ~style={style(scenario, seen, seen.finding.first_state(), axis)}
                tabindex={is_editable.then_some(if are_few || tab_stop == Some(index) { "0" } else { "-1" })}
                role={if is_editable { "button" } else { "img" }}
                aria-label={surface.scenario.network().describe_observation(seen)}
                onfocus={select}
                onkeydown={surface.on(move |surface, event| surface.key_on_mark(event, index))}
            >
                <span class="whole" onpointerdown={press(Grip::Whole)}>
                    if has_label { <span>{ label }</span> }
                </span>
                if !seen.is_point() {
                    if axis.shows(seen.from) { <span class="grip start" onpointerdown={press(Grip::Start)} /> }
                    if axis.shows(seen.to) { <span class="grip end" onpointerdown={press(Grip::End)} /> }
                }
            </div>
        }
    };
    let (first, rest) = own.split_at(own.len().min(MAX_MARKS));
    let alternatives = |&(_, seen): &(usize, &Observation)| -> Html {
        let others = seen.finding.states().into_iter().flat_map(|states| states.iter().skip(1));
        others.map(|state| html! { <div class="mark point one-of" ~style={style(scenario, seen, state, axis)}><span class="whole" /></div> }).collect()
    };
    let drawn = first.iter().chain(rest.iter().filter(|&&(index, _)| Some(index) == selected));
    html! {
        <>
            <div class={if are_few { "marks" } else { "marks many" }}>{ for drawn.clone().map(mark) }</div>
            if own.iter().any(|(_, seen)| matches!(seen.finding, Finding::OneOf(_))) {
                <div class="alternatives" aria-hidden="true">{ deferred(|| drawn.map(alternatives).collect::<Html>()) }</div>
            }
            if !rest.is_empty() {
                <p class="aside">
                    { format!("{} more observations are used but not drawn", count(rest.len() as f64)) }
                </p>
            }
        </>
    }
}
