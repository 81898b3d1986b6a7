//! The constants of the paper's Theorem 3, and the true error under the bound of its Theorem 4.

use yew::prelude::*;

use super::chart::{Axis, Chart, ChartLine, time_axis};
use crate::app::computation::BoundsQuery;
use crate::app::messages::Status;
use crate::app::request::PageRequest;
use crate::app::results::LatestResult;
use crate::app::shared::Shared;
use crate::editor::ticks::Ticks;
use crate::figures::palette::Dashes;
use crate::figures::scale::Spacing;
use crate::figures::text::{brief, sentence};
use crate::formats::Document;
use crate::inference::queries::bounds::{self, Mixing};
use crate::inference::{Moment, Task};
use crate::model::Scenario;
use crate::ui::hooks::workers::{Redraw, use_workers};

/// Each time on the curves costs a pass over the joint states for every term.
const MAX_STEPS: f64 = 50.0;
const MAX_ROWS: usize = 100;

#[derive(Clone, PartialEq, Properties)]
pub struct BoundsProps {
    pub document: Shared<Document>,
}

#[component]
pub fn Bounds(BoundsProps { document }: &BoundsProps) -> Html {
    let scenario = &document.scenario;
    let mixing = use_memo(scenario.clone(), |scenario| Mixing::of(scenario.network()));
    let request = use_memo(scenario.clone(), |scenario| {
        let ticks = Ticks::within(scenario.horizon(), MAX_STEPS).up_to(scenario.horizon());
        let times = ticks.filter(|&time| time < scenario.horizon()).chain([scenario.horizon()]);
        let request = PageRequest::new(document, BoundsQuery, times.map(Moment::at).collect());
        PageRequest { task: Task::Filter, ..request }
    });
    let workers = use_workers(Redraw::NextFrame);
    let result = &workers.latest(&request);

    let curve = |label: &str, dashes: Dashes, value: fn(&bounds::Bounds) -> f64| {
        let known = result.curves.iter().flat_map(|curves| curves.known());
        // At the start all three can be zero, which a log axis cannot show.
        let points = known
            .map(|(moment, bounds)| (moment.time, value(bounds)))
            .filter(|&point| point.0 > 0.0 || point.1 > 1e-12);
        ChartLine { label: label.into(), dashes, points: points.collect(), ..ChartLine::default() }
    };
    let lines = vec![
        curve("joint KL", &[], |bounds| bounds.joint_kl),
        curve("bound with measured ε", &[8.0, 4.0], |bounds| bounds.bound_with_measured_epsilon),
        curve("bound with worst-case ε", &[2.0, 4.0], |bounds| bounds.bound_with_crude_epsilon),
    ];
    let y = Axis { label: "KL of the joint".into(), spacing: Spacing::Log { floor: 1e-12 }, end: None };
    html! {
        <section class="analysis bounds" aria-label="Bounds" aria-busy={result.is_busy().to_string()}>
            <div class="constants" role="group" aria-label="The constants of the bound" tabindex="0">
                { view_theorem(&mixing, result, !document.view.clusters.is_empty() || document.view.cluster_states.is_some()) }
                { view_table(scenario, &mixing) }
            </div>
            <Chart
                title="The true error under Theorem 4's bound"
                x={time_axis(scenario)}
                {y}
                {lines}
                message={result.failure().map(|failure| sentence(&failure.to_string()))}
            >
                if let Some(share) = result.progress() {
                    <span class="faint">{ format!("{:.0}%", 100.0 * share) }</span>
                }
            </Chart>
        </section>
    }
}

fn view_theorem(mixing: &Mixing, result: &LatestResult<BoundsQuery>, has_clusters: bool) -> Html {
    let latest = result.curves.as_ref().and_then(|curves| curves.known().next_back());
    // ε is a maximum over the whole run, so it means nothing until the run is over.
    let is_known = result.progress().is_none() && result.status == Status::Finished;
    let at_end = latest.filter(|_| is_known).map(|(_, bounds)| bounds);
    let constants = [
        ("α", Some(mixing.alpha), "steps per unit of time"),
        ("γ", Some(mixing.gamma), "error forgotten per step"),
        ("γ′", Some(mixing.gamma_prime), "αγ, per unit of time"),
        ("measured ε", at_end.map(|bounds| bounds.measured_epsilon), "most added by a projection"),
        ("worst-case ε", at_end.map(|bounds| bounds.crude_epsilon), "most that one could add"),
    ];
    html! {
        <div class="theorem">
            <p>
                { "The error is the KL divergence of the factored joint from the exact one. "
                }{ "Each projection onto the marginals adds at most ε to it, and each step forgets a share γ of it. " }
                { "The paper's Theorem 4 concludes:" }
            </p>
            <p class="formula">
                { "KL(" }
                <i>{ "t" }</i>
                { ") ≤ " }
                <i>{ "e" }</i>
                <sup>{ "−γ′" }<i>{ "t" }</i></sup>
                { " KL(0) + (ε / γ)(1 − " }
                <i>{ "e" }</i>
                <sup>{ "−γ′" }<i>{ "t" }</i></sup>
                { ")" }
            </p>
            <dl>
                for (symbol, value, meaning) in constants {
                    <div>
                        <dt>{ symbol }</dt>
                        <dd>
                            <output aria-label={symbol} aria-live="off">{ value.map_or("–".into(), brief) }</output>
                            <small>{ meaning }</small>
                        </dd>
                    </div>
                }
            </dl>
            if let Some(caution) = &result.notes.caution { <p class="caution" role="status">{ caution }</p> }
            if has_clusters {
                <p class="caution">
                    { "The theorem is stated for single variables, so this view leaves your groups out." }
                </p>
            }
        </div>
    }
}

/// The variables that forget most slowly come first, since the first of them sets γ′.
fn view_table(scenario: &Scenario, mixing: &Mixing) -> Html {
    let product = |variable: usize| mixing.alphas[variable] * mixing.gammas[variable];
    let mut order: Vec<usize> = (0..scenario.variables().len()).collect();
    order.sort_by(|&a, &b| product(a).total_cmp(&product(b)));
    let sub = |symbol: &'static str| html! { <>{ symbol }<sub><i>{ "i" }</i></sub></> };
    html! {
        <table aria-label="How fast each variable forgets">
            <tr>
                <th scope="col">{ "variable" }</th>
                <th scope="col" title="The variable's fastest exit rate">{ sub("α") }</th>
                <th scope="col" title="The least overlap between two rows of its uniformized matrix">{ sub("γ") }</th>
                <th scope="col" title="The smallest of these is γ′">{ sub("α") }{ sub("γ") }</th>
            </tr>
            for variable in order.into_iter().take(MAX_ROWS) {
                <tr>
                    <th scope="row">{ &scenario.variables()[variable].name }</th>
                    for value in [mixing.alphas[variable], mixing.gammas[variable], product(variable)] {
                        <td>{ brief(value) }</td>
                    }
                </tr>
            }
        </table>
    }
}
