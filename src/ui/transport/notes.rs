//! What the methods have to say in place of curves, or about them.

use yew::prelude::*;

use super::report::use_report;
use crate::inference::{METHODS, Task};
use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::palette::method_dashes;
use crate::ui::store::{Panel, Store, use_store};
use crate::ui::widgets::{line_sample, sentence};

#[derive(PartialEq, Properties)]
pub struct NotesProps {
    pub scene: Scene,
    pub panel: Panel,
}

#[component]
pub fn Notes(NotesProps { scene, panel }: &NotesProps) -> Html {
    let store = use_store();
    let report = use_report(&store, scene);
    let only_filters = |outcome: &&Outcome| scene.document.view.task == Task::Smooth && !outcome.method.smooths();
    let filterers: Vec<&str> = scene.outcomes.iter().filter(only_filters).map(|outcome| outcome.method.label).collect();
    let smoothers: Vec<&str> = METHODS.iter().filter(|method| method.smooths()).map(|method| method.label).collect();
    // The lanes show evidence that stops a method, where it lies.
    let refusal = |outcome: &Outcome| {
        let failure = outcome.failure().filter(|_| outcome.is_refused() || *panel != Panel::Curves);
        failure.filter(|_| !only_filters(&outcome)).map(|failure| note(outcome, &failure.to_string(), Html::default()))
    };
    let caution = |outcome: &Outcome| Some(note(outcome, outcome.notes.caution.as_ref()?, Html::default()));
    html! {
        <>
            <div class="method-notes" role="status">
                if !filterers.is_empty() {
                    <p>
                        <strong>{ filterers.join(", ") }</strong>
                        { format!(" can only filter. Smoothing needs {}.", smoothers.join(" or ")) }
                    </p>
                }
                { for scene.outcomes.iter().filter_map(refusal) }
                { for scene.outcomes.iter().filter_map(|outcome| offer(&store, outcome)) }
            </div>
            <div class="method-notes cautions" role="status">{ for scene.outcomes.iter().filter_map(caution) }</div>
            <p class="unseen" aria-live="polite">{ report }</p>
        </>
    }
}

fn offer(store: &Store, outcome: &Outcome) -> Option<Html> {
    Some(note(outcome, "would be slow here, so it waits to be asked", run_button(store, outcome)?))
}

/// Starts a method that is waiting to be asked, and says how long it will take.
pub fn run_button(store: &Store, outcome: &Outcome) -> Option<Html> {
    let (method, seconds) = (outcome.method, outcome.price()?);
    // Twice the price, so that a small edit does not ask again.
    let onclick = store.on(move |store, _| store.update(|state| state.budgets.push((method, 2.0 * seconds))));
    let text = format!("Run {} (about {})", method.label, duration(seconds));
    Some(html! { <button class="outlined" {onclick}>{ text }</button> })
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", 5.0 * (seconds / 5.0).round()),
        _ => format!("{:.0} min", seconds / 60.0),
    }
}

fn note(outcome: &Outcome, text: &str, button: Html) -> Html {
    let text = sentence(text);
    html! {
        <p>
            { line_sample(method_dashes(outcome.method)) }
            <strong>{ outcome.method.label }</strong>
            <span>{ text.strip_prefix(outcome.method.label).unwrap_or(&text) }</span>
            { button }
        </p>
    }
}
