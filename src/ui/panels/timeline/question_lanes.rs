//! A lane for each question that leaves its time open.

use std::rc::Rc;

use yew::prelude::*;

use super::canvas::Canvas;
use super::{TimeAxis, legend};
use crate::app::computation::Symbols;
use crate::app::request::PageRequest;
use crate::app::results::Trust;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::Panel;
use crate::editor::embedding::Part;
use crate::editor::timeline::TimeGrid;
use crate::figures::palette::NEUTRAL;
use crate::figures::scale::{Scale, Spacing};
use crate::figures::shape::Shape;
use crate::figures::text::{brief, sentence};
use crate::formats::Point;
use crate::inference::Moment;
use crate::model::Scenario;
use crate::questions::{Inquiry, Outcome, Question};
use crate::split::deferred;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::panels::ask::{inquiry_request, use_query_card};
use crate::wording::{decimals, round_to_digits};

/// With more joint states than this, each time costs too much to ask for many.
const MAX_STATES_FOR_A_FINE_CURVE: f64 = 256.0;

/// The questions that get a lane.
pub fn with_free_time(scenario: &Scenario) -> Vec<Shared<Question>> {
    if scenario.questions().is_empty() {
        return Vec::new();
    }
    deferred(|| {
        let names = scenario.names();
        let questions = scenario.questions().iter().filter_map(|text| Question::check(text, &names).ok());
        questions.filter(Question::has_free_time).map(|question| Shared(question.into())).collect()
    })
}

#[derive(Clone, PartialEq, Properties)]
pub struct QuestionLanesProps {
    pub scene: Scene,
    pub axis: TimeAxis,
    pub questions: Shared<Vec<Shared<Question>>>,
}

#[component]
pub fn QuestionLanes(&QuestionLanesProps { ref scene, axis, ref questions }: &QuestionLanesProps) -> Html {
    let scenario = scene.scenario();
    let symbols = use_memo(scenario.clone(), Symbols::of);
    let typed_time = use_store().state().typed_time;
    let moments = use_memo((scene.grid.clone(), scene.is_draft()), |(fine, is_draft)| {
        let states: f64 = scenario.variables().iter().map(|variable| variable.states.len() as f64).product();
        let is_fine = !is_draft && states <= MAX_STATES_FOR_A_FINE_CURVE;
        Rc::<[Moment]>::from(if is_fine {
            fine.moments.clone()
        } else {
            TimeGrid::coarse(scenario, typed_time).refined(axis.window).moments
        })
    });
    html! {
        for question in questions.iter() {
            <QuestionLane scene={scene.clone()} {axis} symbols={(*symbols).clone()} question={question.clone()} moments={(*moments).clone()} />
        }
    }
}

#[derive(PartialEq, Properties)]
struct QuestionLaneProps {
    scene: Scene,
    axis: TimeAxis,
    symbols: Symbols,
    question: Shared<Question>,
    moments: Rc<[Moment]>,
}

fn value_of(outcome: &Outcome) -> f64 {
    outcome.as_ref().map_or(f64::NAN, |answer| answer.value)
}

#[component]
fn QuestionLane(
    &QuestionLaneProps { ref scene, axis, ref symbols, ref question, ref moments }: &QuestionLaneProps,
) -> Html {
    let store = use_store();
    let has_tabs = use_embedding().shows(Part::Controls);
    let text = question.text();
    let request = inquiry_request(scene, symbols, Inquiry::of(vec![text.into()]), None);
    let card = use_query_card(PageRequest { moments: moments.clone(), ..request });
    let result = &card.result;
    // A question's values come all at once, so the last complete ones stand in until then.
    let shown = result
        .stale
        .clone()
        .or(result.curves.clone())
        .filter(|readings| readings.request.computation.1.questions[0] == text);
    let is_outdated = result.progress().is_some();
    let drawn = use_memo((shown.clone(), axis), |(shown, axis)| {
        let known = || shown.iter().flat_map(|readings| readings.known());
        let points = Vec::from_iter(known().map(|(moment, outcome)| (moment.time, value_of(outcome))));
        let has_curve = points.iter().any(|point| point.1.is_finite());
        let excuse = known().last().filter(|_| !has_curve).map(|(_, outcome)| match outcome {
            Ok(answer) => format!("It is infinite. {}", answer.remarks.join(" ")),
            Err(failure) => sentence(&failure.to_string()),
        });
        (plot(&points, *axis), summary(text, &points), excuse)
    });
    let ((shapes, [bottom, top]), summary, excuse) = &*drawn;
    let reading = shown.as_ref().and_then(|readings| {
        let value = readings.interpolate(scene.playhead, value_of).filter(|value| !value.is_nan())?;
        let trust =
            if readings.at(Moment::at(scene.playhead)).is_some() { Trust::Computed } else { Trust::Interpolated };
        Some((value, if is_outdated { Trust::Stale } else { trust }))
    });
    let write = |value: f64, _| {
        if value.abs() < 100.0 { decimals(value, 4).replace('-', "−") } else { brief(round_to_digits(value, 6)) }
    };
    let open = has_tabs.then(|| store.on(|store, _| store.show(Panel::Ask)));
    html! {
        <div class="lane question-lane" role="group" aria-label={format!("Lane of {text}")} aria-busy={result.is_busy().to_string()}>
            <div class="legend">
                <div class="legend-row">
                    <span>
                        <button class="name" title={text.to_owned()} disabled={open.is_none()} onclick={open}>{ text }</button>
                        <small>{ question.given(scene.scenario()) }</small>
                    </span>
                    { legend::value(text.into(), reading, write) }
                </div>
            </div>
            if let Some(seconds) = result.expected_seconds() {
                <div class="plot excuse">{ card.offer(seconds) }</div>
            } else if let Some(excuse) = excuse {
                <div class="plot excuse">{ excuse }</div>
            } else {
                <div class="plot">
                    { axis.backdrop(scene.playhead) }
                    <span class="scale top" aria-hidden="true">{ brief(*top) }</span>
                    <span class="scale bottom" aria-hidden="true">{ brief(*bottom) }</span>
                    <Canvas shapes={shapes.clone()} window={axis.window} summary={summary.clone()} is_waiting={is_outdated} />
                </div>
            }
        </div>
    }
}

/// The line, which breaks where there is no finite value, and the values at the bottom and the top. The scale takes in 0.
fn plot(points: &[(f64, f64)], axis: TimeAxis) -> (Shared<Vec<Shape>>, [f64; 2]) {
    let scale = Scale::fitting(Spacing::Fitted, points.iter().map(|point| point.1).chain([0.0]));
    let line = |run: &[(f64, f64)]| {
        let within = run.iter().filter(|point| point.0 <= axis.window.horizon);
        let points =
            within.map(|&(time, value)| Point { x: time / axis.window.horizon, y: scale.share(value) }).collect();
        Shape { points, colour: NEUTRAL, opacity: 1.0, line: Some(&[]) }
    };
    (Shared(Rc::new(points.split(|point| !point.1.is_finite()).map(line).collect())), scale.ends())
}

fn summary(question: &str, points: &[(f64, f64)]) -> AttrValue {
    let mut values = points.iter().map(|point| point.1).filter(|value| !value.is_nan());
    match (values.next(), values.next_back()) {
        (Some(first), Some(last)) => {
            format!("Plot of {question}: it starts at {} and ends at {}.", brief(first), brief(last))
        }
        _ => format!("Plot of {question}: none yet."),
    }
    .into()
}
