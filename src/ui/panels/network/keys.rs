//! What the keys do while the focus is in the network. `assets/shortcuts.html` lists them.

use yew::prelude::*;

use super::viewport::{Mode, Viewport, closest};
use crate::app::state::Selection;
use crate::editor::Action;
use crate::figures::camera::Camera;
use crate::figures::cards::cards;
use crate::formats::Point;
use crate::ui::hooks::clipboard::duplicate;
use crate::ui::hooks::shortcuts::delete_selection;

/// How far an arrow key moves a node, in the network's units.
const NUDGE: f64 = 10.0;
const PAN_PIXELS: f64 = 60.0;

impl Viewport {
    pub fn key(&self, event: KeyboardEvent) {
        if event.ctrl_key()
            || event.meta_key()
            || event.alt_key()
            || self.store.is_importing()
            || closest(&event, "input, form, .state-diagram").is_some()
        {
            return;
        }
        let key = event.key().to_ascii_lowercase();
        let node = self.node_of(&event);
        let is_shifted = event.shift_key();
        if key == "escape" && self.mode != Mode::Selecting {
            self.enter(Mode::Selecting);
        } else if self.edit_by_key(&key, node, is_shifted) || self.look_by_key(&key, node, is_shifted) {
            event.prevent_default();
            // A deck of slides around the playground has its own uses for these keys.
            event.stop_propagation();
        }
    }

    /// Returns whether the key was used.
    fn edit_by_key(&self, key: &str, node: Option<usize>, is_shifted: bool) -> bool {
        match (key, node, direction(key)) {
            ("g", ..) if self.may_group() => self.toggle_group(),
            _ if !self.may_edit() => return false,
            ("n", ..) if self.mode == Mode::Selecting => {
                self.to_focus.set(Some(self.plan.cards.len()));
                self.add_variable();
            }
            ("d", Some(node), _) => duplicate(&self.store, &self.company_of(node)),
            ("a", Some(node), _) if matches!(self.mode, Mode::Linking(_)) => self.pick(node, false),
            ("a", Some(node), _) => self.enter(Mode::Linking(node)),
            ("f2", Some(node), _) => {
                self.store.select(Selection::Variables(vec![node]));
                self.rename();
            }
            ("delete" | "backspace", Some(node), _) => self.delete(node),
            (_, Some(node), Some(direction)) if !is_shifted => {
                // Keys can repeat faster than the canvas is drawn.
                let cards = cards(&self.store.document());
                self.store.edit(self.moved(&cards, &self.company_of(node), direction * NUDGE));
            }
            _ => return false,
        }
        true
    }

    fn look_by_key(&self, key: &str, node: Option<usize>, is_shifted: bool) -> bool {
        match (key, node, direction(key)) {
            ("enter" | " ", Some(node), _) => self.pick(node, is_shifted),
            ("+" | "=", ..) => self.zoom(1.25),
            ("-", ..) => self.zoom(0.8),
            ("0", ..) => self.fit(),
            ("/", ..) => self.set_finding.set(true),
            ("pagedown" | "pageup", ..) if !self.plan.cards.is_empty() => {
                let count = self.plan.cards.len();
                let from = node.unwrap_or(self.store.state().inspected);
                let next = (from + if key == "pagedown" { 1 } else { count - 1 }) % count;
                self.visit(next);
                if self.mode == Mode::Selecting {
                    self.pick(next, false);
                }
            }
            (_, _, Some(direction)) => {
                let centre = self.camera.centre + direction * (PAN_PIXELS / self.camera.zoom);
                self.hold_camera.set(Some(Camera { centre, ..self.camera }));
            }
            _ => return false,
        }
        true
    }

    fn toggle_group(&self) {
        let selected = self.selected();
        let document = self.store.document();
        if document.view.clusters.iter().any(|members| selected.iter().all(|node| members.contains(node)))
            && !selected.is_empty()
        {
            self.store.announce(&format!("Ungrouped {}.", self.plan.names(&selected)));
            self.store.edit(Action::Ungroup(selected));
            self.enter(Mode::Selecting);
        } else if selected.len() > 1 {
            self.group();
        } else {
            self.enter(Mode::Grouping);
        }
    }

    /// The selected arc if it ends here, and otherwise the variable.
    fn delete(&self, node: usize) {
        if !matches!(self.store.state().selection, Selection::Arc { child, .. } if child == node) {
            self.keep_focus();
            self.store.select(Selection::Variables(self.company_of(node)));
        }
        delete_selection(&self.store);
    }
}

fn direction(key: &str) -> Option<Point> {
    let (x, y) = match key {
        "arrowleft" => (-1.0, 0.0),
        "arrowright" => (1.0, 0.0),
        "arrowup" => (0.0, -1.0),
        "arrowdown" => (0.0, 1.0),
        _ => return None,
    };
    Some(Point { x, y })
}
