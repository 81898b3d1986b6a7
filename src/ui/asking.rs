//! What the page asks of its workers.

use std::rc::Rc;

use yew::prelude::*;

use super::haste::use_haste;
use super::outcomes::{Outcome, Scene, use_outcomes};
use super::shared::Shared;
use super::store::{Panel, State, Store};
use crate::editor::embedding::Part;
use crate::editor::shown_methods;
use crate::editor::timeline::Sampling;
use crate::formats::Document;
use crate::inference::methods::sampling;
use crate::inference::{Method, Setting, Task};
use crate::web::Question;

/// A method that is expected to take longer waits until the user asks for it.
const USUAL_BUDGET_SECONDS: f64 = 10.0;
/// With more joint states, turning exact on would not help.
const MAX_JOINT_STATES: f64 = (1 << 22) as f64;

/// A hundredth of the last digit on show.
const DRAFT_TOLERANCE: f64 = 1e-6;

/// Everything that a question depends on.
#[derive(Clone, PartialEq)]
struct Occasion {
    document: Shared<Document>,
    typed_time: Option<f64>,
    opened: u32,
    budgets: Vec<(&'static Method, f64)>,
}

/// Asks each method on show about the document, and returns what is known so far.
#[hook]
pub fn use_scene(store: &Store) -> Scene {
    let (document, state) = (store.document(), store.state());
    let State { typed_time, opened, .. } = *state;
    let fine = use_memo((document.scenario.clone(), typed_time), |(scenario, time)| Sampling::fine(scenario, *time));
    let (playhead, is_draft) = (fine.nearest_stop(state.playhead), use_haste(&document.scenario));
    let occasion = Occasion { document: document.clone(), typed_time, opened, budgets: state.budgets.clone() };
    let occasion = Shared(use_memo(occasion, Occasion::clone));
    let questions = use_memo((occasion.clone(), is_draft), |(occasion, _)| {
        let draft = is_draft.then(|| Sampling::draft(&document.scenario, playhead));
        let ask = |method: &'static Method| {
            let is_dear_by_the_moment = method.filters_each_moment_apart && document.view.task == Task::Filter;
            let question = occasion.ask(method, (!is_dear_by_the_moment).then(|| draft.as_ref().unwrap_or(&fine)));
            Rc::new(if is_draft { loosened(question) } else { question })
        };
        shown_methods(&document.view).into_iter().map(ask).collect()
    });
    let mut outcomes = use_outcomes(questions);
    Rc::make_mut(&mut outcomes).iter_mut().for_each(|outcome| outcome.is_draft = is_draft);

    let shows_errors = state.embedding.shows(Part::Curves)
        && (state.panel == Panel::Compare || (state.panel == Panel::Curves && state.embedding.shows(Part::Error)));
    let is_wanted = shows_errors && needs_stand_in(&document, &outcomes);
    let questions = use_memo((occasion, is_wanted), |(occasion, _)| {
        Vec::from_iter(is_wanted.then(|| Rc::new(occasion.ask_stand_in())))
    });
    let stand_in = use_outcomes(questions);
    Scene { document, outcomes, stand_in: stand_in.first().cloned(), sampling: Shared(fine), playhead }
}

/// A tolerance that the user has chosen stays.
fn loosened(mut question: Question) -> Question {
    let setting = question.method.settings.iter().find(|setting| setting.name == "tolerance");
    if let Some(Setting { name, default: Some(..DRAFT_TOLERANCE), .. }) = setting {
        question.settings.entry((*name).into()).or_insert(DRAFT_TOLERANCE);
    }
    question
}

fn needs_stand_in(document: &Document, outcomes: &[Outcome]) -> bool {
    let sizes = document.scenario.variables().iter().map(|variable| variable.states.len() as f64);
    let exact = outcomes.iter().find(|outcome| outcome.is_exact());
    exact.map_or_else(|| sizes.product::<f64>() > MAX_JOINT_STATES, Outcome::is_refused)
        && outcomes.iter().any(|outcome| !outcome.is_refused())
}

impl Occasion {
    /// Without a `sampling`, it asks for few times.
    fn ask(&self, method: &'static Method, sampling: Option<&Sampling>) -> Question {
        let moments = match sampling {
            Some(sampling) => sampling.moments[..].into(),
            None => Sampling::coarse(&self.document.scenario, self.typed_time).moments.into(),
        };
        let agreed = self.budgets.iter().filter(|(other, _)| *other == method).map(|&(_, seconds)| seconds);
        let budget = agreed.fold(USUAL_BUDGET_SECONDS, f64::max);
        Question { opened: self.opened, budget, ..Question::new(&self.document, method, moments) }
    }

    /// It runs unasked after every edit, so it has a fraction of the particles that a reference may have.
    fn ask_stand_in(&self) -> Question {
        let method = Method::named("importance-sampling").expect("the method is listed");
        let mut settings = sampling::reference_settings(&self.document.scenario);
        settings.get_mut("particles").into_iter().for_each(|particles| *particles = (*particles / 5.0).max(1e3));
        Question { settings, ..self.ask(method, None) }
    }
}
