//! The browser's side of computing and keeping work: workers, the JavaScript API, storage and files.

mod call;
pub mod files;
pub mod later;
mod packet;
mod pool;
mod protocol;
mod server;
mod solver;
pub mod storage;
mod trace;

pub use call::Call;
pub use pool::set_up;
pub use protocol::Status;
pub use server::Server;
pub use solver::{Answer, Solver};
pub use trace::{Question, Trace};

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
