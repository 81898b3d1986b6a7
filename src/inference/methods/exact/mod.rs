//! Exact filtering and smoothing: uniformization on the joint belief.

mod accuracy;
mod bridge;
pub mod filtering;
mod pieces;
mod smoothing;
#[cfg(test)]
mod tests;

use crate::inference::{Failure, Method, Request, Run, Setting, Task};

pub const METHOD: Method = Method {
    name: "exact",
    label: "exact",
    title: "Exact",
    summary: "Keeps a probability for every joint state, so its cost doubles with each binary variable.",
    settings: &[TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    smooths: true,
    filters_each_moment_apart: false,
    sweep: None,
};

const TOLERANCE: Setting = Setting::tolerance(1e-10, "The most probability that cutting off the series may lose.");

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    match request.task {
        Task::Filter => filtering::start(request),
        Task::Smooth => smoothing::start(request),
    }
}
