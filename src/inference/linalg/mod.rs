//! Vectors, tables over variables, and products with a joint matrix that is never stored.

pub mod chunked;
pub mod divergence;
pub mod factor;
pub mod kernel;
pub mod walk;
pub mod wide;
