//! The paper's two figures, for any scenario.

use std::cell::RefCell;
use std::rc::Rc;

use yew::prelude::*;

use super::chart::{Axis, Chart, ChartLine, time_axis};
use crate::app::divergences::MIN_KL_AXIS;
use crate::app::messages::Status;
use crate::app::request::MethodRequest;
use crate::app::response::Response;
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::state::Panel;
use crate::app::sweeps::{self, Comparison};
use crate::editor::ticks::tidy;
use crate::editor::{Action, Permission, gallery};
use crate::figures::palette::{Dashes, method_colour, method_dashes, method_index};
use crate::figures::scale::Spacing;
use crate::figures::text::{brief, sentence};
use crate::formats::{Document, number};
use crate::inference::linalg::divergence;
use crate::inference::methods::sampling;
use crate::inference::{METHODS, Method};
use crate::ui::hooks::scene::SceneProps;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::hooks::workers::{Redraw, use_workers};
use crate::ui::widgets::{Field, Select, switch, variable_options};
use crate::wording;

/// A KL below the floor is within the exact method's own error.
const KL_ON_LOG_AXIS: Spacing = Spacing::Log { floor: 1e-14 };
const NOISE_DASHES: Dashes = &[1.0, 4.0];

#[component]
pub fn Compare(SceneProps { scene }: &SceneProps) -> Html {
    let store = use_store();
    let scenario = scene.scenario();
    let horizon = scene.scenario().horizon();
    let queried: Vec<(usize, &str)> = scene
        .document
        .view
        .compare
        .iter()
        .filter_map(|name| Some((scenario.network().variable_named(name)?, &**name)))
        .take(6)
        .collect();
    let chosen_variable =
        use_state(|| queried.first().map(|query| query.0).or_else(|| scene.worst_variable()).unwrap_or(0));
    let chosen_time = use_state(|| if scene.playhead > 0.0 { scene.playhead } else { horizon });
    let variable = Some(*chosen_variable).filter(|&variable| variable < scenario.variables().len()).unwrap_or(0);
    let time = horizon.min(*chosen_time);

    let may_open = use_embedding().permission == Permission::Everything;
    let open = |document: Document| {
        store.on(move |store, _| {
            store.open(document.clone());
            store.show(Panel::Compare);
        })
    };
    let experiments = use_memo((), |()| gallery::paper_experiments());
    let choose = chosen_variable.setter();
    let choose = Callback::from(move |variable| choose.set(variable));
    let has_switch = queried.len() > 1;
    let is_in_switch = has_switch && queried.iter().any(|query| query.0 == variable);
    let set_time = Callback::from(move |(text, _): (String, _)| {
        chosen_time.set(number::parse_time(&text, horizon)?);
        Ok(())
    });
    html! {
        <section class="analysis compare" aria-label="Compare">
            <div class="controls">
                <span title="The Kullback–Leibler divergence is 0 where two distributions agree">{ "Error (KL divergence from exact) in" }</span>
                if has_switch { { switch("Queried variables", &queried, variable, choose.clone()) } }
                <Select
                    label="Variable to compare"
                    options={variable_options(scenario, |_| true)}
                    none={is_in_switch.then_some("another")}
                    chosen={(!is_in_switch).then_some(variable)}
                    choose={move |variable: Option<usize>| if let Some(other) = variable { choose.emit(other); }}
                />
                if may_open { <span class="experiments">
                    <span class="faint">{ "Open one of the paper's experiments:" }</span>
                    for (name, document) in experiments.iter().cloned() {
                        <button class="outlined" onclick={open(document)}>{ name }</button>
                    }
                </span> }
            </div>
            if variable < scenario.variables().len() {
                <ErrorOverTime scene={scene.clone()} {variable} />
                <ErrorAgainstCost scene={scene.clone()} {variable} {time}>
                    <label>
                        <i>{ "t" }</i>
                        { " = " }
                        <Field label="Time of the query" text={wording::number(time)} submit={set_time} />
                    </label>
                </ErrorAgainstCost>
            } else {
                <p class="empty">{ "Add a variable, or set up one of the paper's experiments" }</p>
            }
        </section>
    }
}

/// The KL that a reference's own noise puts on a variable, if it samples.
fn noise_floor(Response { curves, .. }: &Response, variable: usize) -> Option<f64> {
    Some(sampling::noise_floor(curves.known().next()?.1.band.get(curves.layout.range(variable))?))
}

fn noise_line(points: Vec<(f64, f64)>) -> ChartLine {
    ChartLine { label: "noise floor".into(), dashes: NOISE_DASHES, points, ..ChartLine::default() }
}

fn stand_in_note(is_sampled: bool) -> Option<String> {
    is_sampled
        .then(|| "Measured against sampling, for want of exact. An error near the noise floor says nothing.".into())
}

fn kl_axis(scene: &Scene, variable: usize, spacing: Spacing) -> Axis {
    let label = format!("KL of {}", scene.scenario().variables()[variable].name);
    Axis { label, spacing, end: (spacing == Spacing::Linear).then_some(MIN_KL_AXIS) }
}

#[derive(PartialEq, Properties)]
struct OverTimeProps {
    scene: Scene,
    variable: usize,
}

#[component]
fn ErrorOverTime(&OverTimeProps { ref scene, variable }: &OverTimeProps) -> Html {
    let spacing = use_state(|| Spacing::Linear);
    let line = |result: &MethodResult| ChartLine {
        label: result.method().label.into(),
        dashes: method_dashes(result.method()),
        colour: Some(method_colour(result.method())),
        points: scene.reference().and_then(|exact| result.divergences(exact, Some(variable))).unwrap_or_default(),
        ..ChartLine::default()
    };
    let mut lines: Vec<ChartLine> = scene.approximations().filter(|result| !result.is_refused()).map(line).collect();
    let stand_in = scene.stand_in.as_ref().filter(|stand_in| !stand_in.is_refused());
    lines.extend(stand_in.map(|stand_in| noise_line(stand_in.noise(Some(variable)))));
    let note = stand_in_note(stand_in.is_some());
    let message = scene.why_no_divergences().map(String::from).or_else(|| {
        let is_infinite = |line: &&ChartLine| line.points.iter().any(|point| point.1.is_infinite());
        lines.iter().find(is_infinite).map(|line| format!("Where {} has a gap, its KL is infinite.", line.label))
    });
    let may_edit = use_embedding().permission == Permission::Everything;
    let lengthen = use_store().doing(Action::SetHorizon(tidy(5.0 * scene.scenario().horizon())));
    let choose = spacing.setter();
    let x = time_axis(scene.scenario());
    let y = kl_axis(scene, variable, *spacing);
    let choose = Callback::from(move |spacing| choose.set(spacing));
    html! {
        <Chart title="Figure 1. Error over time" {x} {y} {lines} {message} {note}>
            if may_edit {
                <button class="outlined" title="See whether the error levels off" onclick={lengthen}>
                    { "5× longer" }
                </button>
            }
            { switch("Scale", &[(Spacing::Linear, "linear"), (KL_ON_LOG_AXIS, "log")], *spacing, choose) }
        </Chart>
    }
}

/// Works through `plan` while `may_run`. A new plan or a new `attempt` starts again.
#[hook]
fn use_comparison(plan: Rc<Vec<Rc<MethodRequest>>>, attempt: u32, may_run: bool) -> Comparison {
    let comparison = use_memo((plan.clone(), attempt), |_| RefCell::new(Comparison::default()));
    let workers = use_workers(Redraw::AtOnce);
    let mut comparison = comparison.borrow_mut();
    while let Some(request) = plan.get(comparison.done).filter(|_| may_run) {
        let Some(response) = workers.settled(request) else { return comparison.clone() };
        comparison.record(&plan, response);
    }
    workers.stop();
    comparison.clone()
}

#[derive(PartialEq, Properties)]
struct AgainstCostProps {
    scene: Scene,
    variable: usize,
    time: f64,
    children: Html,
}

#[component]
fn ErrorAgainstCost(&AgainstCostProps { ref scene, variable, time, ref children }: &AgainstCostProps) -> Html {
    let is_stopped = use_state(|| false);
    let attempt = use_state(|| 0);
    let plan = use_memo((scene.document.clone(), time), |(document, time)| sweeps::plan(document, *time));
    // The curves' own workers would compete for the processor.
    let is_quiet = !scene.results.iter().chain(&scene.stand_in).any(MethodResult::is_busy);
    let comparison = use_comparison(plan.clone(), *attempt, is_quiet && !*is_stopped);

    let is_finished = comparison.done == plan.len();
    let message = match comparison.reference().map(|reference| &reference.status) {
        Some(Status::Failed(failure)) => {
            Some(format!("This figure has nothing to measure against. {}", sentence(&failure.to_string())))
        }
        _ if scene.scenario().evidence().observes(variable, time) => {
            let name = &scene.scenario().variables()[variable].name;
            Some(format!("{name} is observed at this time, so no method errs. Choose another time or variable."))
        }
        None if *is_stopped => None,
        None if !is_quiet => Some("Waiting for the curves to finish…".into()),
        None if comparison.is_exact_out_of_reach() => Some("Sampling an answer to measure against…".into()),
        None => Some("Finding the exact answer to measure against…".into()),
        _ => None,
    };
    let swept = METHODS.iter().filter(|method| method.sweep.is_some());
    let mut lines: Vec<ChartLine> = swept.map(|method| cost_line(method, &comparison, variable)).collect();
    let floor = comparison.reference().and_then(|reference| noise_floor(reference, variable));
    let seconds = || lines.iter().flat_map(|line| &line.points).map(|point| point.0);
    let ends = seconds().reduce(f64::min).into_iter().chain(seconds().reduce(f64::max));
    lines.extend(floor.map(|floor| noise_line(ends.map(|seconds| (seconds, floor)).collect())));
    let note = stand_in_note(comparison.is_exact_out_of_reach());
    let button = if is_finished {
        "Run again"
    } else if *is_stopped {
        "Go on"
    } else {
        "Stop"
    };
    let onclick = move |_| {
        attempt.set(*attempt + u32::from(is_finished));
        is_stopped.set(!is_finished && !*is_stopped);
    };
    let x = Axis {
        label: "seconds to filter once, in this browser".into(),
        spacing: Spacing::Log { floor: 1e-7 },
        end: None,
    };
    html! {
        <Chart
            title="Figure 2. Error against running time"
            describe_point={|(seconds, kl)| format!("KL {} in {} s", brief(kl), brief(seconds))}
            {x}
            y={kl_axis(scene, variable, KL_ON_LOG_AXIS)}
            {lines}
            {message}
            {note}
        >
            { children.clone() }
            if !is_finished { <span class="faint">{ format!("{} of {}", comparison.done, plan.len()) }</span> }
            <button class="outlined" {onclick}>{ button }</button>
        </Chart>
    }
}

fn cost_line(method: &'static Method, comparison: &Comparison, variable: usize) -> ChartLine {
    let setting =
        method.settings.iter().find(|setting| method.sweep.as_ref().is_some_and(|sweep| sweep.setting == setting.name));
    let marginal = |response: &Response| {
        Some(response.curves.known().next()?.1.marginals[response.curves.layout.range(variable)].to_vec())
    };
    let measure = |response: &Response| {
        let seconds = response.notes.seconds?;
        let setting = setting?;
        let kl = divergence::kl(&marginal(comparison.reference()?)?, &marginal(response)?);
        let value = wording::number(*response.curves.request.settings.get(setting.name)?);
        Some(((seconds, kl), format!("{}, {} = {value}", method.label, setting.label)))
    };
    let own = || {
        comparison
            .responses
            .iter()
            .filter(|response| response.curves.request.timed && response.curves.request.method() == method)
    };
    let (points, titles): (Vec<_>, Vec<_>) = own().filter_map(measure).unzip();
    let is_grouped = |Response { curves, notes, .. }: &Response| {
        !notes.clusters.as_ref().unwrap_or(&curves.request.clusters).is_empty()
    };
    let label = match own().count() - points.len() {
        0 if own().any(is_grouped) => format!("{}, grouped", method.label),
        0 => method.label.into(),
        failed => format!("{} (no answer at {failed} of its settings)", method.label),
    };
    ChartLine {
        label,
        dashes: method_dashes(method),
        colour: Some(method_colour(method)),
        points,
        markers: Some((method_index(method), titles)),
        ..ChartLine::default()
    }
}
