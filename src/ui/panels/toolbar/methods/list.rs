//! Every method, with its settings while it is drawn.

use yew::prelude::*;

use super::slider::ClusterSlider;
use super::{MethodsProps, checkbox};
use crate::app::results::MethodResult;
use crate::app::scrub::Scrub;
use crate::editor::{Action, Lock};
use crate::formats::{View, number};
use crate::inference::methods::sampling;
use crate::inference::{METHODS, Method, Setting};
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::Field;
use crate::wording;

#[component]
pub fn MethodList(MethodsProps { document, results }: &MethodsProps) -> Html {
    let store = use_store();
    let is_locked = use_embedding().locks(Lock::Methods);
    let is_listed = |method: &&&'static Method| !is_locked || results.iter().any(|result| result.method() == **method);
    let entry = |&method: &&'static Method| {
        let result = results.iter().find(|result| result.method() == method);
        html! {
            <div class="method-entry">
                { checkbox(&store, method, result.is_some(), method.title) }
                <p>{ method.summary }</p>
                if let Some(result) = result {
                    { for method.settings.iter().map(|setting| field(&store, &document.view, method, setting)) }
                    { sample_size(result).unwrap_or_default() }
                }
            </div>
        }
    };
    html! {
        <div class="method-list">
            { for METHODS.iter().filter(is_listed).map(entry) }
            if !is_locked {
                <div class="method-entry">
                    <strong>{ "Automatic clusters" }</strong>
                    <p>{ "Factored methods keep the joint of each cluster, so they forget less and cost more." }</p>
                    <ClusterSlider document={document.clone()} label="Size of automatic clusters" />
                </div>
            }
        </div>
    }
}

/// What sampling's particles are worth where they are worth least.
fn sample_size(result: &MethodResult) -> Option<Html> {
    let curves =
        result.curves.as_ref().filter(|_| *result.method() == sampling::METHOD && result.failure().is_none())?;
    let least = curves.known().map(|(_, estimate)| estimate.gauges[0]).reduce(f64::min)?;
    Some(html! { <p>{ format!("At worst, the particles are worth {} unweighted runs.", wording::count(least)) }</p> })
}

/// Emptying the field brings back the default.
fn field(store: &Store, view: &View, method: &'static Method, setting: &'static Setting) -> Html {
    let value = view.settings.get(method.name).and_then(|chosen| chosen.get(setting.name)).copied().or(setting.default);
    let submit = store.submit(move |text| {
        Ok(Action::ChooseSetting(method, setting, (!text.is_empty()).then(|| number::parse(&text)).transpose()?))
    });
    let scrub = if setting.whole { Scrub::Count(value.unwrap_or(10.0)) } else { Scrub::Rate(value.unwrap_or(0.0)) };
    let label = format!("{} of {}", setting.label, method.label);
    let read_only = store.state().embedding.locks(Lock::Methods);
    let text = value.map(wording::number).unwrap_or_default();
    html! {
        <label class="setting">
            if setting.label.chars().count() == 1 { <i>{ setting.label }</i> } else { <span>{ setting.label }</span> }
            <Field {label} {text} placeholder="auto" {scrub} {submit} {read_only} />
            <span class="help">{ setting.help }</span>
        </label>
    }
}
