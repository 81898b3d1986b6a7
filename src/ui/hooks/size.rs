use gloo_events::EventListener;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, ResizeObserver};
use yew::prelude::*;

use crate::figures::geometry::Size;
use crate::web::dom::window;

const PROJECTOR_PEN: f64 = 1.6;

/// How much the playground around `element` is enlarged, by a slide or by projector mode.
pub fn scale_of(element: &Element) -> f64 {
    let Ok(Some(root)) = element.closest(".ctbn") else { return 1.0 };
    let scale = root.get_bounding_client_rect().width() / f64::from(root.unchecked_ref::<HtmlElement>().offset_width());
    // The width in the layout is a whole number, and a hidden playground has none.
    if scale > 0.01 && scale.is_finite() { (100.0 * scale).round() / 100.0 } else { 1.0 }
}

/// An element's size, which is zero until it has been laid out.
#[hook]
pub fn use_size(element: &NodeRef) -> Size {
    let size = use_state_eq(Size::default);
    let setter = size.setter();
    use_effect_with(element.clone(), move |element| {
        let element: Element = element.cast().expect("the element is always rendered");
        let measured = element.clone();
        let measure = move || {
            let width = measured.client_width().into();
            let height = measured.client_height().into();
            let pen = if measured.matches(".projector *") == Ok(true) { PROJECTOR_PEN } else { 1.0 };
            setter.set(Size { width, height, pixel_ratio: window().device_pixel_ratio() * scale_of(&measured), pen });
        };
        measure();
        let on_resize = Closure::<dyn Fn()>::new(measure.clone());
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).expect_throw("ResizeObserver");
        observer.observe(&element);
        // Zooming changes the pixel ratio, perhaps without resizing the element.
        let on_zoom = EventListener::new(&window(), "resize", move |_| measure());
        move || {
            observer.disconnect();
            drop((on_resize, on_zoom));
        }
    });
    *size
}
