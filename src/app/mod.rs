//! The page's state, what it asks of the workers and what has come back. Nothing here needs a browser.

pub mod api_result;
pub mod call;
pub mod computation;
pub mod data;
pub mod divergences;
pub mod incoming;
pub mod messages;
pub mod parameter_sweep;
pub mod planning;
pub mod readings;
pub mod request;
pub mod response;
pub mod results;
pub mod scene;
pub mod scrub;
pub mod shared;
pub mod state;
pub mod sweeps;
#[cfg(test)]
mod tests;
