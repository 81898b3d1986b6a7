//! Two fingers zoom and pan, keeping under them what they first touched.

use yew::prelude::*;

use super::viewport::Viewport;
use crate::figures::camera::Camera;
use crate::formats::Point;
use crate::ui::hooks::drag;

#[derive(Default)]
pub struct Pinch {
    fingers: Vec<(i32, Point)>,
    /// The camera and the fingers' places when the second came down.
    start: Option<(Camera, Point, Point)>,
}

impl Pinch {
    /// This holds until a first finger comes down again.
    pub fn has_begun(&self) -> bool {
        self.start.is_some()
    }

    pub fn is_pressed(&self) -> bool {
        !self.fingers.is_empty()
    }
}

impl Viewport {
    pub(super) fn finger_down(&self, press: &PointerEvent) {
        let mut pinch = self.pinch.borrow_mut();
        if press.is_primary() {
            *pinch = Pinch::default();
        }
        pinch.fingers.push((press.pointer_id(), drag::position(press)));
        if let [(_, first), (_, second)] = pinch.fingers[..] {
            pinch.start = Some((self.camera, first, second));
        }
    }

    pub fn finger_moved(&self, event: PointerEvent) {
        let mut pinch = self.pinch.borrow_mut();
        let Some(finger) = pinch.fingers.iter_mut().find(|(id, _)| *id == event.pointer_id()) else { return };
        finger.1 = drag::position(&event);
        let (Some((camera, a, b)), &[(_, first), (_, second)]) = (pinch.start, &pinch.fingers[..]) else { return };
        drop(pinch);
        let mut viewport = Self { camera, ..self.clone() };
        let anchor = viewport.point_under(a.towards(b, 0.5));
        viewport.camera = viewport.zoomed(first.distance_to(second) / a.distance_to(b).max(1.0), anchor);
        let centre = viewport.camera.centre + anchor - viewport.point_under(first.towards(second, 0.5));
        self.hold_camera.set(Some(Camera { centre, ..viewport.camera }));
    }

    pub fn finger_up(&self, event: PointerEvent) {
        self.pinch.borrow_mut().fingers.retain(|(id, _)| *id != event.pointer_id());
    }
}
