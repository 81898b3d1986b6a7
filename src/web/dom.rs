//! Small helpers around the window and its elements.

use wasm_bindgen::JsCast;
use web_sys::{Element, FocusOptions, HtmlElement, Url};

pub fn window() -> web_sys::Window {
    web_sys::window().expect("the page runs in a window")
}

/// Moves the focus to an HTML or SVG element without scrolling the page.
pub fn focus(element: &Element) {
    let options = FocusOptions::new();
    options.set_prevent_scroll(true);
    _ = element.unchecked_ref::<HtmlElement>().focus_with_options(&options);
}

/// An address as it reads from `base`, or else from the page.
pub fn absolute(address: &str, base: Option<&str>) -> Option<String> {
    let page = window().document()?.base_uri().ok()??;
    Some(Url::new_with_base(address, base.unwrap_or(&page)).ok()?.href())
}

pub fn prefers_reduced_motion() -> bool {
    matches_media("(prefers-reduced-motion: reduce)")
}

pub fn matches_media(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|query| query.matches())
}
