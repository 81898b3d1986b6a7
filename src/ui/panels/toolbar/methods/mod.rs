//! Which methods are drawn, and their settings.

mod list;
mod slider;

use std::rc::Rc;

pub use list::MethodList;
use slider::{ClusterSlider, OrderSlider};
use yew::prelude::*;

use crate::app::results::MethodResult;
use crate::app::shared::Shared;
use crate::editor::embedding::Part;
use crate::editor::timeline::MANY_VARIABLES;
use crate::editor::{Action, Lock};
use crate::figures::palette::method_dashes;
use crate::figures::text::sentence;
use crate::formats::Document;
use crate::inference::methods::cumulants;
use crate::inference::{METHODS, Method, Task, USUAL};
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::{Icon, Popover, icon, lazy, line_sample};

#[derive(Clone, PartialEq, Properties)]
pub struct MethodsProps {
    pub document: Shared<Document>,
    pub results: Rc<[MethodResult]>,
}

#[component]
pub fn Methods(props: &MethodsProps) -> Html {
    let MethodsProps { document, results } = props;
    let store = use_store();
    let embedding = use_embedding();
    let has_tabs = embedding.shows(Part::Curves);
    let is_locked = embedding.locks(Lock::Methods);
    let usual = if is_locked || document.scenario.variables().len() > MANY_VARIABLES { &[] } else { USUAL };
    // The bar stays calm: any other method has a place in it only while it is drawn.
    let chip = |method: &&'static Method| {
        let result = results.iter().find(|result| result.method() == *method);
        let percent = result.and_then(MethodResult::progress).map(|share| (100.0 * share).floor());
        let sits_out = result.is_some() && document.view.task == Task::Smooth && !method.smooths;
        html! {
            if result.is_some() || usual.contains(method) {
                <span class="method" title={method.summary}>
                    { checkbox(&store, method, result.is_some(), method.label) }
                    if **method == cumulants::METHOD && !is_locked && !sits_out {
                        <OrderSlider document={document.clone()} label="Order of cumulants" />
                    }
                    if sits_out {
                        <small class="faint">{ "filters only" }</small>
                    } else if let Some(failure) = result.and_then(MethodResult::failure) {
                        <span class="stopped" title={sentence(&failure.to_string())}>{ icon(Icon::Warning) }</span>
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
    // Two variables leave nothing to choose between single variables and exact.
    let offers_clusters =
        document.scenario.variables().len() > 2 && results.iter().any(|result| result.method().takes_clusters);
    let props = props.clone();
    let list = move |_| lazy::show::<MethodList>(props.clone());
    html! {
        <div class="methods">
            { chips }
            if offers_clusters && !is_locked {
                <label title="Factored methods keep the joint of each cluster. The clusters are chosen for you.">
                    { "clusters" }
                    <ClusterSlider document={document.clone()} label="Clusters" />
                </label>
            }
            // An embed without the lower half has no Methods tab.
            if !has_tabs && !is_locked {
                <Popover
                    class="method-menu"
                    label="Methods and settings"
                    button={html! { <>{icon(Icon::Sliders)}{"Methods"}</> }}
                    content={list}
                />
            }
        </div>
    }
}

fn checkbox(store: &Store, method: &'static Method, is_shown: bool, text: &'static str) -> Html {
    html! {
        <label>
            if !store.state().embedding.locks(Lock::Methods) {
                <input type="checkbox" checked={is_shown} onchange={store.doing(Action::ShowMethod(method, !is_shown))} />
            }
            { line_sample(method_dashes(method)) }
            { text }
        </label>
    }
}
