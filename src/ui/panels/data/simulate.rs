//! The form that simulates a study from the model, and may then hide the model's rates.

use yew::prelude::*;

use super::fitting::capitalized;
use crate::app::data::{Table, task};
use crate::app::shared::Shared;
use crate::editor::EditError;
use crate::editor::ticks::Ticks;
use crate::figures::text::shorten;
use crate::formats::export::csv;
use crate::formats::{Document, number};
use crate::learning::fit::{Unknowns, starts};
use crate::learning::study::Design;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Field, switch};
use crate::wording::{self, rounded};

/// The study is drawn on the page's own thread.
const MAX_SUBJECTS: usize = 10_000;
const MAX_OFFERED_TO_HIDE: usize = 8;

#[derive(PartialEq, Properties)]
pub struct SimulateProps {
    pub document: Shared<Document>,
    pub close: Callback<()>,
}

#[component]
pub fn Simulate(SimulateProps { document, close }: &SimulateProps) -> Html {
    let store = use_store();
    let model = &document.scenario;
    let usual_period = Ticks::within(model.horizon(), 10.0).step;
    let design = use_state(|| Design {
        subjects: 200,
        look_every: Some(usual_period),
        has_exact_entries: true,
        ..Design::default()
    });
    let hides_truth = use_state(|| true);
    let trouble = use_state(|| None);

    let changing = |change: Box<dyn Fn(&mut Design)>| {
        let design = design.clone();
        Callback::from(move |_: Event| {
            let mut changed = Design::clone(&design);
            change(&mut changed);
            design.set(changed);
        })
    };
    let field = |label: &'static str, value: f64, change: fn(Design, f64) -> Result<Design, EditError>| {
        let design = design.clone();
        let submit = Callback::from(move |(text, _): (String, _)| {
            change(Design::clone(&design), number::parse(&text)?).map(|changed| design.set(changed))
        });
        html! { <Field {label} text={wording::number(value)} {submit} /> }
    };
    let subjects = field("Number of subjects", design.subjects as f64, |design, count| {
        let is_allowed = count.fract() == 0.0 && (1.0..=MAX_SUBJECTS as f64).contains(&count);
        if is_allowed {
            Ok(Design { subjects: count as usize, ..design })
        } else {
            Err(EditError::Subjects(MAX_SUBJECTS))
        }
    });
    let watching = design.clone();
    let watch = Callback::from(move |is_whole: bool| {
        watching.set(Design { look_every: (!is_whole).then_some(usual_period), ..Design::clone(&watching) })
    });
    let has_absorbing = model.variables().iter().any(|own| {
        (0..own.states.len()).any(|state| own.fastest_exit(Some(state)) == 0.0) && own.fastest_exit(None) > 0.0
    });
    let may_hide =
        model.variables().len() + model.sensors().len() > 1 && model.variables().len() <= MAX_OFFERED_TO_HIDE;
    let seen = |(variable, name): (usize, &str)| {
        let is_hidden = design.hidden.contains(&variable);
        let onchange = changing(Box::new(move |design| {
            design.hidden.retain(|&other| other != variable);
            design.hidden.extend((!is_hidden).then_some(variable));
        }));
        html! { <label><input type="checkbox" checked={!is_hidden} {onchange} />{ shorten(name, 16) }</label> }
    };
    let onclick = {
        let design = design.clone();
        let hides_truth = *hides_truth;
        let trouble = trouble.setter();
        let close = close.clone();
        store.on(move |store, _| match simulate(store, &design, hides_truth) {
            Ok(()) => close.emit(()),
            Err(cause) => trouble.set(Some(cause)),
        })
    };
    let unit = shorten(model.time_unit(), 12);
    let toggle_truth = hides_truth.clone();
    html! {
        <div class="study-form">
            <p>{ subjects }{ format!(" subjects, followed from 0 to {} {unit}", rounded(model.horizon(), 6)) }</p>
            <div>
                { switch("How they are seen", &[(true, "watched throughout"), (false, "looked at")], design.look_every.is_none(), watch) }
                if let Some(period) = design.look_every {
                    <span>{ "every " }{ field("Time between looks", period, |design, period| Ok(Design { look_every: Some(period), ..design })) }{ " " }{ &unit }</span>
                }
            </div>
            if may_hide { <div><span>{ "Seen:" }</span>{ for model.variables().iter().map(|own| &*own.name).enumerate().map(seen) }</div> }
            if has_absorbing && design.look_every.is_some() {
                <label>
                    <input type="checkbox" checked={design.has_exact_entries} onchange={changing(Box::new(|own| own.has_exact_entries ^= true))} />
                    { "A final state, such as death, is recorded at its exact time" }
                </label>
            }
            <label>
                <input type="checkbox" checked={*hides_truth} onchange={move |_| toggle_truth.set(!*toggle_truth)} />
                { "Then hide the true rates, to find them again" }
            </label>
            if let Some(cause) = &*trouble { <p class="caution" role="alert">{ cause }</p> }
            <button class="primary" {onclick}>{ "Simulate" }</button>
        </div>
    }
}

fn simulate(store: &Store, design: &Design, hides_truth: bool) -> Result<(), String> {
    let truth = store.document().scenario.clone();
    let seed = (js_sys::Math::random() * f64::from(u32::MAX)) as u64;
    let data =
        Design { seed, ..design.clone() }.simulate(&truth).map_err(|failure| capitalized(&failure.to_string()))?;
    let guesses = hides_truth.then(|| starts::uninformed(&Unknowns::of(&truth), data.mean_duration(), seed));
    if let Some(action) = guesses.and_then(|values| task::setting(&truth, &values)) {
        store.edit(action);
    }
    super::open(store, Table::simulated("Simulated study", &csv::data(&truth, &data), truth));
    super::change(store, |data| data.shows_truth = !hides_truth);
    Ok(())
}
