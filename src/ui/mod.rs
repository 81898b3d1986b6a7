//! The page, as Yew components. Each folder uses only those declared before it.

mod hooks;
mod widgets;
mod panels;
mod shell;

pub use shell::Playground;
