//! One query's result as it comes from a worker, and the frame that shows it.

use std::rc::Rc;

use yew::prelude::*;

use crate::app::computation::Computation;
use crate::app::readings::Readings;
use crate::app::request::PageRequest;
use crate::app::results::{LatestResult, Trust};
use crate::figures::text::sentence;
use crate::model::Scenario;
use crate::ui::hooks::workers::{Redraw, use_workers};

/// A request that is expected to take longer waits until the user asks for it.
const USUAL_BUDGET_SECONDS: f64 = 5.0;

pub struct QueryCard<C: Computation> {
    pub result: LatestResult<C>,
    agree: UseStateSetter<f64>,
}

#[hook]
pub fn use_query_card<C: Computation>(request: PageRequest<C>) -> QueryCard<C> {
    let budget = use_state(|| USUAL_BUDGET_SECONDS);
    let workers = use_workers(Redraw::NextFrame);
    QueryCard { result: workers.latest(&Rc::new(PageRequest { budget: *budget, ..request })), agree: budget.setter() }
}

impl<C: Computation> QueryCard<C> {
    /// Draws the newest readings of which `draw` can make something. They may date from before an edit.
    pub fn view(
        &self,
        scenario: &Scenario,
        [class, title]: [&'static str; 2],
        subtitle: &str,
        draw: impl Fn(&Readings<C>) -> Option<Html>,
    ) -> Html {
        let result = &self.result;
        let mut all_curves =
            result.all_curves().filter(|(curves, _)| curves.layout.ranges().count() == scenario.variables().len());
        let body = all_curves
            .find_map(|(curves, trust)| Some((draw(curves)?, trust == Trust::Stale && result.progress().is_some())));
        html! {
            <section class={classes!("query-card", class)} aria-label={title} aria-busy={result.is_busy().to_string()}>
                <h2>
                    { title }
                    if let Some(share) = result.progress() {
                        <span class="faint">{ format!(" {:.0}%", 100.0 * share) }</span>
                    }
                </h2>
                if !subtitle.is_empty() { <p class="faint">{ subtitle }</p> }
                if let Some((body, is_stale)) = body {
                    <div class={classes!("answer", is_stale.then_some("outdated"))}>{ body }</div>
                } else if let Some(failure) = result.failure() {
                    <p class="caution" role="status">{ sentence(&failure.to_string()) }</p>
                } else if let Some(seconds) = result.expected_seconds() {
                    { self.offer(seconds) }
                }
                if let Some(caution) = &result.notes.caution { <p class="caution" role="status">{ caution }</p> }
            </section>
        }
    }

    pub fn offer(&self, seconds: f64) -> Html {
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
