//! The scenario format, as `docs/format.md` describes it.

mod read;
mod syntax;
mod tables;
mod view;
mod wire;
mod write;

pub use read::read_document;
pub use write::{write_document, write_piece};

const FORMAT: &str = "ctbn-scenario";
const VERSION: u32 = 1;
