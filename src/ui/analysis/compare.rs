//! The paper's two figures, for any scenario.

use yew::prelude::*;

use super::chart::{Axis, Chart, Series, time_axis};
use super::scale::Spacing;
use super::sweeps::{self, Tally, use_sweeps};
use crate::editor::ticks::tidy;
use crate::editor::{Action, gallery};
use crate::formats::number;
use crate::inference::{METHODS, Method, divergence};
use crate::model::wording;
use crate::ui::outcomes::SceneProps;
use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::palette::{method_dashes, method_index};
use crate::ui::store::use_store;
use crate::ui::widgets::{Field, Select, brief, sentence, switch, variable_options};
use crate::web::{Answer, Status};

/// Smaller errors are within the exact method's own.
const KL_ON_LOG_AXIS: Spacing = Spacing::Log { floor: 1e-14 };

#[component]
pub fn Compare(SceneProps { scene }: &SceneProps) -> Html {
    let store = use_store();
    let (scenario, horizon) = (scene.scenario(), scene.scenario().horizon());
    let queried: Vec<(usize, &str)> = scene
        .document
        .view
        .compare
        .iter()
        .filter_map(|name| Some((scenario.variable_named(name)?, &**name)))
        .take(6)
        .collect();
    let chosen_variable = use_state(|| queried.first().map_or(0, |&(variable, _)| variable));
    let chosen_time = use_state(|| if scene.playhead > 0.0 { scene.playhead } else { horizon });
    let variable = Some(*chosen_variable).filter(|&variable| variable < scenario.variables().len()).unwrap_or(0);
    let time = horizon.min(*chosen_time);

    let experiments = use_memo((), |()| gallery::paper_experiments());
    let choose = chosen_variable.setter();
    let choose = Callback::from(move |variable| choose.set(variable));
    let set_time = Callback::from(move |(text, _): (String, _)| {
        number::parse_time(&text, horizon).map(|time| chosen_time.set(time))
    });
    html! {
        <section class="analysis compare" aria-label="Compare">
            <div class="controls">
                <span>{ "Error in" }</span>
                if queried.len() > 1 { { switch("Queried variables", &queried, variable, choose.clone()) } }
                <Select
                    label="Variable to compare"
                    options={variable_options(scenario, |_| true)}
                    chosen={variable}
                    choose={choose.reform(Option::unwrap_or_default)}
                />
                <span class="experiments">
                    <span class="faint">{ "Open one of the paper's experiments:" }</span>
                    for (name, document) in experiments.iter().cloned() {
                        <button class="outlined" onclick={store.on(move |store, _| store.open(document.clone()))}>
                            { name }
                        </button>
                    }
                </span>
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
    let series: Vec<Series> = scene.approximations().filter(|outcome| !outcome.is_refused()).map(series).collect();
    let message = scene.why_no_errors().map(String::from).or_else(|| {
        let is_infinite = |series: &&Series| series.points.iter().any(|point| point.1.is_infinite());
        series.iter().find(is_infinite).map(|series| format!("Where {} has a gap, its KL is infinite.", series.label))
    });
    let lengthen = use_store().doing(Action::SetHorizon(tidy(5.0 * scene.scenario().horizon())));
    let choose = spacing.setter();
    let (x, y) = (time_axis(scene.scenario()), kl_axis(scene, variable, *spacing));
    let choose = Callback::from(move |spacing| choose.set(spacing));
    html! {
        <Chart title="Figure 1. Error over time" {x} {y} {series} {message}>
            <button class="outlined" title="See whether the error levels off" onclick={lengthen}>
                { "5× longer" }
            </button>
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
    let is_quiet = !scene.outcomes.iter().any(Outcome::is_busy);
    let tally = use_sweeps(plan.clone(), *attempt, is_quiet && !*is_stopped);

    let is_finished = tally.done == plan.len();
    let message = match tally.answers.first().map(|exact| &exact.status) {
        Some(Status::Failed(failure)) => {
            Some(format!("This figure needs the exact answer. {}", sentence(&failure.message)))
        }
        None if !*is_stopped => Some("Finding the exact answer to measure against…".into()),
        _ => None,
    };
    let swept = METHODS.iter().filter(|method| method.sweep.is_some());
    let series: Vec<Series> = swept.map(|method| cost_series(method, &tally, variable)).collect();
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
        let kl = divergence::kl(&marginal(tally.answers.first()?)?, &marginal(answer)?);
        let value = wording::number(*answer.trace.question.settings.get(setting.name)?);
        Some((
            (seconds, kl),
            format!("{}, {} = {value}: KL {} in {} s", method.label, setting.label, brief(kl), brief(seconds)),
        ))
    };
    let own =
        || tally.answers.iter().filter(|answer| answer.trace.question.timed && answer.trace.question.method == method);
    let (points, titles): (Vec<_>, Vec<_>) = own().filter_map(measure).unzip();
    let label = match own().count() - points.len() {
        0 if own().any(|answer| !answer.trace.question.clusters.is_empty()) => format!("{}, grouped", method.label),
        0 => method.label.into(),
        failed => format!("{} (no answer at {failed} of its settings)", method.label),
    };
    Series { label, dashes: method_dashes(method), points, markers: Some((method_index(method), titles)) }
}
