//! What a screen reader hears of the results. Refusals and failures speak for themselves.

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::state::Selection;
use crate::figures::text::brief;
use crate::split::deferred;
use crate::ui::hooks::store::Store;

/// A run of edits is reported once, when it pauses.
const PAUSE_MS: u32 = 700;

/// Empty until an edit has had its results.
#[hook]
pub fn use_report(store: &Store, scene: &Scene) -> String {
    let report = use_state_eq(String::new);
    let is_first = use_mut_ref(|| true);
    let is_settled = !scene.results.iter().any(MethodResult::is_busy);
    let finished = is_settled.then(|| Vec::from_iter(scene.results.iter().filter_map(MethodResult::finished).cloned()));
    let store = store.clone();
    let scene = scene.clone();
    let tell = report.setter();
    use_effect_with(finished, move |_| {
        let is_news = is_settled && !is_first.replace(false);
        let pause = is_news.then(|| Timeout::new(PAUSE_MS, move || tell.set(deferred(|| describe(&store, &scene)))));
        move || drop(pause)
    });
    (*report).clone()
}

fn describe(store: &Store, scene: &Scene) -> String {
    let scenario = scene.scenario();
    let mut text = match store.state().selection {
        Selection::Observation(index) if index < scenario.evidence().len() => {
            scenario.network().describe_observation(&scenario.evidence()[index]) + ". "
        }
        _ => String::new(),
    };
    for result in scene.results.iter() {
        let Some((_, last)) = result.finished().and_then(|curves| curves.known().next_back()) else { continue };
        text += &format!("New {} curves, log-likelihood {}. ", result.method().label, brief(last.log_likelihood));
    }
    text
}
