//! The paper's two figures, for any scenario.

use yew::prelude::*;

use super::chart::{Axis, Chart, Series, time_axis};
use super::scale::Spacing;
use super::sweeps::{self, Tally, use_sweeps};
use crate::editor::ticks::tidy;
use crate::editor::{Action, Permission, gallery};
use crate::formats::number;
use crate::inference::linalg::divergence;
use crate::inference::methods::sampling;
use crate::inference::{METHODS, Method};
use crate::model::wording;
use crate::ui::outcomes::SceneProps;
use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::palette::{Dashes, method_dashes, method_index};
use crate::ui::store::{use_embedding, use_store};
use crate::ui::widgets::{Field, Select, sentence, switch, variable_options};
use crate::web::{Answer, Status};

/// Smaller errors are within the exact method's own.
const KL_ON_LOG_AXIS: Spacing = Spacing::Log { floor: 1e-14 };
const NOISE_DASHES: Dashes = &[1.0, 4.0];

#[component]
pub fn Compare(SceneProps { scene }: &SceneProps) -> Html {
    let store = use_store();
    let (scenario, horizon) = (scene.scenario(), scene.scenario().horizon());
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
    let experiments = use_memo((), |()| gallery::paper_experiments());
    let choose = chosen_variable.setter();
    let choose = Callback::from(move |variable| choose.set(variable));
    let has_switch = queried.len() > 1;
    let is_in_switch = has_switch && queried.iter().any(|query| query.0 == variable);
    let set_time = Callback::from(move |(text, _): (String, _)| {
        number::parse_time(&text, horizon).map(|time| chosen_time.set(time))
    });
    html! {
        <section class="analysis compare" aria-label="Compare">
            <div class="controls">
                <span>{ "Error in" }</span>
                if has_switch { { switch("Queried variables", &queried, variable, choose.clone()) } }
                <Select
                    label="Variable to compare"
                    options={variable_options(scenario, |_| true)}
                    none={is_in_switch.then_some("another")}
                    chosen={(!is_in_switch).then_some(variable)}
                    choose={move |variable: Option<usize>| variable.into_iter().for_each(|other| choose.emit(other))}
                />
                if may_open { <span class="experiments">
                    <span class="faint">{ "Open one of the paper's experiments:" }</span>
                    for (name, document) in experiments.iter().cloned() {
                        <button class="outlined" onclick={store.on(move |store, _| store.open(document.clone()))}>
                            { name }
                        </button>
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
fn noise_floor(Answer { trace, .. }: &Answer, variable: usize) -> Option<f64> {
    Some(sampling::noise_floor(trace.known().next()?.1.band.get(trace.layout.range(variable))?))
}

fn noise_series(points: Vec<(f64, f64)>) -> Series {
    Series { label: "noise floor".into(), dashes: NOISE_DASHES, points, markers: None }
}

fn stand_in_note(is_sampled: bool) -> Option<String> {
    is_sampled
        .then(|| "Measured against sampling, for want of exact. An error near the noise floor says nothing.".into())
}

fn kl_axis(scene: &Scene, variable: usize, spacing: Spacing) -> Axis {
    Axis { label: format!("KL of {}", scene.scenario().variables()[variable].name), spacing, end: None }
}

#[derive(PartialEq, Properties)]
struct OverTimeProps {
    scene: Scene,
    variable: usize,
}

#[component]
fn ErrorOverTime(&OverTimeProps { ref scene, variable }: &OverTimeProps) -> Html {
    let spacing = use_state(|| Spacing::Linear);
    let series = |outcome: &Outcome| Series {
        label: outcome.method.label.into(),
        dashes: method_dashes(outcome.method),
        points: scene.reference().and_then(|exact| outcome.errors(exact, Some(variable))).unwrap_or_default(),
        markers: None,
    };
    let mut series: Vec<Series> = scene.approximations().filter(|outcome| !outcome.is_refused()).map(series).collect();
    let stand_in = scene.stand_in.as_ref().filter(|stand_in| !stand_in.is_refused());
    series.extend(stand_in.map(|stand_in| noise_series(stand_in.noise(Some(variable)))));
    let note = stand_in_note(stand_in.is_some());
    let message = scene.why_no_errors().map(String::from).or_else(|| {
        let is_infinite = |series: &&Series| series.points.iter().any(|point| point.1.is_infinite());
        series.iter().find(is_infinite).map(|series| format!("Where {} has a gap, its KL is infinite.", series.label))
    });
    let may_edit = use_embedding().permission == Permission::Everything;
    let lengthen = use_store().doing(Action::SetHorizon(tidy(5.0 * scene.scenario().horizon())));
    let choose = spacing.setter();
    let (x, y) = (time_axis(scene.scenario()), kl_axis(scene, variable, *spacing));
    let choose = Callback::from(move |spacing| choose.set(spacing));
    html! {
        <Chart title="Figure 1. Error over time" {x} {y} {series} {message} {note}>
            if may_edit {
                <button class="outlined" title="See whether the error levels off" onclick={lengthen}>
                    { "5× longer" }
                </button>
            }
            { switch("Scale", &[(Spacing::Linear, "linear"), (KL_ON_LOG_AXIS, "log")], *spacing, choose) }
        </Chart>
    }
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
    let (is_stopped, attempt) = (use_state(|| false), use_state(|| 0));
    let plan = use_memo((scene.document.clone(), time), |(document, time)| sweeps::plan(document, *time));
    // The curves' own workers would compete for the processor.
    let is_quiet = !scene.outcomes.iter().chain(&scene.stand_in).any(Outcome::is_busy);
    let tally = use_sweeps(plan.clone(), *attempt, is_quiet && !*is_stopped);

    let is_finished = tally.done == plan.len();
    let message = match tally.reference().map(|reference| &reference.status) {
        Some(Status::Failed(failure)) => {
            Some(format!("This figure has nothing to measure against. {}", sentence(&failure.to_string())))
        }
        _ if scene.scenario().evidence().observes(variable, time) => {
            let name = &scene.scenario().variables()[variable].name;
            Some(format!("{name} is observed at this time, so no method errs. Choose another time or variable."))
        }
        None if *is_stopped => None,
        None if !is_quiet => Some("Waiting for the curves to finish…".into()),
        None if tally.is_exact_out_of_reach() => Some("Sampling an answer to measure against…".into()),
        None => Some("Finding the exact answer to measure against…".into()),
        _ => None,
    };
    let swept = METHODS.iter().filter(|method| method.sweep.is_some());
    let mut series: Vec<Series> = swept.map(|method| cost_series(method, &tally, variable)).collect();
    let floor = tally.reference().and_then(|reference| noise_floor(reference, variable));
    let seconds = || series.iter().flat_map(|series| &series.points).map(|point| point.0);
    let ends = seconds().reduce(f64::min).into_iter().chain(seconds().reduce(f64::max));
    series.extend(floor.map(|floor| noise_series(ends.map(|seconds| (seconds, floor)).collect())));
    let note = stand_in_note(tally.is_exact_out_of_reach());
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
            {x}
            y={kl_axis(scene, variable, KL_ON_LOG_AXIS)}
            {series}
            {message}
            {note}
        >
            { children.clone() }
            if !is_finished { <span class="faint">{ format!("{} of {}", tally.done, plan.len()) }</span> }
            <button class="outlined" {onclick}>{ button }</button>
        </Chart>
    }
}

fn cost_series(method: &'static Method, tally: &Tally, variable: usize) -> Series {
    let setting =
        method.settings.iter().find(|setting| method.sweep.as_ref().is_some_and(|sweep| sweep.setting == setting.name));
    let marginal =
        |answer: &Answer| Some(answer.trace.known().next()?.1.marginals[answer.trace.layout.range(variable)].to_vec());
    let measure = |answer: &Answer| {
        let (seconds, setting) = (answer.notes.seconds?, setting?);
        let kl = divergence::kl(&marginal(tally.reference()?)?, &marginal(answer)?);
        let value = wording::number(*answer.trace.question.settings.get(setting.name)?);
        Some(((seconds, kl), format!("{}, {} = {value}", method.label, setting.label)))
    };
    let own =
        || tally.answers.iter().filter(|answer| answer.trace.question.timed && answer.trace.question.method == method);
    let (points, titles): (Vec<_>, Vec<_>) = own().filter_map(measure).unzip();
    let is_grouped =
        |Answer { trace, notes, .. }: &Answer| !notes.clusters.as_ref().unwrap_or(&trace.question.clusters).is_empty();
    let label = match own().count() - points.len() {
        0 if own().any(is_grouped) => format!("{}, grouped", method.label),
        0 => method.label.into(),
        failed => format!("{} (no answer at {failed} of its settings)", method.label),
    };
    Series { label, dashes: method_dashes(method), points, markers: Some((method_index(method), titles)) }
}
