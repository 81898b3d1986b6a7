//! What the pointer and the keys do on the network's canvas.

use gloo_timers::callback::Timeout;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::camera::Camera;
use super::node::cards;
use crate::editor::{Action, Gesture, Table, VariableEdit};
use crate::formats::Point;
use crate::ui::drag::{self, Phase};
use crate::ui::geometry::Rect;
use crate::ui::shared::Shared;
use crate::ui::size::Size;
use crate::ui::store::{Selection, Store};

/// What a drag shows before it is dropped.
#[derive(Clone, Copy, PartialEq)]
pub enum Sketch {
    Nothing,
    Arc { parent: usize, to: Point, target: Option<usize> },
    Marquee(Rect),
}

/// The canvas as it was last drawn, with the means to change it.
#[derive(Clone)]
pub struct Stage {
    pub store: Store,
    pub element: NodeRef,
    pub size: Size,
    pub camera: Camera,
    pub cards: Shared<Vec<Rect>>,
    pub hold_camera: UseStateSetter<Option<Camera>>,
    pub sketch: UseStateSetter<Sketch>,
    /// While set, presses pick the members of a cluster, as they otherwise do with Shift.
    pub is_grouping: UseStateHandle<bool>,
}

impl Stage {
    pub fn on<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let stage = self.clone();
        Callback::from(move |event| handle(&stage, event))
    }

    pub fn reset(&self) {
        self.hold_camera.set(None);
        self.is_grouping.set(false);
    }

    fn point_under(&self, pointer: Point) -> Point {
        self.camera.point_at(drag::share_of(&self.element, pointer), self.size)
    }

    fn is_on_background(event: &Event) -> bool {
        event.target_dyn_into::<Element>().is_some_and(|target| target.class_list().contains("canvas"))
    }

    fn selected(&self) -> Vec<usize> {
        self.store.state().selection.variables().to_vec()
    }

    pub fn add_variable(&self, position: Point) {
        if self.store.edit(Action::AddVariable(position)) {
            self.store.select(Selection::Variables(vec![self.store.document().scenario.variables().len() - 1]));
        }
    }

    pub fn double_click(&self, event: MouseEvent) {
        if Self::is_on_background(&event) {
            self.hold_camera.set(Some(self.camera));
            self.add_variable(self.point_under(drag::position(&event)));
        }
        if !*self.is_grouping && self.selected().len() == 1 {
            // Once the inspector shows the variable, typing renames it.
            let store = self.store.clone();
            Timeout::new(0, move || {
                let name =
                    store.find(".inspector .name input").and_then(|input| input.dyn_into::<HtmlInputElement>().ok());
                name.inspect(|input| _ = input.focus()).inspect(|input| input.select());
            })
            .forget();
        }
    }

    /// Only with a modifier, so that the wheel still scrolls the page. A pinch on a trackpad arrives this way too.
    pub fn wheel(&self, event: &WheelEvent) {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            let factor = (-event.delta_y().clamp(-25.0, 25.0) / 100.0).exp();
            self.hold_camera.set(Some(self.camera.zoomed(factor, self.point_under(drag::position(event)))));
        }
    }

    pub fn press_background(&self, press: PointerEvent) {
        if !Self::is_on_background(&press) {
            return;
        }
        let (stage, start) = (self.clone(), self.point_under(drag::position(&press)));
        if press.shift_key() || *self.is_grouping {
            let before = self.selected();
            return drag::follow(&press, move |phase, at| {
                stage.sweep(phase, Rect::spanning(start, stage.point_under(at)), &before)
            });
        }
        drag::follow(&press, move |phase, at| match phase {
            Phase::Moved => {
                let centre = stage.camera.centre + start - stage.point_under(at);
                stage.hold_camera.set(Some(Camera { centre, ..stage.camera }));
            }
            Phase::Clicked => stage.store.select(Selection::Nothing),
            _ => {}
        });
    }

    fn sweep(&self, phase: Phase, marquee: Rect, before: &[usize]) {
        self.sketch.set(if phase == Phase::Moved { Sketch::Marquee(marquee) } else { Sketch::Nothing });
        let is_caught =
            |node: &usize| phase != Phase::Cancelled && marquee.touches(self.cards[*node]) && !before.contains(node);
        self.store.select(Selection::Variables(
            before.iter().copied().chain((0..self.cards.len()).filter(is_caught)).collect(),
        ));
    }

    fn toggle(&self, node: usize) {
        let mut selected = self.selected();
        match selected.iter().position(|&other| other == node) {
            Some(place) => _ = selected.remove(place),
            None => selected.push(node),
        }
        self.store.select(Selection::Variables(selected));
    }

    /// The nodes that move along with `node`.
    fn company_of(&self, node: usize) -> Vec<usize> {
        Some(self.selected()).filter(|selected| selected.contains(&node)).unwrap_or_else(|| vec![node])
    }

    fn moved(&self, nodes: &[usize], shift: Point) -> Action {
        self.hold_camera.set(Some(self.camera));
        Action::Move(nodes.iter().filter_map(|&node| Some((node, self.cards.get(node)?.centre + shift))).collect())
    }

    pub fn press_node(&self, press: PointerEvent, node: usize) {
        if press.shift_key() || *self.is_grouping {
            return self.toggle(node);
        }
        let (stage, start, gesture) = (self.clone(), self.point_under(drag::position(&press)), Gesture::begin());
        let nodes = self.company_of(node);
        self.store.select(Selection::Variables(nodes.clone()));
        drag::follow(&press, move |phase, at| match phase {
            Phase::Moved => _ = stage.store.try_edit(stage.moved(&nodes, stage.point_under(at) - start), gesture),
            Phase::Clicked => stage.store.select(Selection::Variables(vec![node])),
            Phase::Cancelled => stage.store.cancel(gesture),
            Phase::Dropped => {}
        });
    }

    pub fn press_rim(&self, press: PointerEvent, parent: usize) {
        if press.shift_key() || *self.is_grouping {
            return self.toggle(parent);
        }
        let stage = self.clone();
        drag::follow(&press, move |phase, at| {
            let to = stage.point_under(at);
            let target =
                stage.cards.iter().rposition(|card| card.grown(12.0).contains(to)).filter(|&node| node != parent);
            stage.sketch.set(if phase == Phase::Moved { Sketch::Arc { parent, to, target } } else { Sketch::Nothing });
            match (phase, target) {
                (Phase::Dropped, Some(child)) => {
                    stage.store.edit(Action::Edit(child, VariableEdit::AddParent(Table::Rates, parent)));
                    stage.store.select(Selection::Arc { parent, child });
                }
                (Phase::Clicked, _) => stage.store.select(Selection::Variables(vec![parent])),
                _ => {}
            }
        });
    }

    pub fn key_on_node(&self, event: KeyboardEvent, node: usize) {
        const STEP: f64 = 10.0;
        // Keys can repeat faster than the canvas is drawn.
        let now = Self { cards: Shared(cards(&self.store.document()).into()), ..self.clone() };
        let nudge = |x: f64, y: f64| _ = self.store.edit(now.moved(&self.company_of(node), Point { x, y } * STEP));
        match &*event.key() {
            "Enter" | " " if event.shift_key() || *self.is_grouping => self.toggle(node),
            "Enter" | " " => self.store.select(Selection::Variables(vec![node])),
            "Delete" | "Backspace" => _ = self.store.edit(Action::RemoveVariables(self.company_of(node))),
            "ArrowLeft" => nudge(-1.0, 0.0),
            "ArrowRight" => nudge(1.0, 0.0),
            "ArrowUp" => nudge(0.0, -1.0),
            "ArrowDown" => nudge(0.0, 1.0),
            _ => return,
        }
        event.prevent_default();
    }
}
