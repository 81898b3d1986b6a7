//! The steps that RKF accepts and rejects, under the curves that it follows.

use std::rc::Rc;

use yew::prelude::*;

use super::HoodProps;
use super::parts::{self, Numbers, label, polyline, rect};
use super::slider::Slider;
use crate::app::readings::MethodCurves;
use crate::app::request::MethodRequest;
use crate::app::shared::Shared;
use crate::editor::ticks::Ticks;
use crate::figures::palette::state_style;
use crate::figures::text::brief;
use crate::hood::{BeliefKind, Engine, HoodView, setting_of};
use crate::inference::Task;
use crate::inference::queries::rkf_steps::{Attempt, MAX_ATTEMPTS};
use crate::model::Scenario;
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::use_store;
use crate::ui::hooks::workers::use_results;
use crate::wording::{count, number};

const TOLERANCES: [f64; 10] = [1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1];
/// With more steps than this, dots on the curves would run together.
const MAX_DOTS: usize = 150;
const MAX_CURVES: usize = 7;

#[component]
pub fn RkfView(&HoodProps { ref scene, hood_view, inspected, .. }: &HoodProps) -> Html {
    let store = use_store();
    let engine = use_engine();
    let document = &scene.document;
    let belief = if hood_view == HoodView::Rkf(BeliefKind::Joint) { BeliefKind::Joint } else { BeliefKind::Factored };
    let method = belief.rkf().method();
    let tolerance = setting_of(method, "tolerance");
    let attempts = use_latest(engine.attempts(document, belief));
    let requests = use_memo((document.clone(), method, attempts.is_ok()), |&(_, _, is_wanted)| {
        let request = MethodRequest::new(document, method, scene.grid.moments[..].into());
        Vec::from_iter(is_wanted.then(|| Rc::new(MethodRequest { task: Task::Filter, budget: 10.0, ..request })))
    });
    let results = use_results(requests);
    let curves = results.first().and_then(|result| result.curves.clone());

    let side = html! {
        <>
            { parts::belief_switch(&store, belief, HoodView::Rkf) }
            <Slider
                {method}
                setting={tolerance}
                label="The error allowed in one step"
                stops={TOLERANCES.map(Some).to_vec()}
                value={document.setting(method, tolerance)}
            />
            if let Ok(attempts) = &attempts { { summary(attempts) } }
        </>
    };
    let scenario = scene.scenario().clone();
    let figure = match attempts {
        Ok(attempts) => {
            html! {
                <>
                    { parts::legend(&scenario, inspected) }
                    <Figure {scenario} variable={inspected} {attempts} {curves} />
                </>
            }
        }
        Err(halt) => parts::halt_message(
            &store,
            &halt,
            (belief == BeliefKind::Joint).then_some(HoodView::Rkf(BeliefKind::Factored)),
        ),
    };
    parts::layout(side, figure, engine.is_waiting() || results.iter().any(|result| result.is_busy()))
}

fn count_accepted(attempts: &[Attempt]) -> usize {
    attempts.iter().filter(|attempt| attempt.is_accepted).count()
}

fn summary(attempts: &Rc<Vec<Attempt>>) -> Html {
    let accepted = count_accepted(attempts);
    let rejected = attempts.len() - accepted;
    let statistics = [("▮ Accepted".into(), count(accepted as f64)), ("✕ Rejected".into(), count(rejected as f64))];
    let for_table = attempts.clone();
    let row = |attempt: &Attempt| {
        let verdict = if attempt.is_accepted { "accepted" } else { "rejected" };
        vec![brief(attempt.from), brief(attempt.length), brief(attempt.excess), verdict.into()]
    };
    html! {
        <>
            { parts::statistics(&statistics) }
            <p>
                { "Each step is made in two ways. If they differ by more than the tolerance, it is rejected and \
                   tried again shorter. Otherwise their difference sets the next length. Evidence starts them afresh." }
            </p>
            if attempts.len() >= MAX_ATTEMPTS {
                <p class="caution">
                    { format!(
                        "These are the first {} steps. A step cannot be much longer than the shortest stay, so \
                         slow the fastest rates or shorten the timeline to see them all.",
                        count(MAX_ATTEMPTS as f64)
                    ) }
                </p>
            }
            <Numbers
                heads={["from", "length", "error ÷ allowed", "step"].map(String::from).to_vec()}
                rows={move |()| for_table.iter().map(row).collect()}
            />
        </>
    }
}

#[derive(PartialEq, Properties)]
struct FigureProps {
    scenario: Scenario,
    variable: usize,
    attempts: Rc<Vec<Attempt>>,
    curves: Option<Shared<MethodCurves>>,
}

#[component]
fn Figure(&FigureProps { ref scenario, variable, ref attempts, ref curves }: &FigureProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let ends = || attempts.iter().filter(|attempt| attempt.is_accepted).map(|attempt| attempt.from + attempt.length);
    // If the list of attempts was cut short, the figure ends where they do.
    let span = match ends().next_back() {
        Some(end) if attempts.len() >= MAX_ATTEMPTS => end,
        _ => scenario.horizon(),
    };
    let left = 44.0;
    let right = size.width - 12.0;
    let foot = size.height - 20.0;
    let across = |time: f64| left + (right - left) * (time / span).min(1.0);
    let curves_foot = 0.42 * foot;
    let steps_top = curves_foot + 26.0;
    let level = |chance: f64| curves_foot - chance * (curves_foot - 6.0);
    let longest = attempts.iter().fold(0.0, |most: f64, attempt| most.max(attempt.length));
    let height_of = |length: f64| (foot - steps_top - 6.0) * length / longest;

    let step = |attempt: &Attempt| {
        let x = across(attempt.from);
        let end = across(attempt.from + attempt.length);
        let height = height_of(attempt.length);
        let area = [x, foot - height, end - x - if end - x > 3.0 { 1.0 } else { 0.0 }, height];
        let cross = format!("M{:.1} {:.1}m-4-4l8 8m0-8l-8 8", (x + end) / 2.0, foot - height);
        html! {
            if attempt.is_accepted {
                { rect("weight", area, None) }
            } else {
                { rect("rejected", area, None) }
                <path class="cross" d={cross} />
            }
        }
    };
    let located = curves.as_ref().and_then(|curves| Some((curves, curves.locate(scenario, variable)?)));
    let paths = located.iter().flat_map(|(curves, entries)| {
        entries.clone().take(MAX_CURVES).enumerate().map(move |(state, entry)| {
            let known = curves.known().take_while(|(moment, _)| moment.time <= span);
            let line =
                polyline(known.map(|(moment, estimate)| (across(moment.time), level(estimate.marginals[entry]))));
            // A dot is read just before its step ends, so that at evidence it sits before the jump in the curve.
            let dot = |time: f64| {
                Some((across(time), level(curves.interpolate(time * (1.0 - 1e-12), |at| at.marginals[entry])?)))
            };
            let dots: String = if attempts.len() <= MAX_DOTS {
                ends().filter_map(dot).map(|(x, y)| format!("M{x:.1} {y:.1}h0")).collect()
            } else {
                String::new()
            };
            html! {
                <g ~style={state_style(state, entries.len())}>
                    <path class="curve" d={line} />
                    <path class="curve dots" d={dots} />
                </g>
            }
        })
    });
    let accepted = count_accepted(attempts);
    let rejected = attempts.len() - accepted;
    let summary = format!(
        "RKF accepts {accepted} steps and rejects {rejected}; the longest that it tries is {}.",
        brief(longest)
    );
    // Rejected steps are drawn last, so that they lie on top.
    let accepted_steps = attempts.iter().filter(|attempt| attempt.is_accepted);
    let in_order = accepted_steps.chain(attempts.iter().filter(|attempt| !attempt.is_accepted));
    html! {
        <div ref={element} class="hood-canvas" role="img" aria-label={summary}>
            if size.width > 0.0 && longest > 0.0 {
                <svg aria-hidden="true">
                    { rect("backdrop", [left, 6.0, right - left, curves_foot - 6.0], None) }
                    { label("end", left - 6.0, 10.0, "1") }
                    { label("end", left - 6.0, curves_foot - 3.0, "0") }
                    { label("band", left, curves_foot + 16.0, "Length of each step") }
                    { label("end", left - 6.0, steps_top + 6.0, brief(longest)) }
                    { label("end", left - 6.0, foot - 3.0, "0") }
                    <g>
                        for time in Ticks::within(span, (right - left) / 60.0).up_to(span) {
                            { label("middle", across(time), foot + 11.0, number(time)) }
                        }
                    </g>
                    <path class="axis" d={polyline([(left, steps_top), (left, foot), (right, foot)].into_iter())} />
                    <g>{ for paths }</g>
                    <g>{ for in_order.map(step) }</g>
                </svg>
            }
        </div>
    }
}
