//! Bringing in what is pasted, dropped or opened. What arrives is only put into the state; [`Reading`] does the rest.

mod arrival;
mod dialog;
mod preview;
mod reading;
mod refusal;

use std::rc::Rc;

pub use arrival::use_file_picker;
pub use reading::{Reading, ReadingProps};
use yew::prelude::*;

use super::later;
use super::shared::Shared;
use super::state::Cell;
use super::store::{Store, use_store};
use super::widgets::{Icon, icon};
use crate::formats::import::Answer;

/// What has arrived and what the user has said about it, until it is taken in or dismissed.
#[derive(Clone, Default)]
pub struct Incoming {
    /// `None` for pasted text.
    file_name: Option<String>,
    bytes: Rc<[u8]>,
    answers: Vec<Answer>,
    is_edited: bool,
    /// The cell that the text was pasted into.
    target: Option<Cell>,
}

impl Incoming {
    fn show(self, store: &Store) {
        store.update(|state| state.incoming = Some(Shared(Rc::new(self))));
    }
}

fn dismiss(store: &Store) {
    store.update(|state| state.incoming = None);
}

/// Without any text it shows a box to paste into, since a touch screen can paste nowhere else.
pub fn receive_text(store: &Store, text: String, target: Option<Cell>) {
    Incoming { bytes: text.into_bytes().into(), target, ..Incoming::default() }.show(store);
}

#[derive(PartialEq, Properties)]
pub struct ImportProps {
    pub incoming: Option<Shared<Incoming>>,
}

/// Takes whatever is pasted or dropped on the element that holds it.
#[component]
pub fn Import(ImportProps { incoming }: &ImportProps) -> Html {
    let (store, veil) = (use_store(), use_node_ref());
    use_effect_with(veil.clone(), move |veil| {
        let listeners = veil.cast().and_then(|veil| arrival::listen(&store, veil));
        move || drop(listeners)
    });
    html! {
        <>
            <div ref={veil} class="drop-veil" aria-hidden="true">
                <p>{ icon(Icon::Open) }{ "Drop a scenario, a rate matrix or a table of evidence" }</p>
            </div>
            if let Some(incoming) = incoming { { later::show(|views| views.import, ReadingProps { incoming: incoming.clone() }) } }
        </>
    }
}
