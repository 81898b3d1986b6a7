//! Exact filtering and smoothing: uniformization on the joint belief.

mod bridge;
mod filtering;
mod smoothing;

use crate::inference::interface::job::Job;
use crate::inference::joint::cost;
use crate::inference::{Failure, Method, Request, Run, Setting};

pub const METHOD: Method = Method {
    name: "exact",
    label: "exact",
    summary: "Keeps a probability for every joint state, so its cost doubles with each binary variable.",
    settings: &[TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    filters_each_moment_apart: false,
    sweep: None,
    filter: start,
    smooth: Some(smoothing::start),
};

const TOLERANCE: Setting = Setting::tolerance(1e-10, "The most probability that cutting off the series may lose.");

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    Ok(Job::resumable(cost::check_cost(&request)?, async move |job| filtering::filter(job, &request).await))
}
