//! The scenario format, as `docs/format.md` describes it.

mod evidence;
mod formulas;
mod read;
mod syntax;
mod tables;
mod view;
mod wire;
mod write;

pub use read::read_document;
pub use write::{write_document, write_piece};

const FORMAT: &str = "ctbn-scenario";
/// The latest. A scenario that needs nothing of it is written as version 1, which pages already deployed can open.
const VERSION: u32 = 2;
