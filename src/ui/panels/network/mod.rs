//! The network editor. Its parts are components that depend on little, so that a frame redraws only the bars that moved.

mod arcs;
mod counter;
mod description;
mod finder;
mod gestures;
mod hulls;
mod keys;
mod node;
mod overview;
mod pinch;
mod plan;
mod proposed;
mod sensors;
mod tools;
mod viewport;

use std::cell::Cell;

use arcs::Arcs;
pub use counter::CounterForm;
use counter::CounterFormProps;
use description::Description;
pub use finder::Finder;
use finder::FinderProps;
use gloo_events::{EventListener, EventListenerOptions};
use hulls::Hulls;
use node::Node;
pub use overview::Overview;
use overview::OverviewProps;
use plan::use_plan;
use proposed::ProposedArcsProps;
pub use proposed::{ProposedArcs, rejecting};
use sensors::Sensors;
use tools::Tools;
use viewport::{LiveViewport, Mode, Sketch, Viewport, closest};
use wasm_bindgen::JsCast;
use yew::prelude::*;

use super::state_diagram::{StateDiagram, StateDiagramProps};
use crate::app::data::proposal::Proposal;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::{RateCell, Selection};
use crate::editor::Permission;
use crate::figures::arcs::{HEAD_LENGTH, middles};
use crate::figures::camera::{Camera, MIN_ZOOM_FOR_CARDS};
use crate::figures::geometry::{Arrow, Rect};
use crate::model::Scenario;
use crate::split::deferred;
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::lazy;

/// With more nodes in view, the overview takes their place. A network of no more is drawn whole, in view or not.
const MAX_CARDS: usize = 100;

#[derive(PartialEq, Properties)]
pub struct NetworkProps {
    pub scene: Scene,
    pub selection: Selection,
    pub inspected: usize,
    pub opened: u32,
    pub spotlight: Option<RateCell>,
    pub proposal: Option<Shared<Proposal>>,
}

#[component]
pub fn Network(
    &NetworkProps { ref scene, ref selection, inspected, opened, spotlight, ref proposal }: &NetworkProps,
) -> Html {
    let element = use_node_ref();
    let plan = use_plan(&scene.document);
    let size = use_size(&element);
    let is_locked = !use_embedding().permission.allows(Permission::Everything);
    // The view fits the network until the user takes hold of it.
    let held_camera = use_state_eq(|| None);
    let sketch = use_state_eq(|| Sketch::Nothing);
    let chosen_mode = use_state_eq(|| Mode::Selecting);
    let is_finding = use_state_eq(|| false);
    let is_adding_counter = use_state_eq(|| false);
    let cards = &plan.cards;
    let fitted = use_memo((plan.clone(), size, held_camera.is_none()), |&(_, _, is_wanted)| {
        // Finding the arcs' ways is too slow to repeat while a node is dragged, and a large network's are not drawn.
        let arcs = if is_wanted && cards.len() <= MAX_CARDS { middles(&plan.variables, cards) } else { Vec::new() };
        Camera::fitting(&[&cards[..], &plan.sensor_cards, &arcs].concat(), size)
    });
    let camera = held_camera.unwrap_or(*fitted);
    let mode = match *chosen_mode {
        Mode::Linking(parent) if parent >= cards.len() => Mode::Selecting,
        mode => mode,
    };

    let view = camera.field_of_view(size);
    let is_small = cards.len() <= MAX_CARDS;
    let visible = Vec::from_iter((0..cards.len()).filter(|&node| is_small || view.touches(cards[node])));
    let is_overview = visible.len() > MAX_CARDS || camera.zoom < MIN_ZOOM_FOR_CARDS;
    let mut drawn = if is_overview { Vec::new() } else { visible.clone() };
    // The inspected node may hold the focus, so it stays.
    if let Some(place) = drawn.binary_search(&inspected).err().filter(|_| inspected < cards.len()) {
        drawn.insert(place, inspected);
    }

    let viewport = Viewport {
        store: use_store(),
        element: element.clone(),
        size,
        camera,
        is_overview,
        plan: plan.clone(),
        mode,
        set_mode: chosen_mode.setter(),
        set_finding: is_finding.setter(),
        set_adding_counter: is_adding_counter.setter(),
        hold_camera: held_camera.setter(),
        sketch: sketch.setter(),
        pinch: use_mut_ref(Default::default),
        to_focus: use_memo((), |()| Cell::new(None)),
    };
    let viewport = use_live(viewport);
    use_following(&viewport, (opened, scene.scenario().title().to_owned()), selection.variables().last().copied());

    let selected_arc = if let Selection::Arc { parent, child } = *selection { Some((parent, child)) } else { None };
    let target = match (*sketch, mode) {
        (Sketch::Arc { target, .. }, _) => target,
        (_, Mode::Linking(parent)) => Some(parent),
        _ => None,
    };
    let node = |&index: &usize| {
        let class = classes!(
            (index == inspected).then_some("inspected"),
            (Some(index) == target).then_some("target"),
            spotlight.filter(|cell| cell.variable == index).map(|_| "lit"),
        );
        let is_selected = selection.variables().contains(&index);
        let is_tab_stop = is_small || index == inspected;
        let beliefs = node::beliefs(scene, index);
        html! { <Node key={index} plan={plan.clone()} {index} {beliefs} {class} {is_selected} {is_tab_stop} /> }
    };
    let shows_diagram = is_one_chain(scene.scenario());
    let transform = camera.transform(size);
    let clusters = &scene.document.view.clusters;
    let in_force = scene.clusters_among(&drawn);
    let overview = is_overview.then(|| {
        deferred(|| {
            let scene = scene.clone();
            let plan = plan.clone();
            let selected = selection.variables().to_vec();
            lazy::show::<Overview>(OverviewProps {
                scene,
                plan,
                visible,
                selected,
                transform: transform.clone(),
                zoom: camera.zoom,
            })
        })
    });
    html! {
        <section
            class={classes!("network", (mode != Mode::Selecting).then_some("picking"), is_locked.then_some("locked"))}
            aria-label="Network"
            tabindex="-1"
            ref={element}
            onkeydown={viewport.on(Viewport::key)}
        >
            <Description plan={plan.clone()} drawn={drawn.clone()} clusters={in_force.clone()} />
            { overview }
            if shows_diagram {
                <div class="one-chain" ondblclick={viewport.on(Viewport::double_click_on_diagram)}>{ deferred(|| diagram(scene)) }</div>
            } else {
                <svg
                    class="canvas"
                    onpointerdown={viewport.on(Viewport::press)}
                    onpointermove={while_pressed(viewport.on(Viewport::finger_moved))}
                    onpointerup={viewport.on(Viewport::finger_up)}
                    onpointercancel={viewport.on(Viewport::finger_up)}
                    ondblclick={viewport.on(Viewport::double_click)}
                >
                    <g {transform}>
                        if !in_force.is_empty() { { deferred(|| html! { <Hulls clusters={in_force} cards={cards.clone()} /> }) } }
                        if !is_overview { <Arcs plan={plan.clone()} drawn={drawn.clone()} selected={selected_arc} /> }
                        <g onfocusin={viewport.on(reveal_focused)}>{ for drawn.iter().map(node) }</g>
                        if !plan.sensors.is_empty() {
                            { deferred(|| html! { <Sensors plan={plan.clone()} drawn={drawn.clone()} selected={selection.sensor()} /> }) }
                        }
                        if let Some(proposal) = proposal.clone().filter(|_| !is_overview) {
                            { deferred(|| lazy::show::<ProposedArcs>(ProposedArcsProps { plan: plan.clone(), proposal })) }
                        }
                        if *sketch != Sketch::Nothing { { deferred(|| view_sketch(*sketch, cards)) } }
                    </g>
                </svg>
            }
            if cards.is_empty() && !is_locked { <p class="empty">{ "Press + or double-click to add a variable" }</p> }
            <Tools
                viewport={viewport.clone()}
                plan={plan.clone()}
                {mode}
                selection={selection.clone()}
                clusters={clusters.clone()}
                {shows_diagram}
            />
            if *is_adding_counter && !is_locked { { lazy::show::<CounterForm>(CounterFormProps { viewport: viewport.clone() }) } }
            if *is_finding { { lazy::show::<Finder>(FinderProps { viewport, plan: plan.clone() }) } }
        </section>
    }
}

/// Whether the model is one variable alone, whose state diagram then takes the network's place.
pub fn is_one_chain(scenario: &Scenario) -> bool {
    scenario.variables().len() == 1 && scenario.sensors().is_empty()
}

fn diagram(scene: &Scene) -> Html {
    let belief = node::beliefs(scene, 0).into_iter().next().map(|belief| belief.probabilities).unwrap_or_default();
    lazy::show::<StateDiagram>(StateDiagramProps { scenario: scene.scenario().clone(), variable: 0, belief })
}

fn while_pressed(handle: Callback<PointerEvent>) -> Callback<PointerEvent> {
    Callback::from(move |event: PointerEvent| {
        if event.buttons() != 0 {
            handle.emit(event);
        }
    })
}

fn reveal_focused(viewport: &Viewport, event: FocusEvent) {
    if let Some(node) = viewport.node_of(&event).filter(|_| closest(&event, ".node:focus-visible").is_some()) {
        viewport.reveal(node);
    }
}

fn view_sketch(sketch: Sketch, cards: &[Rect]) -> Html {
    match sketch {
        Sketch::Arc { parent, to, target } if parent.max(target.unwrap_or(0)) < cards.len() => {
            let end = target.map_or(Rect::spanning(to, to), |child| cards[child]);
            let Arrow { line, head } = Arrow::between(cards[parent], end, 0.0, HEAD_LENGTH);
            html! { <g class="arc sketch"><path class="line" d={line} /><path class="head" d={head} /></g> }
        }
        Sketch::Marquee(rect) => rect.view("marquee", 4.0),
        _ => Html::default(),
    }
}

#[hook]
fn use_live(viewport: Viewport) -> LiveViewport {
    let live = Shared(use_mut_ref(|| viewport.clone()));
    live.replace(viewport);
    // Yew's own listeners are passive, and so could not keep the browser from zooming the page.
    use_effect_with(live.clone(), |live| {
        let element = live.now().element.get();
        let live = live.clone();
        let options = EventListenerOptions::enable_prevent_default();
        let turn = move |event: &Event| deferred(|| live.now().wheel(event.unchecked_ref()));
        let listener = element.map(|element| EventListener::new_with_options(&element, "wheel", options, turn));
        move || drop(listener)
    });
    live
}

/// Starts afresh with each document and size, and keeps in view a variable that is `selected` elsewhere.
#[hook]
fn use_following(live: &LiveViewport, document: (u32, String), selected: Option<usize>) {
    let viewport = live.now();
    let for_reset = viewport.clone();
    let for_reveal = viewport.clone();
    use_effect_with((document, viewport.size), move |_| {
        for_reset.fit();
        for_reset.enter(Mode::Selecting);
    });
    use_effect_with(selected, move |selected| {
        // A node that is pressed may be partly out of view, and must not move from under the pointer.
        if !for_reveal.pinch.borrow().is_pressed()
            && let Some(node) = *selected
        {
            deferred(|| for_reveal.reveal(node));
        }
    });
    use_effect(move || viewport.hand_over_focus());
}
