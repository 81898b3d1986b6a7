//! The parts of the page, a folder to each.

pub mod analysis;
pub mod ask;
pub mod data;
pub mod evidence_table;
pub mod export;
pub mod header;
pub mod hood;
pub mod import;
pub mod inspector;
pub mod lessons;
pub mod methods_tab;
pub mod network;
pub mod parameters;
pub mod share;
pub mod state_diagram;
pub mod timeline;
pub mod toolbar;
