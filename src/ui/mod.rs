//! The page, as Yew components: a folder to a panel.

mod analysis;
mod app;
mod autosave;
mod drag;
mod geometry;
mod header;
mod inspector;
mod network;
mod outcomes;
mod palette;
mod shared;
mod shortcuts;
mod size;
mod store;
mod timeline;
mod transport;
mod widgets;

use wasm_bindgen::prelude::*;

use crate::web::Program;

/// Draws the playground inside `root`. Its workers run the same compiled `module`, through the script text `glue`.
#[wasm_bindgen]
pub fn mount(root: web_sys::Element, module: JsValue, glue: &str) -> Result<(), JsValue> {
    console_error_panic_hook::set_once();
    let props = app::AppProps { program: Program::new(module, glue)? };
    yew::Renderer::<app::App>::with_root_and_props(root, props).render();
    Ok(())
}

fn window() -> web_sys::Window {
    web_sys::window().expect("the page runs in a window")
}
