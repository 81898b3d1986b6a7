//! One question's answer as it comes from a worker, and the frame that shows it.

use std::rc::Rc;

use yew::prelude::*;

use crate::model::Scenario;
use crate::ui::outcomes::{Outcome, Trust, use_outcomes};
use crate::ui::widgets::sentence;
use crate::web::{Question, Trace};

/// A question that is expected to take longer waits until the user asks for it.
const USUAL_BUDGET_SECONDS: f64 = 5.0;

pub struct Answer {
    pub outcome: Outcome,
    agree: UseStateSetter<f64>,
}

#[hook]
pub fn use_answer(question: Question) -> Answer {
    let budget = use_state(|| USUAL_BUDGET_SECONDS);
    let outcomes = use_outcomes(Rc::new(vec![Rc::new(Question { budget: *budget, ..question })]));
    Answer { outcome: outcomes[0].clone(), agree: budget.setter() }
}

impl Answer {
    /// Draws the newest trace of which `draw` can make something. It may date from before an edit.
    pub fn view(
        &self,
        scenario: &Scenario,
        [class, title]: [&'static str; 2],
        subtitle: &str,
        draw: impl Fn(&Trace) -> Option<Html>,
    ) -> Html {
        let outcome = &self.outcome;
        let mut traces =
            outcome.traces().filter(|(trace, _)| trace.layout.ranges().count() == scenario.variables().len());
        let body = traces
            .find_map(|(trace, trust)| Some((draw(trace)?, trust == Trust::Stale && outcome.progress().is_some())));
        html! {
            <section class={classes!("question", class)} aria-label={title} aria-busy={outcome.is_busy().to_string()}>
                <h2>
                    { title }
                    if let Some(share) = outcome.progress() {
                        <span class="faint">{ format!(" {:.0}%", 100.0 * share) }</span>
                    }
                </h2>
                <p class="faint">{ subtitle }</p>
                if let Some((body, is_stale)) = body {
                    <div class={classes!("answer", is_stale.then_some("outdated"))}>{ body }</div>
                } else if let Some(failure) = outcome.failure() {
                    <p class="caution" role="status">{ sentence(&failure.to_string()) }</p>
                } else if let Some(seconds) = outcome.price() {
                    { self.offer(seconds) }
                }
                if let Some(caution) = &outcome.notes.caution { <p class="caution" role="status">{ caution }</p> }
            </section>
        }
    }

    fn offer(&self, seconds: f64) -> Html {
        let agree = self.agree.clone();
        let wait = if seconds < 90.0 { format!("{seconds:.0} s") } else { format!("{:.0} min", seconds / 60.0) };
        html! {
            <p class="offer">
                { format!("This network is large, so the answer could take {wait} or more.") }
                <button class="outlined" onclick={move |_| agree.set(2.0 * seconds)}>{ "Work it out" }</button>
            </p>
        }
    }
}
