//! The selected observation, as fields to type in.

use yew::prelude::*;

use super::gestures::Surface;
use crate::editor::Action;
use crate::formats::number;
use crate::model::{Observation, wording};
use crate::ui::widgets::{Field, Icon, Select, icon_button};

pub fn view(surface: &Surface, index: usize) -> Html {
    let seen = surface.scenario.evidence()[index];
    let field = |label: &'static str, text: String, change: fn(Observation, Option<f64>) -> Option<Observation>| {
        let submit = surface.store.submit(move |text| {
            let time = (!text.is_empty()).then(|| number::parse(&text)).transpose()?;
            Ok(Action::ChangeObservation(index, change(seen, time).ok_or("type a time")?))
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
    let restate = surface.on(move |surface, state: Option<usize>| {
        surface.change(index, Observation { state: state.unwrap_or(seen.state), ..seen })
    });
    let options: Vec<(usize, String)> = surface.states().iter().cloned().enumerate().collect();
    html! {
        <div class="evidence-bar">
            <span class="wide-only">{ "seen" }</span>
            <Select label="Observed state" {options} chosen={seen.state} choose={restate} />
            { if seen.is_point() { "at" } else { "from" } }
            { start }
            { "until" }
            { end }
            { icon_button(Icon::Trash, "Delete observation", surface.store.doing(Action::RemoveObservation(index))) }
        </div>
    }
}
