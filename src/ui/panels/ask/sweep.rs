//! An answer over a parameter's range, and a student's own formula drawn over it and tested.

use yew::prelude::*;

use super::card::use_query_card;
use super::{QuestionProps, inquiry_request};
use crate::app::parameter_sweep::{self, Curve, Range, name_of};
use crate::app::request::PageRequest;
use crate::app::shared::Shared;
use crate::editor::EditError;
use crate::editor::asking::closed_form;
use crate::figures::sweep::{dashes, figure, rank, spacings};
use crate::figures::text::{sentence, shorten};
use crate::formats::number;
use crate::questions::Question;
use crate::questions::trials::{self, Verdict, counting_parameters};
use crate::ui::panels::analysis::{Axis, Chart, ChartLine};
use crate::ui::panels::export::browser::may_drop_downloads;
use crate::ui::widgets::{Field, Select};
use crate::web::files;
use crate::wording;

#[derive(PartialEq, Properties)]
pub struct SweepProps {
    pub of: QuestionProps,
    /// Whether it takes a formula of the student's.
    pub checks: bool,
}

#[component]
pub fn Sweep(SweepProps { of, checks }: &SweepProps) -> Html {
    let scenario = of.scene.scenario();
    let typed = use_state(String::new);
    let formula = use_memo((scenario.clone(), (*typed).clone()), |(scenario, text)| {
        closed_form(scenario, text).ok().map(|own| Shared(own.into()))
    });
    let formula = (*formula).clone().filter(|_| *checks);
    let present = scenario.clone();
    let keep = typed.setter();
    let submit = Callback::from(move |(text, _): (String, _)| {
        if !text.is_empty() {
            closed_form(&present, &text)?;
        }
        keep.set(text);
        Ok(())
    });
    html! {
        <>
            if *checks {
                <div class="detail-controls">
                    <label>{ "Your formula" }<Field class="own-formula" label="Your formula" placeholder="such as (2λ + μ)/λ^2" text={(*typed).clone()} {submit} takes_formula=true /></label>
                    if let Some(formula) = &formula { <Judgement of={of.clone()} formula={formula.clone()} /> }
                </div>
            }
            if of.question.has_free_time() || !scenario.parameters().is_empty() {
                // Other parameters have other indices.
                <Curves key={2 * scenario.parameters().len() + usize::from(of.question.has_free_time())} of={of.clone()} {formula} />
            }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct JudgementProps {
    of: QuestionProps,
    formula: Shared<Question>,
}

#[component]
fn Judgement(JudgementProps { of, formula }: &JudgementProps) -> Html {
    let QuestionProps { scene, symbols, question } = of;
    let time = (question.has_free_time() || formula.has_free_time()).then_some(scene.playhead);
    let inquiry = trials::inquiry(scene.scenario(), question, formula, scene.playhead);
    let card = use_query_card(inquiry_request(scene, symbols, inquiry, time));
    let verdict = card.result.all_curves().find_map(|(readings, _)| {
        let inquiry = &readings.request.computation.1;
        let outcomes = readings.values().iter().map(Option::as_deref).collect::<Option<Vec<_>>>()?;
        (inquiry.questions == [question.text(), formula.text()])
            .then(|| trials::verdict(&readings.request.scenario, inquiry, &outcomes))
    });
    let (class, words) = match verdict {
        Some(Ok(verdict @ Verdict::Agrees(_))) => {
            ("right", html! { <><strong>{ "Right. " }</strong>{ verdict.describe(true) }</> })
        }
        Some(Ok(verdict)) => ("wrong", html! { <><strong>{ "Not quite. " }</strong>{ verdict.describe(true) }</> }),
        Some(Err(failure)) => ("wrong", sentence(&format!("this cannot be checked: {failure}")).into()),
        None => ("", card.result.expected_seconds().map_or("Checking…".into(), |seconds| card.offer(seconds))),
    };
    html! { <div class={classes!("judgement", class)} role="status" aria-label="Verdict" aria-busy={card.result.is_busy().to_string()}>{ words }</div> }
}

#[derive(PartialEq, Properties)]
struct CurvesProps {
    of: QuestionProps,
    formula: Option<Shared<Question>>,
}

#[component]
fn Curves(CurvesProps { of, formula }: &CurvesProps) -> Html {
    let QuestionProps { scene, symbols, question } = of;
    let scenario = scene.scenario();
    let parameters = scenario.parameters().len();
    let usual = {
        let scenario = scenario.clone();
        let question = question.clone();
        move |index: usize| {
            Range::usual(&scenario, index, counting_parameters(&scenario, &question).get(index) == Some(&true))
        }
    };
    let across = use_state(|| usual(parameter_sweep::first_choice(scenario, question)));
    let family = use_state(|| None::<Range>);
    let copyable = use_state(|| None::<String>);

    let questions = [question].into_iter().chain(formula).map(|own| own.text().into()).collect();
    let has_free_time = question.has_free_time() || formula.as_ref().is_some_and(|own| own.has_free_time());
    let (inquiry, moments) =
        parameter_sweep::plan(scenario, questions, *across, *family, if has_free_time { scene.playhead } else { 0.0 });
    let card =
        use_query_card(PageRequest { moments: moments.into(), ..inquiry_request(scene, symbols, inquiry, None) });
    let result = &card.result;
    // The last complete curves stay up until the new ones are complete too, or are late enough to be watched filling in.
    let shown = result.stale.clone().filter(|_| result.progress().is_none()).or(result.curves.clone());
    let drawn = use_memo(shown, |shown| {
        shown.as_ref().map_or_else(Default::default, |readings| parameter_sweep::curves(readings))
    });
    let (curves, failure) = &*drawn;

    let name = name_of(scenario, across.parameter).to_owned();
    let options = |count: usize, other: Option<usize>| {
        Vec::from_iter(
            (0..count).filter(|&index| Some(index) != other).map(|index| (index, name_of(scenario, index).to_owned())),
        )
    };
    let set_across = across.setter();
    let set_family = family.setter();
    let second = family.map(|family| family.parameter);
    let choose_family = {
        let usual = usual.clone();
        let set_family = set_family.clone();
        move |index: Option<usize>| set_family.set(index.map(&usual))
    };
    let choose_across = {
        let set_across = set_across.clone();
        let set_family = set_family.clone();
        move |index: Option<usize>| {
            set_across.set(usual(index.unwrap_or(0)));
            if index == second {
                set_family.set(None);
            }
        }
    };
    let download = |extension: &'static str| {
        let drawn = drawn.clone();
        let question = question.clone();
        let scenario = scenario.clone();
        let across = *across;
        let copyable = copyable.setter();
        move |_| {
            let parameter = name_of(&scenario, across.parameter);
            let (mime, text) = match extension {
                "svg" => {
                    ("image/svg+xml", figure(question.text(), &question.given(&scenario), parameter, across, &drawn.0))
                }
                // Without a byte-order mark, Excel garbles letters such as λ.
                _ => ("text/csv", format!("\u{feff}{}", parameter_sweep::csv(parameter, question.text(), &drawn.0))),
            };
            let has_started =
                files::download(&format!("{} sweep", scenario.title()), extension, mime, text.as_bytes()).is_ok();
            copyable.set((!has_started || may_drop_downloads()).then(|| text.trim_start_matches('\u{feff}').into()));
        }
    };
    let controls = html! {
            <div class="detail-controls">
                <span>{ "Over" }</span>
                <Select label="Parameter to sweep" options={options(parameters + usize::from(question.has_free_time()), None)} chosen={across.parameter} choose={choose_across} />
                { ends("Sweep", *across, Callback::from(move |range| set_across.set(range))) }
                if parameters > usize::from(across.parameter < parameters) {
                    <Select label="Parameter with a curve for each value" none="one curve" options={Vec::from_iter(options(parameters, Some(across.parameter)).into_iter().map(|(index, name)| (index, format!("a curve for each {name}"))))} chosen={second} choose={choose_family} />
                }
                if let Some(range) = *family { { ends("Curves", range, Callback::from(move |range| set_family.set(Some(range)))) } }
            </div>
    };
    let [horizontal, upright] = spacings(*across, curves);
    let is_unfinished = result.finished().is_none();
    html! {
        <div class="sweep" aria-busy={result.is_busy().to_string()}>
            if let Some(seconds) = result.expected_seconds() {
                { controls }
                { card.offer(seconds) }
            } else {
                <Chart
                    title={shorten(question.text(), 48)}
                    x={Axis { label: name, spacing: horizontal, end: None }}
                    y={Axis { label: "answer".into(), spacing: upright, end: None }}
                    lines={Vec::from_iter(curves.iter().rev().filter(|curve| curve.is_formula).chain(curves.iter().filter(|curve| !curve.is_formula)).map(|curve| line(curves, curve, across.counts)))}
                    cursor={scenario.parameters().get(across.parameter).map(|own| own.value).or(Some(scene.playhead)).filter(|value| (across.from..=across.to).contains(value))}
                    note={failure.clone().or(result.failure().map(ToString::to_string)).map(|failure| sentence(&failure))}
                >
                    { controls }
                    if let Some(share) = result.progress() { <span class="faint">{ format!("{:.0}%", 100.0 * share) }</span> }
                    <button class="outlined" aria-label="Download the sweep as SVG" disabled={is_unfinished} onclick={download("svg")}>{ "SVG" }</button>
                    <button class="outlined" aria-label="Download the sweep as CSV" disabled={is_unfinished} onclick={download("csv")}>{ "CSV" }</button>
                </Chart>
            }
            if let Some(text) = &*copyable {
                <label class="sweep-text">{ "No file? Downloads may be forbidden here, so copy this text." }<textarea readonly=true wrap="off" value={text.clone()} /></label>
            }
        </div>
    }
}

fn ends(label: &str, range: Range, set: Callback<Range>) -> Html {
    let end = |word: &'static str, value: f64, moved: fn(Range, f64) -> Range| {
        let set = set.clone();
        let submit = Callback::from(move |(text, _): (String, _)| {
            let range = moved(range, number::parse(&text)?);
            range.is_valid().then(|| set.emit(range)).ok_or(EditError::EmptyRange)
        });
        html! { <label>{ word }<Field label={format!("{label}: {word}")} text={wording::number(value)} {submit} /></label> }
    };
    html! { <>{ end("from", range.from, Range::starting) }{ end("to", range.to, |range, to| Range { to, ..range }) }</> }
}

fn line(curves: &[Curve], curve: &Curve, counts: bool) -> ChartLine {
    let label = curve.name("exact");
    // A chart breaks its line at an infinite value, and a dot for one sits on its top edge.
    let has_dots = counts && !curve.is_formula;
    let kept = curve.points.iter().filter(|point| !(has_dots && point.1.is_nan()));
    let points = Vec::from_iter(kept.map(|&(across, up)| (across, if up.is_nan() { f64::INFINITY } else { up })));
    let markers = has_dots.then(|| (1 + rank(curves, curve), vec![label.clone(); points.len()]));
    ChartLine {
        label,
        dashes: if curve.is_formula { &[] } else { dashes(curves, curve) },
        points,
        markers,
        is_own: curve.is_formula,
        ..ChartLine::default()
    }
}
