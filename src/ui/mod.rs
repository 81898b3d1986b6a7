//! The page, as Yew components: a folder to a panel.

mod analysis;
mod app;
mod autosave;
mod drag;
mod evidence_table;
mod export;
mod geometry;
mod header;
mod import;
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
    std::panic::set_hook(Box::new(report_crash));
    let props = app::AppProps { program: Program::new(module, glue)? };
    yew::Renderer::<app::App>::with_root_and_props(root, props).render();
    Ok(())
}

/// After a panic no control works, and the page must not look as if it did.
fn report_crash(panic: &std::panic::PanicHookInfo) {
    console_error_panic_hook::hook(panic);
    if let Some(page) = find(".playground") {
        page.set_class_name("loading");
        page.set_text_content(Some("The playground has hit a fault of its own. Reload to go on from the autosave."));
    }
}

fn find(selector: &str) -> Option<web_sys::Element> {
    window().document()?.query_selector(selector).ok()?
}

fn window() -> web_sys::Window {
    web_sys::window().expect("the page runs in a window")
}
