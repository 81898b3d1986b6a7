//! Evidence on a lane, each observation in its state's row: a diamond for an instant, and a bar for an interval.

use yew::prelude::*;

use super::TimeAxis;
use super::gestures::Grip;
use super::surface::Surface;
use crate::app::state::Selection;
use crate::figures::palette::state_style;
use crate::model::Observation;
use crate::model::wording::count;

/// More marks than this could not be told apart, and would slow every frame.
const MAX_MARKS: usize = 300;
/// With more, Tab stops at one of them, Page Up and Page Down lead to the rest, and an instant is not labelled.
const FEW_MARKS: usize = 12;

/// The inline style that colours and places an observation.
pub fn style(seen: &Observation, states: usize, axis: TimeAxis) -> String {
    let top = 100.0 * (seen.state as f64 + 0.5) / states as f64;
    let width = 100.0 * axis.share(seen.to - seen.from);
    format!("{};{};--top:{top:.1}%;--width:{width:.3}%", state_style(seen.state, states), axis.place(seen.from))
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
    let all = surface.scenario.evidence().iter().enumerate();
    let own: Vec<_> = all.filter(|(_, seen)| seen.variable == surface.variable).collect();
    let are_few = own.len() <= FEW_MARKS;
    let tab_stop = selected.or(own.first().map(|&(index, _)| index));
    let mark = |&(index, seen): &(usize, &Observation)| {
        let press =
            |grip: Grip| is_editable.then(|| surface.on(move |surface, press| surface.press_mark(press, index, grip)));
        let select = surface.store.on(move |store, _| store.select(Selection::Observation(index)));
        let class = classes!(
            "mark",
            if seen.is_point() { "point" } else { "interval" },
            (selected == Some(index)).then_some("selected"),
            (axis.share(seen.from) > 0.88).then_some("late"),
            at_fault.contains(&index).then_some("at-fault"),
        );
        html! {
            <div
                key={index}
                {class}
                ~style={style(seen, surface.states().len(), axis)}
                tabindex={is_editable.then_some(if are_few || tab_stop == Some(index) { "0" } else { "-1" })}
                role={if is_editable { "button" } else { "img" }}
                aria-label={surface.scenario.network().describe_observation(seen)}
                onfocus={select}
                onkeydown={surface.on(move |surface, event| surface.key_on_mark(event, index))}
            >
                <span class="whole" onpointerdown={press(Grip::Whole)}>
                    <span>{ &surface.states()[seen.state] }</span>
                </span>
                if !seen.is_point() {
                    <span class="grip start" onpointerdown={press(Grip::Start)} />
                    <span class="grip end" onpointerdown={press(Grip::End)} />
                }
            </div>
        }
    };
    let (first, rest) = own.split_at(own.len().min(MAX_MARKS));
    let drawn = first.iter().chain(rest.iter().filter(|&&(index, _)| Some(index) == selected));
    html! {
        <>
            <div class={if are_few { "marks" } else { "marks many" }}>{ for drawn.map(mark) }</div>
            if !rest.is_empty() {
                <p class="aside">
                    { format!("{} more observations are used but not drawn", count(rest.len() as f64)) }
                </p>
            }
        </>
    }
}
