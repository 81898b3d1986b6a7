//! Mean field (Cohn, El-Hay, Friedman and Kupferman, 2009): the posterior as independent processes, one a variable.
//!
//! A sweep makes each process in turn the best it can be given the others. Time is cut into cells, within which a
//! process has constant rates, and cells are split wherever that is too coarse.

mod diagnostics;
mod exponential;
mod energy;
mod mesh;
mod model;
mod solver;
mod support;
mod update;

use model::Model;
use solver::Solver;

use super::cross_check;
use crate::inference::interface::method::Sweep;
use crate::inference::{Failure, Job, Method, Request, Run, Setting, Task};

pub const METHOD: Method = Method {
    name: "mean-field",
    label: "mean field",
    title: "Mean field",
    summary: "Fits each variable its own independent process. Of several explanations it picks one, and overrates it.",
    settings: &[TOLERANCE, WAYPOINTS],
    gauges: &[],
    takes_clusters: false,
    smooths: true,
    filters_each_moment_apart: true,
    sweep: Some(Sweep {
        setting: TOLERANCE.name,
        values: &[1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 1e-4, 1e-5],
        // For a single time, waypoints would only add work.
        fixed: &[(WAYPOINTS.name, 0.0)],
    }),
};

const TOLERANCE: Setting = Setting::tolerance(1e-3, "Sweeps stop once no probability changes by more than this.");

const WAYPOINTS: Setting = Setting {
    name: "waypoints",
    label: "waypoints",
    help: "Filtering solves at this many even times and starts from the latest. With 0, each time starts afresh.",
    default: Some(15.0),
    range: 0.0..=1000.0,
    whole: true,
};

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = mesh::check_cost(&request)?;
    let own = request.clone();
    let run = Job::start(operations, async move |job, output| {
        let model = Model::new(job, &own.scenario).await;
        let solver = Solver { job, output, model: &model, tolerance: TOLERANCE.required(&own.settings) };
        match own.task {
            Task::Filter => solver.filter(&own.moments, WAYPOINTS.required(&own.settings) as u32).await,
            Task::Smooth => solver.smooth(&own.moments, own.last_time()).await,
        }
    });
    Ok(cross_check::against_exact(run, &request, diagnostics::verdict))
}
