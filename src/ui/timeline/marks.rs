//! Evidence on a lane, each observation in its state's row: a diamond for an instant, and a bar for an interval.

use yew::prelude::*;

use super::TimeAxis;
use super::gestures::{Grip, Surface};
use crate::model::Observation;
use crate::model::wording::count;
use crate::ui::palette::state_style;
use crate::ui::store::Selection;

/// More marks than this could not be told apart, and would slow every frame.
const MOST_MARKS: usize = 300;

/// The inline style that colours and places an observation.
pub fn style(seen: &Observation, states: usize, axis: TimeAxis) -> String {
    let (top, width) = (100.0 * (seen.state as f64 + 0.5) / states as f64, 100.0 * axis.share(seen.to - seen.from));
    format!("{};{};--top:{top:.1}%;--width:{width:.3}%", state_style(seen.state, states), axis.place(seen.from))
}

pub fn view(surface: &Surface, axis: TimeAxis, selected: Option<usize>, at_fault: &[usize]) -> Html {
    let own = || surface.scenario.evidence().iter().enumerate().filter(|(_, seen)| seen.variable == surface.variable);
    let hidden = own().count().saturating_sub(MOST_MARKS);
    let mark = |(index, seen): (usize, &Observation)| {
        let press = |grip: Grip| surface.on(move |surface, press| surface.press_mark(press, index, grip));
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
                tabindex="0"
                role="button"
                aria-label={surface.scenario.parts().describe_observation(seen)}
                onfocus={surface.store.on(move |store, _| store.select(Selection::Observation(index)))}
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
    html! {
        <>
            <div class="marks">{ for own().take(MOST_MARKS).map(mark) }</div>
            if hidden > 0 {
                <p class="aside">{ format!("{} more observations are used but not drawn", count(hidden as f64)) }</p>
            }
        </>
    }
}
