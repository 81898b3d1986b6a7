//! The page, as Yew components: a folder to a panel.

mod analysis;
mod announcer;
mod app;
mod asking;
mod autosave;
mod drag;
mod embedded;
mod engine;
mod errors;
mod evidence_table;
mod export;
mod frame;
mod geometry;
mod haste;
mod header;
mod hood;
mod import;
mod inspector;
mod later;
mod lessons;
mod mount;
mod network;
mod outcomes;
mod palette;
mod prose;
mod questions;
mod share;
mod shared;
mod shortcuts;
mod size;
mod state;
mod store;
mod theme;
mod timeline;
mod transport;
mod widgets;

pub use mount::Playground;

fn window() -> web_sys::Window {
    web_sys::window().expect("the page runs in a window")
}
