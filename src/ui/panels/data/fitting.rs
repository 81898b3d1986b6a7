//! The buttons that learn from the data, and what came of the last one pressed.

use std::rc::Rc;

use yew::prelude::*;

use super::estimates::Estimates;
use super::{arcs, change};
use crate::app::data::DataState;
use crate::app::data::queries::Work;
use crate::app::data::task::Task;
use crate::app::shared::Shared;
use crate::editor::Permission;
use crate::figures::text::{sentence, shorten};
use crate::formats::Document;
use crate::inference::{Failure, FailureKind};
use crate::learning::DataSet;
use crate::learning::fit::FitSettings;
use crate::learning::structure::SearchSettings;
use crate::ui::hooks::store::Store;

pub fn view(store: &Store, document: &Shared<Document>, data: &DataState, set: &Rc<DataSet>) -> Html {
    let model = &document.scenario;
    let proposal = data.proposal.as_ref().filter(|proposal| proposal.fits(model));
    let one_step = FitSettings { uses_em: true, max_iterations: Some(1), starts: Some(1), ..FitSettings::default() };
    let search = SearchSettings {
        forbidden: proposal.map(|own| own.rejected.clone()).unwrap_or_default(),
        ..SearchSettings::default()
    };
    let may_search = model.variables().len() > 1 && store.state().embedding.permission == Permission::Everything;
    let is_running = data.task.is_some();
    // One button starts and stops, so that it keeps the focus.
    let (label, onclick) = match data.task {
        Some(_) => ("Stop", store.on(|store, _| change(store, |data| data.task = None))),
        None => ("Fit", starting(store, set, Work::Fit(FitSettings::default()))),
    };
    html! {
        <>
            <div class="data-buttons">
                <button class="primary" {onclick}>{ label }</button>
                <button
                    class="outlined"
                    title="Expectation–maximization: count the jumps and times that the present rates expect, and divide."
                    onclick={starting(store, set, Work::Fit(one_step))}
                >
                    { "One step of EM" }
                </button>
                if may_search { <button class="outlined" onclick={starting(store, set, Work::Search(search))}>{ "Find arcs" }</button> }
                <span class="faint">{ progress(data) }</span>
            </div>
            if let Some((task, failure)) = &data.failure {
                { refusal(store, set, task, failure) }
            } else if let Some(proposal) = proposal {
                { arcs::view(store, model, proposal, set, data.table.truth.as_ref().filter(|_| data.shows_truth)) }
            } else {
                <Estimates
                    model={model.clone()}
                    fits={data.fits.iter().rev().flatten().cloned().map(Shared).collect::<Vec<_>>()}
                    truth={data.table.truth.clone()}
                    shows_truth={data.shows_truth}
                    {is_running}
                />
            }
        </>
    }
}

/// Starts some work on the model as it stands, in the place of any other.
pub fn starting<E>(store: &Store, set: &Rc<DataSet>, work: Work) -> Callback<E> {
    let set = set.clone();
    store.on(move |store, _| {
        let document = store.document();
        change(store, |data| {
            let mut work = work.clone();
            match &mut work {
                Work::Fit(settings) => {
                    settings.leaves_out_impossible = data.leaves_out_impossible;
                    data.proposal = None;
                }
                Work::Search(settings) => settings.leaves_out_impossible = data.leaves_out_impossible,
                Work::Expect(_) => {}
            }
            data.task = Some(Shared(Task::new(&document, set.clone(), work).into()));
            data.reached = None;
            data.failure = None;
        });
    })
}

fn progress(data: &DataState) -> String {
    let height = |value: f64| format!("{value:.2}").replace('-', "−");
    match (&data.task, data.reached, &data.em_steps[..]) {
        (Some(_), Some(reached), _) if data.percent_done > 0 => {
            format!("log-likelihood {}, about {}% done", height(reached), data.percent_done)
        }
        (Some(_), Some(reached), _) => format!("log-likelihood {}", height(reached)),
        (Some(task), ..) if matches!(task.work(), Work::Search(_)) => "Searching…".into(),
        (Some(_), ..) => "Fitting…".into(),
        (None, _, steps @ [.., before, after]) => {
            format!("step {}: log-likelihood {} → {}", steps.len() - 1, height(*before), height(*after))
        }
        _ => String::new(),
    }
}

fn refusal(store: &Store, set: &Rc<DataSet>, task: &Task, failure: &Failure) -> Html {
    let message = failure.to_string();
    let again = starting(store, set, task.work().clone());
    let leave_out = store.on(move |store, _| {
        change(store, |data| data.leaves_out_impossible = true);
        again.emit(());
    });
    html! {
        <div class="data-refusal" role="alert">
            <strong>{ capitalized(message.lines().next().unwrap_or_default()) }</strong>
            if failure.kind == FailureKind::ImpossibleEvidence {
                <p>{ "Mend the rows, give the model the jumps that they need, or " }<button class="outlined" onclick={leave_out}>{ "Leave them out" }</button></p>
            }
            for line in message.lines().skip(1) { <p>{ capitalized(line) }</p> }
        </div>
    }
}

/// A message as a sentence. One that starts with a name is left so, since names' cases matter.
pub fn capitalized(message: &str) -> String {
    const OPENINGS: [&str; 8] = ["the ", "there ", "subject ", "left ", "nothing ", "and ", "this ", "a "];
    let mut text = sentence(&shorten(message, 400));
    if OPENINGS.iter().any(|word| text.starts_with(word)) {
        text[..1].make_ascii_uppercase();
    }
    text
}

pub fn warnings(warnings: &[String]) -> Html {
    html! { for warning in warnings { <div class="caution">for line in warning.lines() { <p>{ capitalized(line) }</p> }</div> } }
}
