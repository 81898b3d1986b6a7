//! The subjects as strips. Choosing one puts it on the timeline.

use std::collections::BTreeMap;

use yew::prelude::*;

use super::change;
use crate::app::shared::Shared;
use crate::app::state::{Notice, Panel};
use crate::editor::{Action, Observable};
use crate::figures::palette::state_style;
use crate::figures::text::shorten;
use crate::learning::{DataSet, Subject};
use crate::model::{Observation, Scenario};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{strip_until, use_pager};
use crate::wording::{counted, rounded};

const PER_PAGE: usize = 50;
/// A subject has a strip for each of so many variables.
const MAX_STRIPS: usize = 4;
const MAX_IN_LEGEND: usize = 8;

#[derive(PartialEq, Properties)]
pub struct SubjectsProps {
    /// For its names and states alone, so that a change of the rates redraws nothing here.
    pub names: Scenario,
    pub set: Shared<DataSet>,
    pub chosen: Option<usize>,
}

#[component]
pub fn Subjects(SubjectsProps { names, set, chosen }: &SubjectsProps) -> Html {
    let store = use_store();
    let (shown, pager) = use_pager("subjects", set.subjects.len(), PER_PAGE, None);
    let end = *use_memo(set.clone(), |set| set.longest().max(f64::MIN_POSITIVE));
    let row = |index: usize| {
        let subject = &set.subjects[index];
        let own = set.clone();
        html! {
            <li>
                <button
                    aria-label={format!("Put subject {} on the timeline", shorten(&subject.name, 40))}
                    aria-current={(*chosen == Some(index)).then_some("true")}
                    onclick={store.on(move |store, _| put_on_timeline(store, &own, index))}
                >
                    <span>{ shorten(&subject.name, 8) }</span>
                    <span>{ for by_variable(subject).values().take(MAX_STRIPS).map(|own| strip_until(names, own, end)) }</span>
                </button>
            </li>
        }
    };
    html! {
        <div class="subjects">
            <div class="subjects-heading">
                if shown.len() == set.subjects.len() { <span>{ counted(set.subjects.len(), "subject") }</span> }
                { pager }
                { legend(names, set) }
            </div>
            <ul aria-label="The subjects">{ for shown.map(row) }</ul>
            <div class="subjects-axis faint"><span>{ "0" }</span><span>{ rounded(end, 3) }{ " " }{ shorten(names.time_unit(), 12) }</span></div>
        </div>
    }
}

/// A sensor's readings share the strip of its variable.
fn by_variable(subject: &Subject) -> BTreeMap<usize, Vec<Observation>> {
    let mut strips = BTreeMap::<usize, Vec<Observation>>::new();
    for seen in &subject.observations {
        strips.entry(seen.variable).or_default().push(*seen);
    }
    strips
}

/// The states of a lone variable, or else which variable each strip is of.
fn legend(names: &Scenario, set: &DataSet) -> Html {
    let Some(first) = set.subjects.first() else { return Html::default() };
    let strips = by_variable(first);
    if strips.len() > 1 {
        let listed = Vec::from_iter(
            strips.keys().take(MAX_STRIPS).map(|&variable| shorten(&names.variables()[variable].name, 12)),
        );
        return html! { <span class="faint">{ listed.join(", ") }{ (strips.len() > MAX_STRIPS).then_some(", …") }</span> };
    }
    let states = Observable::of(&first.observations[first.observations.len() / 2]).states(names);
    html! {
        for (state, name) in states.iter().enumerate().filter(|_| states.len() <= MAX_IN_LEGEND) {
            <span class="state" ~style={state_style(state, states.len())}>{ shorten(name, 10) }</span>
        }
    }
}

fn put_on_timeline(store: &Store, set: &DataSet, index: usize) {
    let subject = &set.subjects[index];
    let before = store.document();
    if !store.edit(Action::SetSubject(subject.observations.clone())) {
        return;
    }
    change(store, |data| data.chosen = Some(index));
    let has_other_start = before.scenario.variables() != store.document().scenario.variables();
    store.update(|state| {
        state.panel = Panel::Curves;
        if has_other_start {
            let lines = vec!["Its first row was impossible under the earlier start. Undo brings that back.".into()];
            state.notice =
                Some(Notice { is_error: false, heading: "The model now starts as this subject does".into(), lines });
        }
    });
    store.announce(&format!("Subject {} is on the timeline. Undo takes it back.", subject.name));
}
