//! Where things go that float over the page, however the playground is scaled or embedded.

use web_sys::Element;

use crate::ui::hooks::host::Host;
use crate::ui::hooks::size::scale_of;
use crate::web::dom::window;

const MARGIN: f64 = 8.0;

/// The style that puts a tip with `position: fixed` under `anchor`, where no scrolling panel can clip it.
pub fn place_below(anchor: &Element, most_width: f64) -> Option<String> {
    let bounds = anchor.get_bounding_client_rect();
    let scale = scale_of(anchor);
    // In these the stylesheet fixes things to the playground, and not to the window.
    let frame = anchor.closest(".ctbn:is(.element, .projector)").ok()?.map(|frame| frame.get_bounding_client_rect());
    let (left, top, width) = match frame {
        Some(frame) => (frame.left(), frame.top(), frame.width()),
        None => (0.0, 0.0, window().inner_width().ok()?.as_f64()?),
    };
    let x = ((bounds.left() - left) / scale).min(width / scale - most_width - MARGIN).max(MARGIN);
    Some(format!("left:{x}px;top:{}px;max-width:{most_width}px", (bounds.bottom() - top) / scale + 6.0))
}

/// The playground's own pixels from the foot of `anchor` to the foot of its element or window.
pub(super) fn room_below(anchor: &Element, host: &Host) -> f64 {
    let window_foot = window().inner_height().ok().and_then(|height| height.as_f64()).filter(|_| !host.is_element);
    let foot = window_foot.unwrap_or_else(|| host.root.get_bounding_client_rect().bottom());
    (foot - anchor.get_bounding_client_rect().bottom()) / scale_of(&host.root) - 2.0 * MARGIN
}
