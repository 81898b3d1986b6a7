//! What the page asks of its workers.

use std::rc::Rc;

use yew::prelude::*;

use super::shared::Shared;
use super::store::Store;
use crate::editor::shown_methods;
use crate::editor::timeline::Sampling;
use crate::inference::{Method, Task};
use crate::web::Question;

/// A method that is expected to take longer waits until the user asks for it.
const USUAL_BUDGET_SECONDS: f64 = 10.0;

/// The times that the curves are drawn at, and a question for each method on show.
#[hook]
pub fn use_questions(store: &Store) -> (Shared<Sampling>, Rc<Vec<Rc<Question>>>) {
    let document = store.document();
    let (typed_time, opened, budgets) = {
        let state = store.state();
        (state.typed_time, state.opened, state.budgets.clone())
    };
    let fine = use_memo((document.scenario.clone(), typed_time), |(scenario, time)| Sampling::fine(scenario, *time));
    let questions = use_memo((document, typed_time, opened, budgets), |(document, _, _, budgets)| {
        let ask = |method: &'static Method| {
            let moments = match method.filters_each_moment_apart && document.view.task == Task::Filter {
                true => Sampling::coarse(&document.scenario, typed_time).moments.into(),
                false => fine.moments[..].into(),
            };
            let agreed = budgets.iter().filter(|(other, _)| *other == method).map(|&(_, seconds)| seconds);
            let budget = agreed.fold(USUAL_BUDGET_SECONDS, f64::max);
            Rc::new(Question { opened, budget, ..Question::new(document, method, moments) })
        };
        shown_methods(&document.view).into_iter().map(ask).collect()
    });
    (Shared(fine), questions)
}
