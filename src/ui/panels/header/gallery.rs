use yew::prelude::*;

use super::earlier::EarlierWork;
use crate::app::data::Table;
use crate::app::state::Panel;
use crate::editor::ising::{Ising, Shape};
use crate::editor::{EditError, gallery};
use crate::figures::geometry::Rect;
use crate::figures::text::shorten;
use crate::formats::{Document, Point, number};
use crate::model::arcs;
use crate::ui::hooks::store::use_store;
use crate::ui::panels::data;
use crate::ui::widgets::Field;
use crate::wording;

const ISING: [(&str, &str, Ising); 3] = [
    ("Ising ring", "Spins that follow both neighbours, at rate τ and with strength β.", Ising::PAPER_RING),
    ("Ising toroid", "A wrapped grid of spins. Twenty of them have a million joint states.", Ising::PAPER_TOROID),
    ("Ising toroid, large", "Far beyond any exact method, and still live when factored.", Ising::LARGE_TOROID),
];

#[derive(Clone, PartialEq, Properties)]
pub struct GalleryProps {
    pub close: Callback<()>,
}

#[component]
pub fn Gallery(GalleryProps { close }: &GalleryProps) -> Html {
    let examples = use_memo((), |()| gallery::examples());
    let on_open = close.clone();
    let open = use_store().on(move |store, document: Document| {
        on_open.emit(());
        let has_data = document == gallery::cohort();
        store.open(document);
        if has_data {
            data::open(store, Table::of_example());
        } else {
            // Any subjects on show belong to the model that was open before.
            store.show(Panel::Curves);
        }
    });
    let example = |document: &Document| {
        let chosen = document.clone();
        card(document, open.reform(move |_| chosen.clone()), Html::default())
    };
    html! {
        <div class="gallery">
            { for examples.iter().map(example) }
            for (name, about, paper) in ISING { <IsingCard {name} {about} {paper} open={&open} /> }
            <EarlierWork {close} />
        </div>
    }
}

pub(super) fn card(document: &Document, onclick: Callback<MouseEvent>, footer: Html) -> Html {
    let scenario = &document.scenario;
    html! {
        <div class="example">
            { thumbnail(document) }
            <button {onclick}>
                { if scenario.title().is_empty() { "Untitled".into() } else { shorten(scenario.title(), 60) } }
            </button>
            <p>{ shorten(scenario.description(), 260) }</p>
            { footer }
        </div>
    }
}

/// The network in miniature.
fn thumbnail(document: &Document) -> Html {
    const MAX_NODES: usize = 100;
    let points: Vec<Point> =
        document.view.positions.iter().take(MAX_NODES).map(|point| point.unwrap_or_default()).collect();
    let bounds = points.iter().map(|&point| Rect::spanning(point, point)).reduce(Rect::union).unwrap_or_default();
    let scale = (26.0 / bounds.half.x).min(20.0 / bounds.half.y).min(0.13);
    let place = |node: usize| (points[node] - bounds.centre) * scale;
    let arcs = arcs(document.scenario.variables()).filter(|&(parent, child)| parent.max(child) < points.len());
    let lines: String = arcs.map(|(parent, child)| format!("M{} L{}", place(parent), place(child))).collect();
    let dots: String = (0..points.len()).map(|node| format!("M{}h0", place(node))).collect();
    html! {
        <svg class="thumbnail" viewBox="-34 -34 68 68" aria-hidden="true">
            <path d={lines} />
            <path class="dots" d={dots} stroke-width={match points.len() { ..10 => "9", 10..40 => "5", _ => "3" }} />
        </svg>
    }
}

#[derive(PartialEq, Properties)]
struct IsingProps {
    name: &'static str,
    about: &'static str,
    paper: Ising,
    open: Callback<Document>,
}

#[component]
fn IsingCard(IsingProps { name, about, paper, open }: &IsingProps) -> Html {
    let chosen = use_state(|| *paper);
    let picture = use_memo(*paper, |&paper| {
        // A thousand dots would be a blot.
        let shape = if paper == Ising::LARGE_TOROID { Shape::Toroid { rows: 10, columns: 8 } } else { paper.shape };
        Ising { shape, ..paper }.document().map(|document| thumbnail(&document)).unwrap_or_default()
    });
    let ising = *chosen;
    let name = *name;
    let about = *about;
    let field = |label: &'static str, value: f64, change: Box<dyn Fn(f64) -> Result<Ising, EditError>>| {
        let chosen = chosen.clone();
        let submit = Callback::from(move |(text, _): (String, _)| {
            let changed = change(number::parse(&text)?)?;
            changed.check().map(|()| chosen.set(changed))
        });
        html! {
            <label>{ label }<Field label={format!("{name}: {label}")} text={wording::number(value)} {submit} /></label>
        }
    };
    let size = |label: &'static str, value: usize, shape: Box<dyn Fn(usize) -> Shape>| {
        let change = move |value: f64| match value.fract() {
            0.0 => Ok(Ising { shape: shape(value as usize), ..ising }),
            _ => Err(EditError::FractionalSize),
        };
        field(label, value as f64, Box::new(change))
    };
    let open = open.clone();
    let onclick = move |_| {
        if let Ok(document) = ising.document() {
            open.emit(document);
        }
    };
    html! {
        <div class="example">
            { (*picture).clone() }
            <button {onclick}>{ name }</button>
            <p>{ about }</p>
            <div class="parameters">
                { match ising.shape {
                    Shape::Ring { size: nodes } => size("size", nodes, Box::new(|size| Shape::Ring { size })),
                    Shape::Toroid { rows, columns } => html! { <>
                        {size("rows", rows, Box::new(move |rows| Shape::Toroid { rows, columns }))}
                        {size("columns", columns, Box::new(move |columns| Shape::Toroid { rows, columns }))}
                    </> },
                } }
                { field("τ", ising.tau, Box::new(move |tau| Ok(Ising { tau, ..ising }))) }
                { field("β", ising.beta, Box::new(move |beta| Ok(Ising { beta, ..ising }))) }
            </div>
        </div>
    }
}
