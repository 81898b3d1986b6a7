//! The list of methods. One added here appears in the page and on the command line.

use super::{Method, clustering, exact, factored, mean_field, sampling, sparse};

pub const METHODS: &[&Method] = &[
    &exact::METHOD,
    &factored::uniformization::METHOD,
    &factored::rkf::METHOD,
    &sparse::METHOD,
    &mean_field::METHOD,
    &exact::rkf::METHOD,
    &sampling::METHOD,
    &clustering::overlapping::METHOD,
];

/// The method that errors are measured against.
pub const REFERENCE: &Method = &exact::METHOD;
