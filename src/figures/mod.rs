//! The maths of drawing, and the figures that are exported as SVG. Nothing here needs a browser.

pub mod arcs;
pub mod camera;
pub mod cards;
pub mod content;
pub mod geometry;
pub mod heat_strip;
pub mod histogram;
pub mod hulls;
pub mod lane;
pub mod legend;
pub mod network;
pub mod palette;
pub mod plots;
pub mod scale;
pub mod shape;
pub mod state_diagram;
pub mod svg;
pub mod sweep;
pub mod text;
