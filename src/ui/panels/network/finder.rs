//! Finding a variable by its name.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::plan::Plan;
use super::viewport::{LiveViewport, Viewport};
use crate::app::shared::Shared;
use crate::figures::text::shorten;
use crate::web::dom::focus;
use crate::wording::count;

const MAX_LISTED: usize = 5;

#[derive(Clone, PartialEq, Properties)]
pub struct FinderProps {
    pub viewport: LiveViewport,
    pub plan: Shared<Plan>,
}

/// The name itself first, then those that start with the text, then those that hold it.
fn matches(plan: &Plan, typed: &str) -> Vec<usize> {
    let typed = typed.trim().to_lowercase();
    let mut ranks = [Vec::new(), Vec::new(), Vec::new()];
    for (index, variable) in plan.variables.iter().enumerate() {
        let name = variable.name.to_lowercase();
        if let Some(place) = name.find(&typed) {
            ranks[usize::from(name != typed) + usize::from(place > 0)].push(index);
        }
    }
    ranks.concat()
}

fn go_to(viewport: &Viewport, node: usize) {
    viewport.set_finding.set(false);
    viewport.visit(node);
    viewport.pick(node, false);
}

#[component]
pub fn Finder(FinderProps { viewport, plan }: &FinderProps) -> Html {
    let input = use_node_ref();
    let typed = use_state(String::new);
    let marked = use_state(|| 0);
    use_effect_with(input.clone(), |input| _ = input.cast().inspect(focus));
    let found = matches(plan, &typed);
    let listed = found[..found.len().min(MAX_LISTED)].to_vec();
    let place = *marked;
    let last = listed.len().saturating_sub(1);

    let mark = marked.setter();
    let chosen = listed.get(place).copied();
    let onkeydown = viewport.on(move |viewport, event: KeyboardEvent| {
        match (&*event.key(), chosen) {
            ("ArrowDown", _) => mark.set(last.min(place + 1)),
            ("ArrowUp", _) => mark.set(place.saturating_sub(1)),
            ("Enter", Some(node)) => go_to(viewport, node),
            ("Escape", _) => viewport.keep_focus(),
            _ => return,
        }
        event.prevent_default();
    });
    let oninput = move |event: InputEvent| {
        typed.set(event.target_unchecked_into::<HtmlInputElement>().value());
        marked.set(0);
    };
    let option = |(index, &node): (usize, &usize)| {
        html! {
            <li
                id={format!("found-{index}")}
                role="option"
                aria-selected={(index == place).to_string()}
                onclick={viewport.on(move |viewport, _| go_to(viewport, node))}
            >
                { shorten(&plan.variables[node].name, 40) }
            </li>
        }
    };
    html! {
        <div class="finder">
            <input
                ref={input}
                type="search"
                role="combobox"
                aria-label="Name to find"
                aria-controls="found"
                aria-expanded={chosen.is_some().to_string()}
                aria-activedescendant={chosen.map(|_| format!("found-{place}"))}
                placeholder="Name"
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                {oninput}
                {onkeydown}
                onblur={viewport.on(|viewport, _| viewport.set_finding.set(false))}
            />
            <span class="faint" role="status">{ count(found.len() as f64) }{ " found" }</span>
            // A press on the list must not take the focus, which would close it before the click.
            <ul
                id="found"
                role="listbox"
                aria-label="Variables found"
                onmousedown={|press: MouseEvent| press.prevent_default()}
            >
                { for listed.iter().enumerate().map(option) }
            </ul>
        </div>
    }
}
