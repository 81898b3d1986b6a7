//! Keeps the results in step with the document.

use std::rc::Rc;

use yew::prelude::*;

use super::store::Store;
use super::throttle::use_throttling;
use super::workers::use_results;
use crate::app::planning::{RequestInputs, loosened, needs_stand_in};
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::{Panel, State};
use crate::editor::embedding::Part;
use crate::editor::shown_methods;
use crate::editor::timeline::TimeGrid;
use crate::inference::methods::sampling;
use crate::inference::{Method, Task};

#[derive(Clone, PartialEq, Properties)]
pub struct SceneProps {
    pub scene: Scene,
}

/// The scene of this frame, for a component whose parent is drawn less often.
#[hook]
pub fn use_present_scene() -> Scene {
    use_context().expect("the app provides the scene")
}

/// Asks each method on show about the document, and returns what is known so far.
#[hook]
pub fn use_scene(store: &Store) -> Scene {
    let document = store.document();
    let state = store.state();
    let State { typed_time, window, opened, .. } = *state;
    let fine = use_memo((document.scenario.clone(), typed_time, window), |(scenario, time, window)| {
        TimeGrid::fine(scenario, *time).refined(*window)
    });
    let playhead = fine.nearest_stop(state.playhead);
    let is_draft = use_throttling(&document.scenario);
    let inputs =
        RequestInputs { document: document.clone(), typed_time, window, opened, budgets: state.budgets.clone() };
    let inputs = Shared(use_memo(inputs, RequestInputs::clone));
    let requests = use_memo((inputs.clone(), is_draft), |(inputs, _)| {
        let draft = is_draft.then(|| TimeGrid::draft(&document.scenario, playhead).refined(window));
        let ask = |method: &'static Method| {
            let is_slow_per_moment = method.filters_each_moment_apart && document.view.task == Task::Filter;
            let request = inputs.ask(method, (!is_slow_per_moment).then(|| draft.as_ref().unwrap_or(&fine)));
            Rc::new(if is_draft { loosened(request) } else { request })
        };
        shown_methods(&document.view).into_iter().map(ask).collect()
    });
    let mut results = use_results(requests);
    for result in Rc::make_mut(&mut results).iter_mut() {
        result.is_draft = is_draft;
    }

    let shows_errors = state.embedding.shows(Part::Curves)
        && match state.panel {
            Panel::Compare => true,
            Panel::Curves | Panel::Settings => state.embedding.shows(Part::Error),
            _ => false,
        };
    let is_wanted = shows_errors && needs_stand_in(&document, &results);
    // It could not keep up with a drag, and would take a core from the methods that can. So its last result stays.
    let requests = use_memo((inputs, is_wanted && !is_draft), |(inputs, is_asked)| {
        Vec::from_iter(is_asked.then(|| Rc::new(inputs.ask_stand_in())))
    });
    let asked = use_results(requests).first().cloned();
    let last = use_mut_ref(|| None);
    let stand_in = match is_wanted && is_draft {
        true => Some(last.take().unwrap_or_else(|| MethodResult::waiting(&sampling::METHOD, false))),
        false => asked,
    };
    last.replace(stand_in.clone());
    Scene { document, results, stand_in, grid: Shared(fine), playhead }
}
