//! Which methods are drawn, and their settings.

use std::rc::Rc;

use yew::prelude::*;

use crate::editor::{Action, shown_methods};
use crate::formats::{Document, View, number};
use crate::inference::{METHODS, Method, Setting};
use crate::model::wording;
use crate::ui::outcomes::Outcome;
use crate::ui::palette::method_dashes;
use crate::ui::shared::Shared;
use crate::ui::store::{Store, use_store};
use crate::ui::widgets::{Field, Icon, Popover, Scrub, icon, line_sample, sentence};

#[derive(PartialEq, Properties)]
pub struct MethodsProps {
    pub document: Shared<Document>,
    pub outcomes: Rc<[Outcome]>,
}

#[component]
pub fn Methods(MethodsProps { document, outcomes }: &MethodsProps) -> Html {
    let store = use_store();
    let usual = shown_methods(&View::default());
    // The bar stays calm: any other method has a place in it only while it is drawn.
    let chip = |method: &&'static Method| {
        let outcome = outcomes.iter().find(|outcome| outcome.method == *method);
        let percent = outcome.and_then(Outcome::progress).map(|share| (100.0 * share).floor());
        html! {
            if outcome.is_some() || usual.contains(method) {
                <span class="method" title={method.summary}>
                    { checkbox(&store, method, outcome.is_some(), method.label) }
                    if let Some(failure) = outcome.and_then(Outcome::failure) {
                        <span class="stopped" title={sentence(&failure.message)}>{ icon(Icon::Warning) }</span>
                    }
                    if let Some(percent) = percent {
                        <span
                            class="progress"
                            role="progressbar"
                            aria-label={format!("Progress of {}", method.label)}
                            aria-valuenow={percent.to_string()}
                        >
                            <span ~style={format!("width:{percent}%")} />
                        </span>
                    }
                </span>
            }
        }
    };
    let chips: Html = METHODS.iter().map(chip).collect();
    let document = document.clone();
    let list = move |_| METHODS.iter().map(|method| entry(&store, &document.view, method)).collect::<Html>();
    html! {
        <div class="methods">
            { chips }
            <Popover
                class="method-list"
                label="Methods and settings"
                button={html! { <>{icon(Icon::Sliders)}{"Methods"}</> }}
                content={list}
            />
        </div>
    }
}

fn checkbox(store: &Store, method: &'static Method, is_shown: bool, text: &'static str) -> Html {
    html! {
        <label>
            <input type="checkbox" checked={is_shown} onchange={store.doing(Action::ShowMethod(method, !is_shown))} />
            { line_sample(method_dashes(method)) }
            { text }
        </label>
    }
}

fn entry(store: &Store, view: &View, method: &'static Method) -> Html {
    let is_shown = shown_methods(view).contains(&method);
    html! {
        <div class="method-entry">
            { checkbox(store, method, is_shown, method.name) }
            if is_shown {
                <div class="parameters">
                    { for method.settings.iter().map(|setting| field(store, view, method, setting)) }
                </div>
            }
            <p>
                { method.summary }
            </p>
        </div>
    }
}

/// Emptying the field brings back the default.
fn field(store: &Store, view: &View, method: &'static Method, setting: &'static Setting) -> Html {
    let value = view.settings.get(method.name).and_then(|chosen| chosen.get(setting.name)).copied().or(setting.default);
    let submit = store.submit(move |text| {
        Ok(Action::ChooseSetting(method, setting, (!text.is_empty()).then(|| number::parse(&text)).transpose()?))
    });
    let scrub = if setting.whole { Scrub::Count(value.unwrap_or(10.0)) } else { Scrub::Rate(value.unwrap_or(0.0)) };
    let (label, text) =
        (format!("{} of {}", setting.name, method.name), value.map(wording::number).unwrap_or_default());
    html! {
        <label>
            if setting.label.chars().count() == 1 { <i>{ setting.label }</i> } else { { setting.label } }
            <Field {label} {text} placeholder="auto" {scrub} {submit} />
            <span class="help">{ setting.help }</span>
        </label>
    }
}
