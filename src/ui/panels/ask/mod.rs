//! The Ask tab: questions as sentences with their answers, and beside them more about one of them or about the chain.

mod card;
mod chain;
mod classes;
mod condition;
mod element;
mod row;
mod runs;
mod sentence;
mod summaries;
mod sweep;
mod working;

use std::rc::Rc;

pub use card::use_query_card;
pub use element::ElementAnswers;
use row::Row;
use summaries::{LongRun, Summaries};
use yew::prelude::*;

use crate::app::computation::{Computation, InquiryQuery, Symbols};
use crate::app::request::PageRequest;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::Detail;
use crate::editor::asking;
use crate::editor::conditions::subjects;
use crate::editor::sentences::{SMOOTH, Sentence, TOPICS, Topic};
use crate::inference::{Moment, Task};
use crate::questions::small_chain::is_small;
use crate::questions::{Inquiry, Question};
use crate::ui::hooks::store::use_store;
use crate::web::dom::focus;

/// The long run is listed for so many variables, from the inspected one on.
const MAX_VARIABLES_LISTED: usize = 12;

const OF_THE_ANSWER: [(Detail, &str); 4] = [
    (Detail::Sweep, "Sweep"),
    (Detail::Check, "Check my formula"),
    (Detail::Working, "Show the working"),
    (Detail::Runs, "Simulate"),
];
const OF_THE_CHAIN: [(Detail, &str); 5] = [
    (Detail::Transitions, "P(t)"),
    (Detail::JumpChain, "Jump chain"),
    (Detail::Classes, "Classes"),
    (Detail::Stationary, "Stationary distribution"),
    (Detail::Summaries, "Time, jumps and pairs"),
];

#[derive(Clone, PartialEq, Properties)]
pub struct AskProps {
    pub scene: Scene,
    pub detail: Option<Detail>,
    pub inspected: usize,
}

/// What a view of one question needs.
#[derive(Clone, PartialEq, Properties)]
pub struct QuestionProps {
    scene: Scene,
    symbols: Symbols,
    question: Shared<Question>,
}

/// A request that depends on the playhead only if it is given a `time`, and never on the choice of filter or smooth.
fn request<C: Computation>(scene: &Scene, computation: C, time: Option<f64>) -> PageRequest<C> {
    let moments = [Moment::at(time.unwrap_or(0.0))].into();
    PageRequest { task: Task::Filter, ..PageRequest::new(&scene.document, computation, moments) }
}

pub fn inquiry_request(
    scene: &Scene,
    symbols: &Symbols,
    inquiry: Inquiry,
    time: Option<f64>,
) -> PageRequest<InquiryQuery> {
    request(scene, InquiryQuery(symbols.clone(), inquiry.into()), time)
}

impl QuestionProps {
    /// The playhead, if the question has a free time.
    fn time(&self) -> Option<f64> {
        self.question.has_free_time().then_some(self.scene.playhead)
    }
}

#[component]
pub fn Ask(&AskProps { ref scene, detail, inspected }: &AskProps) -> Html {
    let store = use_store();
    let scenario = scene.scenario();
    let symbols = use_memo(scenario.clone(), Symbols::of);
    let subjects = Shared(use_memo(scenario.clone(), subjects));
    let questions = use_memo(scenario.clone(), |scenario| {
        let names = scenario.names();
        Vec::from_iter(
            scenario
                .questions()
                .iter()
                .map(|text| Question::check(text, &names).map(|question| Shared(Rc::new(question)))),
        )
    });
    let picked = use_state_eq(|| 0);
    let is_new = use_mut_ref(|| false);
    let choose = use_callback(picked.setter(), |index, picked| picked.set(index));
    {
        let store = store.clone();
        let is_new = is_new.clone();
        use_effect_with(questions.len(), move |_| {
            if is_new.replace(false) {
                store.find(".question-row:last-child .sentence :is(select, input)").inspect(focus);
            }
        });
    }
    if scenario.variables().is_empty() {
        return html! { <section class="ask" aria-label="Ask"><p class="empty">{ "Add a variable to ask about" }</p></section> };
    }

    let chosen = usize::min(*picked, questions.len().saturating_sub(1));
    let time = if scene.playhead > 0.0 { scene.playhead } else { scenario.horizon() };
    let smooths = scene.document.view.task == Task::Smooth && !scenario.evidence().is_empty();
    let add = |topic: Topic| {
        let subjects = subjects.clone();
        let choose = choose.clone();
        let is_new = is_new.clone();
        store.on(move |store, _| {
            let scenario = &store.document().scenario;
            let index = scenario.questions().len();
            let mut sentence = Sentence::usual(topic, scenario, &subjects, inspected, time);
            sentence.blanks.extend(smooths.then(|| ('g', SMOOTH.into())));
            match asking::written(scenario, index, &sentence.formula()) {
                Ok(action) => _ = is_new.replace(store.edit(action)),
                Err(cause) => store.report("That cannot be asked of this model", cause),
            }
            choose.emit(index);
        })
    };
    let question = questions.get(chosen).and_then(|question| question.as_ref().ok());
    let is_offered = |detail: Detail| match detail {
        Detail::Sweep => question.is_some_and(|question| question.has_free_time() || !scenario.parameters().is_empty()),
        Detail::Check => question.is_some(),
        Detail::Working => question.is_some_and(|question| question.has_working(scenario)),
        Detail::Runs => question.is_some_and(|question| question.can_be_simulated()),
        Detail::Transitions | Detail::JumpChain | Detail::Classes => is_small(scenario.network()),
        Detail::Stationary | Detail::Summaries => true,
    };
    let detail = detail.filter(|&detail| is_offered(detail));
    let buttons = |label: String, choices: &[(Detail, &'static str)]| {
        let button = |&(own, name): &(Detail, &'static str)| {
            let is_shown = detail == Some(own);
            let onclick = store.on(move |store, _| store.update(|state| state.detail = (!is_shown).then_some(own)));
            html! { <button aria-pressed={is_shown.to_string()} {onclick}>{ name }</button> }
        };
        html! {
            <div class="details-choice" role="group" aria-label={label.clone()}>
                <span>{ label }</span>
                { for choices.iter().filter(|(own, _)| is_offered(*own)).map(button) }
            </div>
        }
    };
    let properties = question.map(|question| QuestionProps {
        scene: scene.clone(),
        symbols: (*symbols).clone(),
        question: question.clone(),
    });
    html! {
        <section class="ask" aria-label="Ask">
            <div class="asking">
                if questions.is_empty() { <p class="faint">{ "Pick a question, and fill in its blanks. The answer is exact, and follows every edit." }</p> }
                <div>
                    for (index, question) in questions.iter().enumerate() {
                        <Row
                            key={index}
                            {index}
                            scene={scene.clone()}
                            symbols={(*symbols).clone()}
                            subjects={subjects.clone()}
                            question={question.clone()}
                            is_chosen={index == chosen && questions.len() > 1}
                            choose={&choose}
                        />
                    }
                </div>
                <div class="topics" role="group" aria-label="Add a question">
                    for (topic, words) in TOPICS.into_iter().filter(|(topic, _)| *topic != Topic::Arithmetic || !questions.is_empty()) {
                        <button class="outlined" onclick={add(topic)}>{ words }</button>
                    }
                </div>
            </div>
            <div class="details">
                if question.is_some() { { buttons(format!("Answer {}", chosen + 1), &OF_THE_ANSWER) } }
                { buttons("The chain".into(), &OF_THE_CHAIN) }
                if let Some(detail) = detail {
                    <div class="detail" role="group" aria-label="Details" tabindex="0">{ view(detail, scene, inspected, chosen, properties) }</div>
                }
            </div>
        </section>
    }
}

fn view(detail: Detail, scene: &Scene, inspected: usize, index: usize, question: Option<QuestionProps>) -> Html {
    let scene = scene.clone();
    match (detail, question) {
        (Detail::Sweep | Detail::Check, Some(of)) => {
            html! { <sweep::Sweep key={index} {of} checks={detail == Detail::Check} /> }
        }
        (Detail::Working, Some(of)) => html! { <working::ShownWorking key={index} ..of /> },
        (Detail::Runs, Some(of)) => html! { <runs::ManyRuns key={index} ..of /> },
        (Detail::Transitions, _) => html! { <chain::Transitions {scene} /> },
        (Detail::JumpChain, _) => chain::jump_chain(scene.scenario()),
        (Detail::Classes, _) => classes::view(scene.scenario()),
        (Detail::Stationary, _) => {
            let count = scene.scenario().variables().len();
            let first = inspected.min(count.saturating_sub(MAX_VARIABLES_LISTED));
            html! { <LongRun {scene} variables={Vec::from_iter((first..count).take(MAX_VARIABLES_LISTED))} /> }
        }
        _ => html! { <Summaries {scene} /> },
    }
}
