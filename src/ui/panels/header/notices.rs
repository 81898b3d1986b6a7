use yew::prelude::*;

use super::about::{About, AboutProps};
use crate::app::shared::Shared;
use crate::app::state::Notice;
use crate::editor::{Permission, shown_methods};
use crate::figures::text::{sentence, shorten};
use crate::formats::Document;
use crate::inference::USUAL;
use crate::model::arcs;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{Icon, Popover, icon, icon_button, lazy};

/// Larger clusters are tiresome to pick by hand.
const MAX_TO_GROUP: usize = 6;
/// The characters of a hint that show.
pub const MAX_HINT: usize = 300;
const OBSERVE: &str = "Click a lane to observe a state at an instant, or drag to observe it for a while.";

#[derive(PartialEq, Properties)]
pub struct HintProps {
    pub document: Shared<Document>,
}

/// One line that says what to try, and the way to more.
#[component]
pub fn Hint(HintProps { document }: &HintProps) -> Html {
    let scenario = &document.scenario;
    let permission = use_embedding().permission;
    let has_usual_methods = shown_methods(&document.view) == USUAL && document.view.clusters.is_empty();
    let hint = match scenario.variables() {
        [_, ..] if !document.view.hint.is_empty() => &document.view.hint,
        _ if permission == Permission::Parameters => "Drag a slider, and watch the curves follow.",
        _ if permission == Permission::Nothing => "Press play, or point at a curve to read its values.",
        _ if !permission.allows(Permission::Everything) => OBSERVE,
        [] => "Press + to add a variable, add a counter for a queue, or start from an example.",
        [_] if !scenario.sensors().is_empty() => {
            "Click in a sensor's lane to add a reading. Smooth uses the later ones too."
        }
        [_] => {
            "Drag from state to state to add a transition. Type a rate such as 2, or a name such as lambda for a slider."
        }
        [first, second] if first.rates.parents.is_empty() && second.rates.parents.is_empty() => {
            "Drag from one node's rim to the other, to make its rates depend on the first."
        }
        all if all.iter().any(|v| v.rates.rows.len() > 1 && v.rates.rows.iter().all(|q| *q == v.rates.rows[0])) => {
            "A child has a matrix for each state of its parent. Make them differ, or the arc will change nothing."
        }
        _ if scenario.evidence().is_empty() => OBSERVE,
        all if all.len() <= MAX_TO_GROUP && has_usual_methods && arcs(all).next().is_some() => {
            "Factored (dashed) forgets how the variables go together. Group them, and it meets exact (solid)."
        }
        _ => "Drag the evidence, or drag a rate sideways, and watch the curves follow.",
    };
    let texts =
        AboutProps { description: scenario.description().to_owned().into(), hint: document.view.hint.clone().into() };
    let about = move |_| lazy::show::<About>(texts.clone());
    html! {
        <div class="hint">
            { icon(Icon::Bulb) }
            <p>{ shorten(hint, MAX_HINT) }</p>
            <Popover class="about" label="What is this?" button={html! {"What is this?"}} content={about} />
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct NoticeProps {
    pub notice: Option<Notice>,
}

#[component]
pub fn NoticeBar(props: &NoticeProps) -> Html {
    let dismiss = use_store().on(|store, _| store.update(|state| state.notice = None));
    props.notice.as_ref().map(|shown| notice(shown, Html::default(), dismiss)).unwrap_or_default()
}

/// `offer` is a button that does something about it.
pub fn notice(Notice { is_error, heading, lines }: &Notice, offer: Html, dismiss: Callback<MouseEvent>) -> Html {
    const MAX_LINES: usize = 5;
    html! {
        <div class={classes!("notice", is_error.then_some("error"))} role="alert">
            { icon(Icon::Warning) }
            <div>
                <strong>{ heading }</strong>
                for line in lines.iter().take(MAX_LINES) { <p>{ sentence(&shorten(line, 500)) }</p> }
                if lines.len() > MAX_LINES { <p>{ format!("And {} more.", lines.len() - MAX_LINES) }</p> }
            </div>
            { offer }
            { icon_button(Icon::Close, "Dismiss", dismiss) }
        </div>
    }
}
