//! The bar between the model and its results: time, methods, and which results to show.

mod divider;
mod methods;
mod playback;

use divider::Divider;
use methods::Methods;
use playback::Playback;
use yew::prelude::*;

use super::outcomes::{Outcome, Scene};
use super::palette::method_dashes;
use super::store::{Panel, use_store};
use super::widgets::{line_sample, sentence, switch};
use crate::editor::Action;
use crate::inference::{METHODS, Task};

#[derive(PartialEq, Properties)]
pub struct TransportProps {
    pub scene: Scene,
    pub panel: Panel,
    pub is_playing: bool,
}

#[component]
pub fn Transport(TransportProps { scene, panel, is_playing }: &TransportProps) -> Html {
    let store = use_store();
    let is_playing = *is_playing;
    let tasks = [(Task::Filter, "filter"), (Task::Smooth, "smooth")];
    let panels = [
        (Panel::Curves, "Curves"),
        (Panel::Evidence, "Evidence"),
        (Panel::Compare, "Compare"),
        (Panel::Bounds, "Bounds"),
    ];
    let only_filters = |outcome: &&Outcome| scene.document.view.task == Task::Smooth && !outcome.method.smooths();
    let filterers: Vec<&str> = scene.outcomes.iter().filter(only_filters).map(|outcome| outcome.method.label).collect();
    let smoothers: Vec<&str> = METHODS.iter().filter(|method| method.smooths()).map(|method| method.label).collect();
    // The lanes show evidence that stops a method, where it lies.
    let refusal = |outcome: &Outcome| {
        let failure = outcome.failure().filter(|_| outcome.is_refused() || *panel != Panel::Curves);
        failure.filter(|_| !only_filters(&outcome)).map(|failure| note(outcome, &failure.message))
    };
    let caution = |outcome: &Outcome| outcome.notes.caution.as_ref().map(|caution| note(outcome, caution));
    let set_task = store.on(|store, task| _ = store.edit(Action::SetTask(task)));
    let show_panel = store.on(|store, panel| store.update(|state| state.panel = panel));
    html! {
        <>
            <div class="transport">
                <Divider />
                <Playback
                    playhead={scene.playhead}
                    horizon={scene.scenario().horizon()}
                    unit={scene.scenario().parts().time_unit.clone()}
                    {is_playing}
                />
                <Methods document={scene.document.clone()} outcomes={scene.outcomes.clone()} />
                <div class="switches">
                    <span title="Filtering uses the evidence so far. Smoothing uses all of it, the future included.">
                        { switch("Task", &tasks, scene.document.view.task, set_task) }
                    </span>
                    { switch("Results", &panels, *panel, show_panel) }
                </div>
            </div>
            <div class="method-notes" role="status">
                if !filterers.is_empty() {
                    <p>
                        <strong>{ filterers.join(", ") }</strong>
                        { format!(" can only filter. Smoothing needs {}.", smoothers.join(" or ")) }
                    </p>
                }
                { for scene.outcomes.iter().filter_map(refusal) }
            </div>
            <div class="method-notes cautions" role="status">{ for scene.outcomes.iter().filter_map(caution) }</div>
        </>
    }
}

fn note(outcome: &Outcome, text: &str) -> Html {
    let text = sentence(text);
    html! {
        <p>
            { line_sample(method_dashes(outcome.method)) }
            <strong>{ outcome.method.label }</strong>
            <span>{ text.strip_prefix(outcome.method.label).unwrap_or(&text) }</span>
        </p>
    }
}
