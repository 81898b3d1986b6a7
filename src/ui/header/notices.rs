use web_sys::HtmlTextAreaElement;
use yew::prelude::*;

use crate::editor::Action;
use crate::formats::Document;
use crate::ui::shared::Shared;
use crate::ui::store::{Notice, use_store};
use crate::ui::widgets::{Icon, Popover, icon, icon_button, sentence, shorten};

#[derive(PartialEq, Properties)]
pub struct HintProps {
    pub document: Shared<Document>,
}

/// One line that says what to try, and the way to more.
#[component]
pub fn Hint(HintProps { document }: &HintProps) -> Html {
    let store = use_store();
    let scenario = document.scenario.parts();
    let hint = match &scenario.variables[..] {
        [] => "Double-click the canvas to add a variable.",
        _ if !document.view.hint.is_empty() => &document.view.hint,
        [_] => "Add a second variable, or type rates into the matrix.",
        [first, second] if first.rates.parents.is_empty() && second.rates.parents.is_empty() => {
            "Drag from one node's rim to the other, to make its rates depend on the first."
        }
        all if all.iter().any(|v| v.rates.rows.len() > 1 && v.rates.rows.iter().all(|q| *q == v.rates.rows[0])) => {
            "A child has a matrix for each state of its parent. Make them differ, or the arc will change nothing."
        }
        _ if scenario.evidence.is_empty() => {
            "Click a lane to observe a state at an instant, or drag to observe it for a while."
        }
        _ => "Drag the evidence, or drag a rate sideways, and watch the curves follow.",
    };
    let description = scenario.description.clone();
    let describe = store.on(|store, event: FocusEvent| {
        store.edit(Action::SetDescription(event.target_unchecked_into::<HtmlTextAreaElement>().value()));
    });
    let about = move |_| {
        html! {
            <>
                <h2>{"This scenario"}</h2>
                <textarea aria-label="Description" placeholder="Describe it here" rows="3" value={description.clone()} onblur={&describe} />
                {guide()}
            </>
        }
    };
    html! {
        <div class="hint">
            {icon(Icon::Bulb)}
            <p>{shorten(hint, 300)}</p>
            <Popover class="about" label="What is this?" button={html! {"What is this?"}} content={about} />
        </div>
    }
}

fn guide() -> Html {
    let entries = [
        ("Network", "Double-click to add a variable. Drag from a node's rim to add an arc. Ctrl + wheel zooms."),
        ("Rates", "Type in a cell, drag it sideways, or paste a block from a spreadsheet."),
        (
            "Evidence",
            "In a state's row of a lane, click for an instant or drag for an interval. An interval that ends where another state begins is an observed jump.",
        ),
        ("Bars", "A node's bars are the first method's belief at the playhead, and its dashed ticks the second's."),
        (
            "Error",
            "KL divergence measures how far a belief is from the exact one; 0 is none. The log-likelihood says how probable a method finds the evidence so far.",
        ),
        ("Smooth", "Uses later evidence too, so the belief at each time has the benefit of hindsight."),
        ("Group", "A factored method keeps the joint of grouped variables, so it forgets less and costs more."),
        ("Keys", "Ctrl + Z undoes, Delete removes what is selected, and arrows move it. Esc cancels a drag."),
    ];
    html! {
        <>
            <h2>{"Continuous-time Bayesian networks"}</h2>
            <p>
                {"Each variable jumps between its states at random times, at rates that depend on its parents' states. "}
                {"Filtering tracks how likely each state is, given what has been seen so far. The exact answer needs "}
                {"every joint state; the factored one keeps a marginal for each variable, and the shaded gap is its price."}
            </p>
            <dl>for (topic, advice) in entries { <dt>{topic}</dt><dd>{advice}</dd> }</dl>
            <p class="faint">{"“The paper” is Celikkaya, Shelton and Lam, “Factored Filtering of Continuous-Time Systems”, UAI 2011."}</p>
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct NoticeProps {
    pub notice: Option<Notice>,
}

#[component]
pub fn NoticeBar(NoticeProps { notice }: &NoticeProps) -> Html {
    const MOST_LINES: usize = 5;
    let store = use_store();
    let Some(Notice { is_error, heading, lines }) = notice else { return Html::default() };
    html! {
        <div class={classes!("notice", is_error.then_some("error"))} role="alert">
            {icon(Icon::Warning)}
            <div>
                <strong>{heading}</strong>
                for line in lines.iter().take(MOST_LINES) { <p>{sentence(&shorten(line, 500))}</p> }
                if lines.len() > MOST_LINES { <p>{format!("And {} more.", lines.len() - MOST_LINES)}</p> }
            </div>
            {icon_button(Icon::Close, "Dismiss", store.on(|store, _| store.update(|state| state.notice = None)))}
        </div>
    }
}
