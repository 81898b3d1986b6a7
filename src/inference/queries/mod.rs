//! What a course asks beyond the marginals, answered exactly. `docs/sampling.md` has the formulas.
//!
//! Each question is a [`Method`] that draws no curves, so the page can run it in a worker like any other.

pub mod attempts;
pub mod bounds;
pub mod expected;
pub mod joint_belief;
mod legs;
pub mod long_run;
pub mod pair;

use super::{Failure, Method, Request, Run};

const fn question(name: &'static str, start: fn(Request) -> Result<Box<dyn Run>, Failure>) -> Method {
    Method {
        name,
        label: name,
        summary: "",
        settings: &[],
        gauges: &[],
        takes_clusters: false,
        filters_each_moment_apart: false,
        sweep: None,
        filter: start,
        smooth: Some(start),
    }
}

/// The exact method's refusal, without its advice to use another method.
fn too_large(failure: Failure) -> Failure {
    match failure.to_string().split_once("; factored") {
        Some((cause, _)) => Failure::untyped(failure.kind, format!("{cause}; use a smaller network")),
        None => failure,
    }
}
