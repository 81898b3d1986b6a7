//! Mounts a playground, and puts its panels together.

mod address;
mod app;
mod autosave;
mod embedded;
mod lazy_views;
mod mount;

pub use mount::Playground;
