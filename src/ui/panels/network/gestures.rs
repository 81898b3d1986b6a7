//! What a mouse or one finger does on the network's canvas.

use web_sys::Element;
use yew::prelude::*;

use super::viewport::{Mode, Sketch, Viewport, closest};
use crate::app::state::Selection;
use crate::editor::Gesture;
use crate::figures::camera::Camera;
use crate::figures::geometry::Rect;
use crate::formats::Point;
use crate::ui::hooks::drag::{self, Phase};

fn is_on_background(event: &Event) -> bool {
    event.target_dyn_into::<Element>().is_some_and(|target| target.class_list().contains("canvas"))
}

impl Viewport {
    pub fn press(&self, press: PointerEvent) {
        self.finger_down(&press);
        match self.node_of(&press) {
            _ if !press.is_primary() => {}
            None if press.shift_key() || self.mode == Mode::Grouping => self.select_by_marquee(&press),
            None => self.pan(&press),
            Some(node) if press.shift_key() || self.mode != Mode::Selecting => self.pick(node, true),
            Some(_) if !self.may_edit() => self.pan(&press),
            Some(node) if closest(&press, ".rim").is_some() => self.draw_arc(&press, node),
            Some(node) => self.move_nodes(&press, node),
        }
    }

    pub fn double_click(&self, event: MouseEvent) {
        let at = self.point_under(drag::position(&event));
        if self.is_overview {
            return self.look_at(at);
        }
        if !self.may_edit() || self.mode != Mode::Selecting {
            return;
        }
        if is_on_background(&event) {
            self.hold_camera.set(Some(self.camera));
            self.add_variable_at(at);
        }
        if self.selected().len() == 1 {
            self.rename();
        }
    }

    /// Adds a variable, as on the canvas whose place the diagram has taken.
    pub fn double_click_on_diagram(&self, event: MouseEvent) {
        let is_on_ground = event.target_dyn_into::<Element>().is_some_and(|target| target.tag_name() == "svg");
        if is_on_ground && self.may_edit() {
            self.add_variable();
            self.rename();
        }
    }

    /// Only with a modifier, so that the wheel still scrolls the page. A pinch on a trackpad arrives this way too.
    pub fn wheel(&self, event: &WheelEvent) {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            let factor = (-event.delta_y().clamp(-25.0, 25.0) / 100.0).exp();
            self.hold_camera.set(Some(self.zoomed(factor, self.point_under(drag::position(event)))));
        }
    }

    /// Tells `handle` where in the network the drag began, and where it is. A second finger calls it off.
    fn follow(&self, press: &PointerEvent, handle: impl Fn(&Self, Phase, Point, Point) + 'static) {
        let viewport = self.clone();
        let start = self.point_under(drag::position(press));
        let handle: Box<dyn Fn(Phase, Point)> = Box::new(move |phase, at| {
            let phase = if viewport.pinch.borrow().has_begun() { Phase::Cancelled } else { phase };
            handle(&viewport, phase, start, viewport.point_under(at));
        });
        drag::follow(press, handle);
    }

    fn node_near(&self, point: Point) -> Option<usize> {
        self.plan.cards.iter().rposition(|card| card.grown(12.0).contains(point))
    }

    fn pan(&self, press: &PointerEvent) {
        let pressed = self.node_of(press);
        let is_on_background = is_on_background(press);
        self.follow(press, move |viewport, phase, start, at| match phase {
            Phase::Moved => viewport
                .hold_camera
                .set(Some(Camera { centre: viewport.camera.centre + start - at, ..viewport.camera })),
            Phase::Clicked => match pressed.or_else(|| viewport.node_near(at).filter(|_| viewport.is_overview)) {
                Some(node) => viewport.pick(node, false),
                None if is_on_background => {
                    viewport.store.select(Selection::Nothing);
                    viewport.enter(Mode::Selecting);
                }
                // An arc or a hull has selected itself.
                None => {}
            },
            _ => {}
        });
    }

    fn select_by_marquee(&self, press: &PointerEvent) {
        let before = self.selected();
        self.follow(press, move |viewport, phase, start, at| {
            let marquee = Rect::spanning(start, at);
            let cards = &viewport.plan.cards;
            viewport.sketch.set(if phase == Phase::Moved { Sketch::Marquee(marquee) } else { Sketch::Nothing });
            let is_caught =
                |node: &usize| phase != Phase::Cancelled && marquee.touches(cards[*node]) && !before.contains(node);
            let caught = (0..cards.len()).filter(is_caught);
            viewport.store.select(Selection::Variables(before.iter().copied().chain(caught).collect()));
        });
    }

    fn move_nodes(&self, press: &PointerEvent, node: usize) {
        let nodes = self.company_of(node);
        let gesture = Gesture::begin();
        self.store.select(Selection::Variables(nodes.clone()));
        self.follow(press, move |viewport, phase, start, at| match phase {
            Phase::Moved => {
                _ = viewport.store.try_edit(viewport.moved(&viewport.plan.cards, &nodes, at - start), gesture);
            }
            Phase::Clicked => viewport.pick(node, false),
            Phase::Cancelled => viewport.store.cancel(gesture),
            Phase::Dropped => {}
        });
    }

    fn draw_arc(&self, press: &PointerEvent, parent: usize) {
        self.follow(press, move |viewport, phase, _, to| {
            let target = viewport.node_near(to).filter(|&node| node != parent);
            viewport.sketch.set(if phase == Phase::Moved {
                Sketch::Arc { parent, to, target }
            } else {
                Sketch::Nothing
            });
            match (phase, target) {
                (Phase::Dropped, Some(child)) => viewport.link(parent, child),
                (Phase::Clicked, _) => viewport.pick(parent, false),
                _ => {}
            }
        });
    }
}
