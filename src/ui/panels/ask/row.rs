//! One question: its sentence, its formula and its answer.

use yew::prelude::*;

use super::card::use_query_card;
use super::sentence::SentenceView;
use super::{QuestionProps, inquiry_request};
use crate::app::computation::Symbols;
use crate::app::results::Trust;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::Panel;
use crate::editor::conditions::Subject;
use crate::editor::sentences::{Sentence, Topic};
use crate::editor::{EditError, asking};
use crate::figures::text::{answer, sentence};
use crate::formula::FormulaError;
use crate::inference::FailureKind;
use crate::questions::{Inquiry, Question, Sampling};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Field, Icon, icon_button, refusal_text};
use crate::wording::{number, round_to_digits, rounded};

#[derive(PartialEq, Properties)]
pub struct RowProps {
    pub index: usize,
    pub scene: Scene,
    pub symbols: Symbols,
    pub subjects: Shared<Vec<Subject>>,
    pub question: Result<Shared<Question>, FormulaError>,
    pub is_chosen: bool,
    pub choose: Callback<usize>,
}

#[component]
pub fn Row(
    &RowProps { index, ref scene, ref symbols, ref subjects, ref question, is_chosen, ref choose }: &RowProps,
) -> Html {
    let store = use_store();
    let scenario = scene.scenario();
    let text = &scenario.questions()[index];
    let number = index + 1;
    let usual = Sentence::usual(Topic::Chance, scenario, subjects, 0, scenario.horizon());
    let written = usual.reading(text, subjects).filter(|_| question.is_ok());
    let present = scenario.clone();
    let submit = store.submit(move |text| asking::written(&present, index, &text));
    let formula = html! {
        <Field class="quiet question-formula" label={format!("Formula of question {number}")} text={text.clone()} {submit} takes_formula=true takes_questions=true />
    };
    html! {
        <div
            class={classes!("question-row", is_chosen.then_some("chosen"))}
            role="group"
            aria-label={format!("Question {number}")}
            onfocusin={choose.reform(move |_| index)}
            onclick={choose.reform(move |_| index)}
        >
            <span class="question-number" aria-hidden="true">{ number }</span>
            if let Some(sentence) = written {
                <SentenceView {index} {sentence} scenario={scenario.clone()} subjects={subjects.clone()} />
            }
            <div class="written">{ formula }</div>
            { match question {
                Ok(question) => html! { <Outcome {number} of={QuestionProps { scene: scene.clone(), symbols: symbols.clone(), question: question.clone() }} /> },
                Err(error) => html! { <p class="remarks trouble" role="status">{ refusal_text(&EditError::in_formula(text, error.clone())) }</p> },
            } }
            { icon_button(Icon::Close, format!("Remove question {number}"), store.doing(asking::removed(scenario, index))) }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct OutcomeProps {
    number: usize,
    of: QuestionProps,
}

#[component]
fn Outcome(OutcomeProps { number: place, of }: &OutcomeProps) -> Html {
    let QuestionProps { scene, symbols, question } = of;
    let store = use_store();
    let may_sample = use_state(|| false);
    let inquiry =
        Inquiry { sampling: may_sample.then_some(Sampling::USUAL), ..Inquiry::of(vec![question.text().into()]) };
    let card = use_query_card(inquiry_request(scene, symbols, inquiry, of.time()));
    let result = &card.result;
    // The answer to another question must not stand in for this one's, even faded.
    let mut own =
        result.all_curves().filter(|(readings, _)| readings.request.computation.1.questions[0] == question.text());
    let latest = own.find_map(|(readings, trust)| Some((readings.values()[0].as_deref()?, trust)));
    let is_outdated = result.progress().is_some() && latest.is_some_and(|(_, trust)| trust == Trust::Stale);
    let found = latest.and_then(|(outcome, _)| outcome.as_ref().ok());
    let failure = latest.and_then(|(outcome, _)| outcome.as_ref().err()).or(result.failure());
    let value = match (found, result.progress()) {
        (Some(found), _) if found.band.is_some() => format!("≈{}", answer(round_to_digits(found.value, 3))),
        (Some(found), _) => answer(found.value),
        (None, Some(share)) => format!("{:.0}%…", 100.0 * share),
        (None, None) => if result.is_busy() { "…" } else { "–" }.into(),
    };
    let offers_sampling = !*may_sample
        && failure.is_some_and(|failure| failure.kind == FailureKind::TooLarge)
        && question.can_be_sampled(scene.scenario());
    let sample = may_sample.setter();
    html! {
        <>
            <output class={classes!("answer-value", is_outdated.then_some("waiting"))} aria-label={format!("Answer {place}")} aria-live="off" aria-busy={result.is_busy().to_string()}>
                { value }
            </output>
            <div class="remarks">
                <p class="faint">
                    if let Some(time) = of.time() { { format!("At the playhead, t = {}; ", number(time)) } }
                    { question.given(scene.scenario()) }
                    if let Some([low, high]) = found.and_then(|found| found.band) {
                        { format!("; 95% band {} to {}", rounded(low, 3), rounded(high, 3)) }
                    }
                    if of.time().is_some() {
                        { ". " }
                        <button class="link" onclick={store.on(|store, _| store.show(Panel::Curves))}>{ "See its curve" }</button>
                    }
                </p>
                <div role="status">
                    for remark in found.iter().flat_map(|found| &found.remarks) { <p class="caution">{ remark }</p> }
                    if let Some(failure) = failure {
                        <p class="caution">
                            { sentence(&failure.to_string()) }
                            if offers_sampling { <button class="outlined" onclick={move |_| sample.set(true)}>{ "Estimate it by sampling" }</button> }
                        </p>
                    } else if let Some(seconds) = result.expected_seconds() {
                        { card.offer(seconds) }
                    }
                </div>
            </div>
        </>
    }
}
