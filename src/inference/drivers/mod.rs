//! The loops that several filters share, whatever form their belief takes.

pub mod forward;
pub mod rkf;
pub mod uniformization;
