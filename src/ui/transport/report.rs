//! What a screen reader hears of the results. Refusals and failures speak for themselves.

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::store::{Selection, Store};
use crate::ui::widgets::brief;

/// A run of edits is reported once, when it pauses.
const PAUSE_MS: u32 = 700;

/// Empty until an edit has had its results.
#[hook]
pub fn use_report(store: &Store, scene: &Scene) -> String {
    let (report, is_first) = (use_state_eq(String::new), use_mut_ref(|| true));
    let is_settled = !scene.outcomes.iter().any(Outcome::is_busy);
    let results = is_settled.then(|| Vec::from_iter(scene.outcomes.iter().filter_map(Outcome::finished).cloned()));
    let (store, scene, tell) = (store.clone(), scene.clone(), report.setter());
    use_effect_with(results, move |_| {
        let is_news = is_settled && !is_first.replace(false);
        let pause = is_news.then(|| Timeout::new(PAUSE_MS, move || tell.set(describe(&store, &scene))));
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
    for outcome in scene.outcomes.iter() {
        let Some((_, last)) = outcome.finished().and_then(|trace| trace.known().next_back()) else { continue };
        text += &format!("New {} curves, log-likelihood {}. ", outcome.method.label, brief(last.log_likelihood));
    }
    text
}
