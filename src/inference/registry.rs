//! The list of methods. One added here appears in the page and on the command line.

use super::Method;
use super::methods::{
    exact, exact_rkf, factored_rkf, factored_uniformization, mean_field, overlapping_clusters, sampling, sparse,
};
use super::outline::Outlines;
use super::queries::{attempts, bounds, expected, joint_belief, long_run, pair};

const WHOLE: &[&Method] = &[
    &exact::METHOD,
    &factored_uniformization::METHOD,
    &factored_rkf::METHOD,
    &sparse::METHOD,
    &mean_field::METHOD,
    &exact_rkf::METHOD,
    &sampling::METHOD,
    &overlapping_clusters::METHOD,
];

/// What the page runs in its workers like a method, though it draws no curves.
const ANALYSES: &[&Method] = &[
    &bounds::METHOD,
    &expected::METHOD,
    &pair::METHOD,
    &long_run::METHOD,
    &joint_belief::ANALYSIS,
    &attempts::OF_EXACT,
    &attempts::OF_FACTORED,
];

static OUTLINES: Outlines<{ WHOLE.len() }> = Outlines::of(WHOLE);

pub const METHODS: &[&Method] = &OUTLINES.listed();

/// Those that the page draws unless it is told otherwise: exact and the paper's method.
pub const USUAL: &[&Method] = &[METHODS[0], METHODS[1]];

/// The code that a first visit to the page downloads: the usual methods, for filtering alone.
pub(super) const AT_HAND: &[Method] = &[Method { smooth: None, ..*WHOLE[0] }, Method { smooth: None, ..*WHOLE[1] }];

/// The method that errors are measured against.
pub const REFERENCE: &Method = METHODS[0];

/// A method or an analysis, with its code.
pub fn whole_method_named(name: &str) -> Option<&'static Method> {
    WHOLE.iter().chain(ANALYSES).copied().find(|method| method.name == name)
}
