//! What ties components to the page's state, the workers and the browser's events.

pub mod animation;
pub mod autosave;
pub mod clipboard;
pub mod drag;
pub mod engine;
pub mod frame;
pub mod host;
pub mod pacing;
pub mod recovery;
pub mod scene;
pub mod shortcuts;
pub mod size;
pub mod store;
pub mod theme;
pub mod throttle;
pub mod workers;
