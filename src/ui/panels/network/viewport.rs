//! The canvas's state, and the commands that pointer, keys and toolbar share.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_timers::callback::Timeout;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::pinch::Pinch;
use super::plan::Plan;
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::editor::{Action, Permission, Table, VariableEdit, arrange};
use crate::figures::camera::{Camera, LEGIBLE_ZOOM};
use crate::figures::geometry::{Rect, Size};
use crate::formats::Point;
use crate::split::deferred;
use crate::ui::hooks::drag;
use crate::ui::hooks::store::Store;
use crate::web::dom::focus;

/// What a drag shows before it is dropped.
#[derive(Clone, Copy, PartialEq)]
pub enum Sketch {
    Nothing,
    Arc { parent: usize, to: Point, target: Option<usize> },
    Marquee(Rect),
}

/// What picking a node means. The modes do for keys and taps what Shift and dragging do for a mouse.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Selecting,
    Grouping,
    /// The next variable chosen becomes a child of this one.
    Linking(usize),
}

/// The canvas as it was last drawn, with the means to change it.
#[derive(Clone)]
pub struct Viewport {
    pub store: Store,
    pub element: NodeRef,
    pub size: Size,
    pub camera: Camera,
    /// Whether strips of colour stand in for the cards.
    pub is_overview: bool,
    pub plan: Shared<Plan>,
    pub mode: Mode,
    pub set_mode: UseStateSetter<Mode>,
    pub set_finding: UseStateSetter<bool>,
    pub set_adding_counter: UseStateSetter<bool>,
    pub hold_camera: UseStateSetter<Option<Camera>>,
    pub sketch: UseStateSetter<Sketch>,
    pub pinch: Rc<RefCell<Pinch>>,
    /// The node that is to have the focus once it is drawn.
    pub to_focus: Rc<Cell<Option<usize>>>,
}

/// Always the latest stage, so that a handler need not be made anew for each frame.
pub type LiveViewport = Shared<RefCell<Viewport>>;

impl LiveViewport {
    pub fn now(&self) -> Viewport {
        self.borrow().clone()
    }

    pub fn on<E>(&self, handle: impl Fn(&Viewport, E) + 'static) -> Callback<E> {
        let live = self.clone();
        Callback::from(move |event| deferred(|| handle(&live.now(), event)))
    }
}

pub fn closest(event: &Event, selector: &str) -> Option<Element> {
    event.target_dyn_into::<Element>()?.closest(selector).ok()?
}

impl Viewport {
    pub fn node_of(&self, event: &Event) -> Option<usize> {
        closest(event, ".node")?.get_attribute("data-node")?.parse().ok().filter(|&node| node < self.plan.cards.len())
    }

    pub fn selected(&self) -> Vec<usize> {
        self.store.state().selection.variables().to_vec()
    }

    pub fn may_edit(&self) -> bool {
        self.store.state().embedding.permission.allows(Permission::needed_for(&Action::Arrange))
    }

    pub fn may_group(&self) -> bool {
        self.store.state().embedding.permission.allows(Permission::needed_for(&Action::Group(Vec::new())))
    }

    pub fn point_under(&self, pointer: Point) -> Point {
        self.camera.point_at(drag::share_of(&self.element, pointer), self.size)
    }

    pub fn fit(&self) {
        self.hold_camera.set(None);
    }

    pub fn zoomed(&self, factor: f64, anchor: Point) -> Camera {
        self.camera.zoomed(factor, anchor, Camera::smallest_zoom(&self.plan.cards, self.size))
    }

    pub fn zoom(&self, factor: f64) {
        self.hold_camera.set(Some(self.zoomed(factor, self.camera.centre)));
    }

    pub fn look_at(&self, centre: Point) {
        let zoom = if self.is_overview { LEGIBLE_ZOOM } else { self.camera.zoom };
        self.hold_camera.set(Some(Camera { centre, zoom }));
    }

    fn is_in_view(&self, node: usize) -> bool {
        self.plan.cards.get(node).is_none_or(|card| self.camera.field_of_view(self.size).contains(card.centre))
    }

    /// Pans to a node that is out of view.
    pub fn reveal(&self, node: usize) {
        if self.size.width > 0.0 && !self.is_in_view(node) {
            self.hold_camera.set(Some(Camera { centre: self.plan.cards[node].centre, ..self.camera }));
        }
    }

    /// Brings a node into view as a card, and gives it the focus.
    pub fn visit(&self, node: usize) {
        if let Some(card) = self.plan.cards.get(node).filter(|_| self.is_overview || !self.is_in_view(node)) {
            self.look_at(card.centre);
        }
        self.to_focus.set(Some(node));
        self.hand_over_focus();
    }

    pub fn hand_over_focus(&self) {
        if let Some(node) = self.to_focus.get().and_then(|node| self.store.find(&format!(".node[data-node='{node}']")))
        {
            self.to_focus.set(None);
            focus(&node);
        }
    }

    /// Keeps the keys in the network when the control that has the focus is about to go.
    pub fn keep_focus(&self) {
        self.element.cast().inspect(focus);
    }

    pub fn close_form(&self) {
        self.keep_focus();
        self.set_adding_counter.set(false);
    }

    pub fn enter(&self, mode: Mode) {
        self.set_mode.set(mode);
        match mode {
            Mode::Selecting => {}
            Mode::Linking(parent) => self.visit(parent),
            Mode::Grouping => {
                self.store.select(Selection::Nothing);
                let inspected = self.store.state().inspected;
                self.visit(inspected);
            }
        }
    }

    pub fn pick(&self, node: usize, adds: bool) {
        match self.mode {
            Mode::Linking(parent) => {
                self.set_mode.set(Mode::Selecting);
                if self.plan.variables[node].rates.parents.contains(&parent) {
                    self.store.select(Selection::Arc { parent, child: node });
                    self.store.announce("That arc is there already, and is now selected.");
                } else if parent != node {
                    self.link(parent, node);
                }
            }
            Mode::Selecting if !adds => self.store.select(Selection::Variables(vec![node])),
            _ => {
                let mut selected = self.selected();
                match selected.iter().position(|&other| other == node) {
                    Some(place) => _ = selected.remove(place),
                    None => selected.push(node),
                }
                self.store.select(Selection::Variables(selected));
            }
        }
    }

    pub fn link(&self, parent: usize, child: usize) {
        if self.store.edit(Action::Edit(child, VariableEdit::AddParent(Table::Rates, parent))) {
            let [from, to] = [parent, child].map(|end| &self.plan.variables[end].name);
            self.store.announce(&format!("Added an arc from {from} to {to}."));
        }
        self.store.select(Selection::Arc { parent, child });
    }

    pub fn group(&self) {
        if self.store.edit(Action::Group(self.selected())) {
            self.store.announce(&format!("Grouped {}.", self.plan.names(&self.selected())));
        }
        self.store.select(Selection::Nothing);
        self.enter(Mode::Selecting);
    }

    pub fn add_variable_at(&self, position: Point) {
        if self.store.edit(Action::AddVariable(position)) {
            let document = self.store.document();
            let node = document.scenario.variables().len() - 1;
            self.store.select(Selection::Variables(vec![node]));
            self.store.announce(&format!("Added {}.", document.scenario.variables()[node].name));
        }
    }

    pub fn add_variable(&self) {
        let position = arrange::free_spot(&self.store.document().view.positions);
        self.add_variable_at(position);
        if self.plan.cards.len() < super::MAX_CARDS { self.fit() } else { self.look_at(position) }
    }

    /// Once the inspector shows the selected variable, typing renames it.
    pub fn rename(&self) {
        let store = self.store.clone();
        Timeout::new(0, move || {
            let name = store.find(".inspector .name input").and_then(|input| input.dyn_into::<HtmlInputElement>().ok());
            if let Some(input) = &name.inspect(|input| _ = input.focus()) {
                input.select();
            }
        })
        .forget();
    }

    /// The nodes that move along with `node`.
    pub fn company_of(&self, node: usize) -> Vec<usize> {
        Some(self.selected()).filter(|selected| selected.contains(&node)).unwrap_or_else(|| vec![node])
    }

    /// `cards` say where the nodes were.
    pub fn moved(&self, cards: &[Rect], nodes: &[usize], shift: Point) -> Action {
        self.hold_camera.set(Some(self.camera));
        Action::Move(nodes.iter().filter_map(|&node| Some((node, cards.get(node)?.centre + shift))).collect())
    }
}
