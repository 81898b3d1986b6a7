//! The browser's side of computing and keeping work: workers, the JavaScript API, storage and files.

pub mod autosaves;
mod call;
mod client;
pub mod dom;
pub mod files;
pub mod lazy;
mod lazy_inference;
pub mod message;
mod pool;
pub mod scorm;
mod serving;
mod server;
pub mod storage;

pub use call::Call;
pub use client::WorkerClient;
pub use pool::set_up;
pub use server::Server;

#[wasm_bindgen::prelude::wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    pub fn log_error(message: &str);
}

/// Otherwise a panic would show only as "unreachable". A playground on the same thread has set a hook of its own.
fn report_panics() {
    if web_sys::window().is_none() {
        std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
    }
}
