//! What an observation found, as menus: seen or entered, the state, and any other that it may be instead.

use yew::prelude::*;

use super::{Icon, Select, icon_button};
use crate::editor::Observable;
use crate::figures::text::shorten;
use crate::model::{Finding, Observation, Scenario};

/// `label` makes a control's label from a word such as `State`.
pub fn finding_menus(
    scenario: &Scenario,
    seen: Observation,
    label: &dyn Fn(&str) -> String,
    read_only: bool,
    change: &Callback<Finding>,
) -> Html {
    let states = Observable::of(&seen).states(scenario);
    let finding = seen.finding;
    let state = finding.first_state();
    let named = finding.states().unwrap_or_default();
    let all = || states.iter().cloned().enumerate();
    let toggled = move |state: usize| {
        let mut states = named;
        states.toggle(state);
        Finding::one_of(states)
    };
    let is_entry = matches!(finding, Finding::Entry(_));
    let is_instant_of_variable = seen.is_point() && seen.sensor().is_none() && states.len() > 1;
    let others: Vec<_> = all().filter(|(other, _)| !named.contains(*other)).collect();
    html! {
        <span class="finding">
            if let Finding::OneOf(_) = finding {
                for own in named.iter() {
                    <span class="chip">
                        <span>{ shorten(&states[own], 16) }</span>
                        if !read_only {
                            { icon_button(Icon::Close, label(&format!("Leave out {}", states[own])), change.reform(move |_| toggled(own))) }
                        }
                    </span>
                }
            } else {
                if is_instant_of_variable && (is_entry || !read_only) {
                    <Select
                        label={label("Kind")}
                        options={vec![(0, "is".to_owned()), (1, "enters".to_owned())]}
                        chosen={usize::from(is_entry)}
                        disabled={read_only}
                        choose={change.reform(move |kind| if kind == Some(1) { Finding::Entry(state) } else { Finding::State(state) })}
                    />
                }
                <Select
                    label={label("State")}
                    options={Vec::from_iter(all())}
                    chosen={state}
                    disabled={read_only}
                    choose={change.reform(move |new: Option<usize>| finding.with_state(new.unwrap_or(state)))}
                />
            }
            // To allow the last of the states too would say nothing.
            if is_instant_of_variable && !is_entry && !read_only && others.len() > 1 {
                <Select
                    class="or"
                    label={label("Other possible state")}
                    none="or…"
                    options={others}
                    chosen={None}
                    choose={change.reform(move |other: Option<usize>| other.map_or(finding, toggled))}
                />
            }
        </span>
    }
}
