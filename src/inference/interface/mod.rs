//! What a method is asked, what it gives back, and how it is paused.

pub mod cost;
pub mod estimate;
pub mod failure;
pub mod job;
pub mod layout;
pub mod method;
pub mod request;
pub mod run;
pub mod settings;
pub mod underflow;
pub mod warm_start;
