//! The wasm module for both the page and its workers. `www/boot.js` calls `mount`, and `www/worker.js` calls `serve`.

pub use ctbn_playground::{mount, serve};

fn main() {}
