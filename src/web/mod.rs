//! The browser's side of computing and keeping work: workers, storage and files.

mod connection;
pub mod files;
mod protocol;
mod solver;
pub mod storage;
mod trace;
pub mod worker;

pub use connection::Program;
pub use protocol::Status;
pub use solver::{Answer, Solver};
pub use trace::{Question, Trace};
