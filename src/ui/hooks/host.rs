//! The page or the element that a playground is mounted in.

use js_sys::Promise;
use wasm_bindgen::prelude::*;
use web_sys::Element;

#[wasm_bindgen]
extern "C" {
    /// What the script that mounts a playground does for it.
    pub type Surroundings;

    /// Where the full playground is served.
    #[wasm_bindgen(method, getter)]
    pub fn address(this: &Surroundings) -> String;

    /// The text of the one-file page, with a link's fragment built in. Only a whole page has this.
    #[wasm_bindgen(method, js_name = oneFile)]
    pub fn one_file(this: &Surroundings, fragment: &str) -> Promise;

    /// Tells the course page of an event. A frame passes on only `solved` and `error`.
    #[wasm_bindgen(method)]
    pub fn notify(this: &Surroundings, event: &str, detail: &JsValue);
}

/// Where a playground lives.
pub struct Host {
    pub root: Element,
    pub surroundings: Surroundings,
    /// Whether it shares its document with other content, whose keys and scrolling it must leave alone.
    pub is_element: bool,
    /// Whether it is the one lesson of a SCORM package.
    pub is_scorm: bool,
}
