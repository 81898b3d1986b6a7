//! Bringing in what is pasted, dropped or opened. What arrives is only put into the state; [`Reading`] does the rest.

mod arrival;
mod data;
mod dialog;
mod options;
mod preview;
mod reading;
mod refusal;
mod values;

use std::rc::Rc;

pub use arrival::use_file_picker;
pub use reading::{Reading, ReadingProps};
use yew::prelude::*;

use crate::app::incoming::{Incoming, Purpose};
use crate::app::shared::Shared;
use crate::app::state::RateCell;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon, lazy};

impl Incoming {
    fn show(self, store: &Store) {
        store.update(|state| state.incoming = Some(Shared(Rc::new(self))));
    }
}

fn dismiss(store: &Store) {
    store.update(|state| state.incoming = None);
}

/// Shows the dialog again for a table that was taken in before.
pub fn reopen(store: &Store, incoming: &Incoming) {
    Incoming { purpose: Purpose::Data, ..incoming.clone() }.show(store);
}

/// Without any text it shows a box to paste into, since a touch screen can paste nowhere else.
pub fn receive_text(store: &Store, text: String, target: Option<RateCell>) {
    Incoming { bytes: text.into_bytes().into(), target, ..Incoming::default() }.show(store);
}

#[derive(PartialEq, Properties)]
pub struct ImportProps {
    pub incoming: Option<Shared<Incoming>>,
}

/// Takes whatever is pasted or dropped on the element that holds it.
#[component]
pub fn Import(ImportProps { incoming }: &ImportProps) -> Html {
    let store = use_store();
    let veil = use_node_ref();
    use_effect_with(veil.clone(), move |veil| {
        let listeners = veil.cast().and_then(|veil| arrival::listen(&store, veil));
        move || drop(listeners)
    });
    html! {
        <>
            <div ref={veil} class="drop-veil" aria-hidden="true">
                <p>{ icon(Icon::Open) }{ "Drop a scenario, a lesson, a rate matrix, or a table of evidence or of subjects" }</p>
            </div>
            if let Some(incoming) = incoming { { lazy::show::<Reading>(ReadingProps { incoming: incoming.clone() }) } }
        </>
    }
}
