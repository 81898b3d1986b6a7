//! The wasm module for the page, the element, the JavaScript API and their workers. `www/js` calls it.

pub use ctbn_playground::{Call, Playground, Server, set_up};

fn main() {}
