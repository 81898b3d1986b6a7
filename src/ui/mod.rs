//! The page, as Yew components. Each folder uses only those before it: hooks, widgets, panels, shell.

mod hooks;
mod panels;
mod shell;
mod widgets;

pub use shell::Playground;
