//! What the methods have to say in place of curves, or about them.

use yew::prelude::*;

use super::report::use_report;
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::state::Panel;
use crate::editor::{Action, Lock};
use crate::figures::palette::method_dashes;
use crate::figures::text::sentence;
use crate::inference::REFERENCE;
use crate::split::deferred;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::line_sample;

#[derive(PartialEq, Properties)]
pub struct NotesProps {
    pub scene: Scene,
    pub panel: Panel,
}

#[component]
pub fn Notes(NotesProps { scene, panel }: &NotesProps) -> Html {
    let store = use_store();
    let report = use_report(&store, scene);
    // The lanes show evidence that stops a method, where it lies.
    let has_lanes = matches!(panel, Panel::Curves | Panel::Settings);
    let refusal = |result: &MethodResult| {
        let failure = result.failure().filter(|_| result.is_refused() || !has_lanes)?;
        Some(deferred(|| note(result, &failure.to_string(), Html::default())))
    };
    let caution = |result: &MethodResult| {
        result.notes.caution.as_ref().map(|caution| deferred(|| note(result, caution, Html::default())))
    };
    html! {
        <>
            <div class="method-notes" role="status">
                if scene.in_task().next().is_none() && !scene.results.is_empty() {
                    <p>
                        { "The methods that are on can only filter." }
                        if !store.state().embedding.locks(Lock::Methods) {
                            <button class="outlined" onclick={store.doing(Action::ShowMethod(REFERENCE, true))}>
                                { "Smooth with exact" }
                            </button>
                        }
                    </p>
                }
                { for scene.in_task().filter_map(refusal) }
                { for scene.results.iter().filter_map(|result| offer(&store, result)) }
            </div>
            <div class="method-notes cautions" role="status">{ for scene.results.iter().filter_map(caution) }</div>
            <p class="unseen" aria-live="polite">{ report }</p>
        </>
    }
}

fn offer(store: &Store, result: &MethodResult) -> Option<Html> {
    let button = run_button(store, result)?;
    Some(deferred(|| note(result, "would be slow here, so it waits to be asked", button)))
}

/// Starts a method that is waiting to be asked, and says how long it will take.
pub fn run_button(store: &Store, result: &MethodResult) -> Option<Html> {
    let method = result.method();
    let seconds = result.expected_seconds()?;
    // Twice the estimate, so that a small edit does not ask again.
    let onclick = store.on(move |store, _| store.update(|state| state.budgets.push((method, 2.0 * seconds))));
    let text = deferred(|| format!("Run {} (about {})", method.label, duration(seconds)));
    Some(html! { <button class="outlined" {onclick}>{ text }</button> })
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", 5.0 * (seconds / 5.0).round()),
        _ => format!("{:.0} min", seconds / 60.0),
    }
}

fn note(result: &MethodResult, text: &str, button: Html) -> Html {
    let text = sentence(text);
    html! {
        <p>
            { line_sample(method_dashes(result.method())) }
            <strong>{ result.method().label }</strong>
            <span>{ text.strip_prefix(result.method().label).unwrap_or(&text) }</span>
            { button }
        </p>
    }
}
