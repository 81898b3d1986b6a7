//! The loops that several methods share, whatever form their belief takes.

pub mod forward;
pub mod reuse;
pub mod rkf;
pub mod uniformization;
