//! The controls for what an embed shows and allows.

use yew::prelude::*;

use crate::editor::embedding::{Embedding, PARTS, Part, THEMES};
use crate::editor::{Lock, PERMISSIONS, shown_methods};
use crate::formats::View;
use crate::inference::METHODS;
use crate::ui::widgets::switch;

pub fn view(embedding: &UseStateHandle<Embedding>, view: &View) -> Html {
    let checkbox = |label: &str, checked: bool, toggled: Embedding| {
        let set = embedding.setter();
        html! { <label><input type="checkbox" {checked} onchange={move |_| set.set(toggled.clone())} />{ label }</label> }
    };
    let present = || Embedding::clone(embedding);
    let panel = |&(part, name): &(Part, &str)| {
        checkbox(name, embedding.shows(part), Embedding { hidden: toggled(&embedding.hidden, part), ..present() })
    };
    let own = || shown_methods(view).iter().map(|method| method.name.into()).collect();
    let methods: Vec<String> = embedding.methods.clone().unwrap_or_else(own);
    let method = |name: &str, label: &str| {
        let changed = Embedding { methods: Some(toggled(&methods, name.into())), ..present() };
        checkbox(label, methods.iter().any(|other| other == name), changed)
    };
    let lock = |(lock, label): (Lock, &str)| {
        checkbox(label, embedding.locks(lock), Embedding { locks: toggled(&embedding.locks, lock), ..present() })
    };
    let locks = [(Lock::Task, "filter or smooth"), (Lock::Methods, "the methods")];
    let group = |label: &'static str, content: Html| {
        html! { <div role="group" aria-label={label}><h3>{ label }</h3>{ content }</div> }
    };
    let for_edit = embedding.clone();
    let for_theme = embedding.clone();
    let permit = move |permission| for_edit.set(Embedding { permission, ..Embedding::clone(&for_edit) });
    let set_theme = move |theme| for_theme.set(Embedding { theme, ..Embedding::clone(&for_theme) });
    html! {
        <>
            { group("Panels", PARTS.iter().map(panel).collect()) }
            <h3>{ "Students may change" }</h3>
            { switch("Students may change", &PERMISSIONS, embedding.permission, permit.into()) }
            { group("Methods", METHODS.iter().map(|each| method(each.name, each.label)).collect()) }
            { group("Lock", locks.into_iter().map(lock).collect()) }
            <h3>{ "Theme" }</h3>
            <div class="share-last">
                { switch("Theme", &THEMES, embedding.theme, set_theme.into()) }
                { checkbox("autoplay", embedding.autoplay, Embedding { autoplay: !embedding.autoplay, ..present() }) }
            </div>
        </>
    }
}

/// The list without `item` if it was there, and with it if it was not.
fn toggled<T: Clone + PartialEq>(list: &[T], item: T) -> Vec<T> {
    let others: Vec<T> = list.iter().filter(|other| **other != item).cloned().collect();
    if others.len() < list.len() { others } else { [others, vec![item]].concat() }
}
