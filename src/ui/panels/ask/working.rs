//! The equations behind an answer.

use yew::prelude::*;

use super::card::use_query_card;
use super::{QuestionProps, request};
use crate::app::computation::WorkingQuery;
use crate::figures::text::answer;
use crate::questions::working::{Line, Working};

#[component]
pub fn ShownWorking(of: &QuestionProps) -> Html {
    let card =
        use_query_card(request(&of.scene, WorkingQuery(of.symbols.clone(), of.question.text().into()), of.time()));
    card.view(of.scene.scenario(), ["working", "The working"], "", |readings| {
        let (_, Working { title, explanation, lines, conclusion }) = readings.known().next()?;
        Some(html! {
            <>
                <p><strong>{ title }{ ". " }</strong>{ explanation }</p>
                <table class="equations" aria-label={title.clone()}>
                    for Line { left, right, solution } in lines {
                        <tr>
                            <td>{ left }</td>
                            <td>{ "= " }{ right }</td>
                            <td>if let Some((unknown, value)) = solution { { format!("{unknown} = {}", answer(*value)) } }</td>
                        </tr>
                    }
                </table>
                <p>{ conclusion }</p>
            </>
        })
    })
}
