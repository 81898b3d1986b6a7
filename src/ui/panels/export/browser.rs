//! What the browser does with an export. It may forbid any of it.

use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, HtmlDocument, HtmlImageElement, HtmlTextAreaElement};

use crate::figures::svg::{HEIGHT, WIDTH};
use crate::web::dom::window;

/// Makes a slide 3840 by 2160 pixels.
const PNG_SCALE: f64 = 3.0;

pub fn image_address(svg: &str) -> String {
    format!("data:image/svg+xml,{}", String::from(js_sys::encode_uri_component(svg)))
}

/// A figure that is on show, drawn again at a high resolution.
pub fn png(figure: &HtmlImageElement) -> Result<Vec<u8>, JsValue> {
    if !figure.complete() {
        return Err(JsValue::NULL);
    }
    let document = figure.owner_document().ok_or(JsValue::NULL)?;
    let canvas: HtmlCanvasElement = document.create_element("canvas")?.unchecked_into();
    let width = WIDTH * PNG_SCALE;
    let height = HEIGHT * PNG_SCALE;
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(figure, 0.0, 0.0, width, height)?;
    let address = canvas.to_data_url()?;
    let (_, base64) = address.split_once(',').ok_or(JsValue::NULL)?;
    Ok(window().atob(base64)?.chars().map(|byte| byte as u8).collect())
}

/// Leaves the text selected in `area`, and returns whether it was copied too.
///
/// The newer clipboard interface is closed to frames from other sites, where this one works.
pub fn copy(area: &HtmlTextAreaElement) -> bool {
    _ = area.focus();
    area.select();
    area.set_scroll_top(0);
    let document = area.owner_document().map(JsCast::unchecked_into::<HtmlDocument>);
    document.is_some_and(|document| document.exec_command("copy") == Ok(true))
}

/// A sandboxed frame drops a download without a word, and cannot be told from a frame that allows it.
pub fn may_drop_downloads() -> bool {
    window().parent().ok().flatten().is_some_and(|parent| parent != window())
}
