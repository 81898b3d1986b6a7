use gloo_events::EventListener;
use wasm_bindgen::prelude::*;
use web_sys::{Element, ResizeObserver};
use yew::prelude::*;

use super::window;

/// An element's inner size in CSS pixels, and the device pixels in each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub pixel_ratio: f64,
}

/// Zero until the element has been laid out.
#[hook]
pub fn use_size(element: &NodeRef) -> Size {
    let size = use_state_eq(Size::default);
    let setter = size.setter();
    use_effect_with(element.clone(), move |element| {
        let element: Element = element.cast().expect("the element is always rendered");
        let measured = element.clone();
        let measure = move || {
            let (width, height) = (measured.client_width().into(), measured.client_height().into());
            setter.set(Size { width, height, pixel_ratio: window().device_pixel_ratio() });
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
