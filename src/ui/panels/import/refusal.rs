//! A refusal: the text with its fault marked, and a button for each way to mend it.

use yew::prelude::*;

use super::dialog::{Sheet, button};
use super::values;
use crate::app::incoming::{Incoming, Purpose};
use crate::editor::Permission;
use crate::figures::text::{sentence, shorten};
use crate::formats::import::{Answer, Line, Refusal};
use crate::ui::hooks::store::Store;
use crate::ui::widgets::{Icon, icon_button};

pub fn sheet(store: &Store, incoming: &Incoming, refusal: &Refusal) -> Sheet {
    if let Some(Answer::Values(missing)) = refusal.fixes.first() {
        return values::sheet(store, incoming, missing);
    }
    // A question has no likelier answer, so Enter must not give one.
    let is_question = matches!(
        refusal.fixes.first(),
        Some(
            Answer::DayFirst(_)
                | Answer::Decimal(_)
                | Answer::TimeUnit(_)
                | Answer::NumbersAreNames(_)
                | Answer::Variable(_)
                | Answer::Column { .. }
        )
    );
    let has_likeliest = refusal.has_likeliest_fix();
    let fix = |(index, answer): (usize, &Answer)| {
        let incoming = incoming.answering(answer.clone());
        button(label(answer), index == 0 && has_likeliest, store.on(move |store, _| incoming.clone().show(store)))
    };
    let line = |(index, Line { number, before, marked, after }): (usize, &Line)| {
        let follows_gap = index > 0 && refusal.excerpt[index - 1].number + 1 < *number;
        html! {
            <div class={classes!(marked.is_some().then_some("faulty"), follows_gap.then_some("after-gap"))}>
                <span class="line-number">{ number }</span>
                <span>{ before }if let Some(marked) = marked { <mark>{ marked }</mark> }{ after }</span>
            </div>
        }
    };
    let mut message = shorten(&refusal.to_string(), 700);
    if refusal.starts_with_line() {
        message[..1].make_ascii_uppercase();
    }
    let body = html! {
        <>
            <p class={classes!("cause", is_question.then_some("asked"))} role="alert">{ sentence(&message) }</p>
            if !refusal.excerpt.is_empty() {
                <div class="excerpt" tabindex="0" role="group" aria-label="The text">
                    { for refusal.excerpt.iter().enumerate().map(line) }
                </div>
            }
        </>
    };
    let heading = if is_question { "One question first" } else { "This was not read, and your work is as it was" };
    let instead = |label: &'static str, purpose: Purpose| {
        let incoming = Incoming { purpose, ..incoming.clone() };
        button(label, false, store.on(move |store, _| incoming.clone().show(store)))
    };
    let may_open = store.state().embedding.permission == Permission::Everything;
    let is_about_model = !is_question || refusal.fixes.iter().any(|fix| matches!(fix, Answer::Variable(_)));
    let offers_network = may_open && is_about_model && (incoming.purpose == Purpose::Data || refusal.needs_a_network());
    let buttons = html! {
        <>
            if offers_network { { instead("Make a network from the table", Purpose::NewNetwork) } }
            { for refusal.fixes.iter().enumerate().map(fix) }
        </>
    };
    Sheet { heading: heading.into(), body, buttons }
}

impl Incoming {
    pub(super) fn answering(&self, answer: Answer) -> Self {
        let mut incoming = self.clone();
        incoming.answers.retain(|other| !other.is_rival_of(&answer));
        incoming.answers.push(answer);
        incoming
    }
}

/// The answers so far, each of which can be taken back.
pub fn answers_given(store: &Store, incoming: &Incoming) -> Html {
    let chip = |(index, answer): (usize, &Answer)| {
        let mut without = incoming.clone();
        without.answers.remove(index);
        let take_back = store.on(move |store, _| without.clone().show(store));
        html! {
            <span class="chip">
                <span>{ label(answer) }</span>
                { icon_button(Icon::Close, format!("Take back: {}", label(answer)), take_back) }
            </span>
        }
    };
    html! {
        if !incoming.answers.is_empty() {
            <div class="chips"><span class="faint">{ "You chose" }</span>{ for incoming.answers.iter().enumerate().map(chip) }</div>
        }
    }
}

fn label(answer: &Answer) -> String {
    let name = |text: &str| shorten(text, 24);
    match answer {
        Answer::Transpose => "Transpose it",
        Answer::BlanksAreZero => "Read blanks as 0",
        Answer::NumbersAreNames(true) => "They are names",
        Answer::NumbersAreNames(false) => "They are rates",
        Answer::Decimal(',') => "Decimal comma",
        Answer::Decimal(_) => "Decimal point",
        Answer::DayFirst(true) => "Day first",
        Answer::DayFirst(false) => "Month first",
        Answer::CountFromFirst => "Count from the first time",
        Answer::ExtendHorizon => "Extend the timeline",
        Answer::TimeUnit(unit) => unit.name,
        Answer::Sample(id) => return format!("Sample {}", name(id)),
        Answer::Variable(variable) => return format!("States of {}", name(variable)),
        Answer::Rename { written, meant } => return format!("Read “{}” as “{}”", name(written), name(meant)),
        Answer::IgnoreColumn(column) => return format!("Leave out “{}”", name(column)),
        Answer::Column { heading, role } => return format!("“{}” is {}", name(heading), name(role)),
        Answer::RowsAreStays(true) => "Rows are stays",
        Answer::RowsAreStays(false) => "Rows are instants",
        Answer::Entered { variable, state } => return format!("{} enters {}", name(variable), name(state)),
        Answer::Values(values) => {
            return shorten(
                &Vec::from_iter(values.iter().map(|(name, value)| format!("{name} = {value}"))).join(", "),
                60,
            );
        }
        Answer::Start(state) => return format!("Start in {}", name(state)),
        Answer::ProbabilitiesOver(_) => "Turn them into rates",
        Answer::NearestRates => "Take the nearest rates",
    }
    .into()
}
