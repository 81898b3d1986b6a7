//! What a method is asked, what it gives back, and how it is paused.

pub mod cost;
pub mod failure;
pub mod job;
pub mod method;
pub mod run;
pub mod settings;
pub mod sweep;
pub mod warm_start;
