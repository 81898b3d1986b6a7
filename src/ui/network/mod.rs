//! The network editor.

pub mod arcs;
mod camera;
mod gestures;
pub mod hulls;
pub mod node;
mod toolbar;

use arcs::Arcs;
use camera::Camera;
use gestures::{Sketch, Stage};
use gloo_events::{EventListener, EventListenerOptions};
use hulls::Hulls;
use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::geometry::{Arrow, Rect};
use super::outcomes::Scene;
use super::shared::Shared;
use super::size::use_size;
use super::store::{Selection, use_store};
use super::window;
use crate::model::wording::count;

/// More nodes than this cannot be read at any zoom, and would slow every frame.
const MOST_NODES_DRAWN: usize = 250;

#[derive(PartialEq, Properties)]
pub struct NetworkProps {
    pub scene: Scene,
    pub selection: Selection,
    pub inspected: usize,
    pub opened: u32,
    pub spotlight: Option<crate::ui::state::Cell>,
}

#[component]
pub fn Network(NetworkProps { scene, selection, inspected, opened, .. }: &NetworkProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let variables = Shared(use_memo(scene.scenario().variables().to_vec(), Vec::clone));
    let cards =
        Shared(use_memo((variables.clone(), scene.document.view.positions.clone()), |_| node::cards(&scene.document)));
    // The view fits the network until the user takes hold of it.
    let held_camera = use_state_eq(|| None);
    let (sketch, is_grouping) = (use_state_eq(|| Sketch::Nothing), use_state_eq(|| false));
    let stage = Stage {
        store: use_store(),
        element: element.clone(),
        size,
        camera: held_camera.unwrap_or_else(|| Camera::fitting(&cards, size)),
        cards: cards.clone(),
        hold_camera: held_camera.setter(),
        sketch: sketch.setter(),
        is_grouping: is_grouping.clone(),
    };
    let for_reset = stage.clone();
    use_effect_with((*opened, scene.scenario().parts().title.clone(), size), move |_| for_reset.reset());
    use_wheel(&stage);
    use_escape_to_clear(&is_grouping);

    let in_view = stage.camera.field_of_view(size).grown(200.0);
    let mut drawn: Vec<usize> = (0..cards.len()).filter(|&node| in_view.touches(cards[node])).collect();
    let is_cut_short = drawn.len() > MOST_NODES_DRAWN;
    drawn.truncate(MOST_NODES_DRAWN);
    let selected_arc = if let Selection::Arc { parent, child } = *selection { Some((parent, child)) } else { None };
    let target = if let Sketch::Arc { target, .. } = *sketch { target } else { None };
    let node = |&index: &usize| {
        let class = classes!(
            selection.variables().contains(&index).then_some("selected"),
            (index == *inspected).then_some("inspected"),
            (Some(index) == target).then_some("target"),
        );
        node::view(&stage, scene, index, class)
    };
    let total = count(cards.len() as f64);
    html! {
        <section class={classes!("network", is_grouping.then_some("grouping"))} aria-label="Network" ref={element}>
            <svg
                class="canvas"
                onpointerdown={stage.on(Stage::press_background)}
                ondblclick={stage.on(Stage::double_click)}
            >
                <g transform={stage.camera.transform(size)}>
                    <Hulls clusters={hulls::clusters_among(scene, &drawn)} cards={cards.clone()} />
                    <Arcs {variables} cards={cards.clone()} drawn={drawn.clone()} selected={selected_arc} />
                    <g>{ for drawn.iter().map(node) }</g>
                    { view_sketch(*sketch, &cards) }
                </g>
            </svg>
            if cards.is_empty() { <p class="empty">{ "Double-click to add a variable" }</p> }
            if is_cut_short {
                <p class="aside">
                    { format!("Showing {MOST_NODES_DRAWN} of {total} variables. Zoom in or pan for others.") }
                </p>
            }
            { toolbar::view(&stage, selection) }
        </section>
    }
}

fn view_sketch(sketch: Sketch, cards: &[Rect]) -> Html {
    match sketch {
        Sketch::Arc { parent, to, target } if parent.max(target.unwrap_or(0)) < cards.len() => {
            let end = target.map_or(Rect::spanning(to, to), |child| cards[child]);
            let Arrow { line, head } = Arrow::between(cards[parent], end, 0.0, arcs::HEAD_LENGTH);
            html! { <g class="arc sketch"><path class="line" d={line} /><path class="head" d={head} /></g> }
        }
        Sketch::Marquee(rect) => rect.view("marquee", 4.0),
        _ => Html::default(),
    }
}

/// Yew's own listeners are passive, and so could not keep the browser from zooming the page.
#[hook]
fn use_wheel(stage: &Stage) {
    let latest = use_mut_ref(|| stage.clone());
    latest.replace(stage.clone());
    use_effect_with(stage.element.clone(), move |element| {
        let listener = element.get().map(|element| {
            EventListener::new_with_options(
                &element,
                "wheel",
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let stage = latest.borrow().clone();
                    stage.wheel(event.unchecked_ref());
                },
            )
        });
        move || drop(listener)
    });
}

#[hook]
fn use_escape_to_clear(mode: &UseStateHandle<bool>) {
    use_effect_with(mode.setter(), |mode| {
        let mode = mode.clone();
        let listener = EventListener::new(&window(), "keydown", move |event| {
            if event.dyn_ref::<KeyboardEvent>().is_some_and(|event| event.key() == "Escape") {
                mode.set(false);
            }
        });
        move || drop(listener)
    });
}
