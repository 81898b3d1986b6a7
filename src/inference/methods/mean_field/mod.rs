//! Mean field (Cohn, El-Hay, Friedman and Kupferman, 2009): the posterior as independent processes, one a variable.
//!
//! An iteration makes each process in turn the best it can be given the others. Time is cut into cells, within which a
//! process has constant rates, and cells are split wherever that is too coarse.

mod exponential;
mod energy;
mod mesh;
mod model;
mod support;
mod update;

use mesh::Mesh;
use model::Model;

use crate::inference::interface::method::Sweep;
use crate::inference::{Estimate, Failure, Job, Method, Moment, Output, Request, Run, Setting, Task};
use crate::model::wording::{number, rounded};

pub const METHOD: Method = Method {
    name: "mean-field",
    label: "mean field",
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

const MAX_ITERATIONS: usize = 200;
/// Each round splits a cell into several, so a few reach any tolerance.
const MAX_ROUNDS: usize = 12;
/// Curves that change less than this in an iteration already show where the cells must be small.
const ROUGH_TOLERANCE: f64 = 1e-2;

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = mesh::check_cost(&request)?;
    Ok(Job::start(operations, async move |job, output| {
        let model = Model::new(job, &request.scenario).await;
        let mesh = Mesh::default();
        let tolerance = TOLERANCE.required(&request.settings);
        let mut solver = Solver { job, output, model: &model, mesh, tolerance };
        match request.task {
            Task::Filter => solver.filter(&request.moments, WAYPOINTS.required(&request.settings) as u32).await,
            Task::Smooth => solver.smooth(&request.moments, request.last_time()).await,
        }
    }))
}

struct Solver<'a> {
    job: &'a Job,
    output: &'a Output,
    model: &'a Model,
    mesh: Mesh,
    tolerance: f64,
}

impl Solver<'_> {
    /// The belief at `t` is the end of a solve on `[0, t]`, which starts from the solve at the last waypoint.
    ///
    /// The start decides which optimum is found, so it must not depend on the other times asked for.
    async fn filter(&mut self, moments: &[Moment], waypoints: u32) -> Result<(), Failure> {
        let horizon = self.model.scenario.horizon();
        let mut waypoints =
            (1..=waypoints).map(|index| horizon * f64::from(index) / f64::from(waypoints + 1)).peekable();
        for (index, &moment) in moments.iter().enumerate() {
            while let Some(time) = waypoints.next_if(|&time| time < moment.time) {
                self.mesh.extend_to(self.job, self.model, Moment::at(time)).await?;
                self.solve(self.tolerance).await?;
            }
            let at_waypoint = self.mesh.clone();
            self.mesh.extend_to(self.job, self.model, moment).await?;
            let free_energy = self.solve(self.tolerance).await?;
            self.report(index, moment, free_energy).await;
            self.mesh = at_waypoint;
            self.job.reach(((index + 1) as f64 / moments.len() as f64).powi(2));
        }
        Ok(())
    }

    /// The free energy can be compared only on one mesh, so the mesh is found first and the iterations then start afresh.
    async fn smooth(&mut self, moments: &[Moment], horizon: f64) -> Result<(), Failure> {
        self.mesh.extend_to(self.job, self.model, Moment::at(horizon)).await?;
        self.solve(self.tolerance.max(ROUGH_TOLERANCE)).await?;
        self.job.reach(0.3);
        self.mesh.reset_to_guess(self.model);
        self.job.notes.borrow_mut().caution = None;
        let free_energy = self.solve(self.tolerance).await?;
        for (index, &moment) in moments.iter().enumerate() {
            self.report(index, moment, free_energy).await;
        }
        Ok(())
    }

    /// Iterates and splits cells until neither is needed. Returns the free energy.
    async fn solve(&mut self, settled: f64) -> Result<f64, Failure> {
        let mut round = 1;
        let (free_energy, change, splits) = loop {
            let (free_energy, change) = self.iterate_until(settled).await?;
            let splits = self.mesh.splits(self.job, self.model, self.tolerance).await;
            match splits {
                Some(parts) if round < MAX_ROUNDS && self.mesh.has_room_for(self.model, &parts) => {
                    self.mesh.split(self.job, &parts).await;
                }
                _ => break (free_energy, change, splits),
            }
            round += 1;
        };
        if change > settled {
            let change = rounded(change, 2);
            self.caution(format!(
                "has not settled: after {MAX_ITERATIONS} sweeps a probability still moves by {change}"
            ));
        } else if splits.is_some() {
            self.caution(format!("cannot cut time finely enough for a tolerance of {}", number(self.tolerance)));
        } else if let Some(count) = energy::forbidden(self.job, self.model, &self.mesh).await.filter(|&n| n > 0.01) {
            self.caution(format!(
                "relies on jumps or starting states that the network forbids ({} on average), since independent \
                 processes cannot wait for one another",
                rounded(count, 2)
            ));
        }
        Ok(free_energy)
    }

    /// Returns the free energy, and the most that the last iteration changed a probability.
    async fn iterate_until(&mut self, settled: f64) -> Result<(f64, f64), Failure> {
        let Self { job, model, mesh, .. } = self;
        let mut history = Vec::new();
        loop {
            let mut entropy = 0.0;
            let mut change = 0.0_f64;
            for variable in 0..model.scenario.variables().len() {
                let update = update::update(job, model, mesh, variable).await?;
                entropy += update.entropy;
                change = change.max(update.change);
            }
            let free_energy = entropy + energy::total(job, model, &model.scores, mesh).await;
            history.push(free_energy);
            // The first iteration is compared with a guess, or with other cells, which proves nothing.
            if (change <= settled && history.len() > 1) || history.len() == MAX_ITERATIONS {
                job.notes.borrow_mut().free_energy = history;
                return Ok((free_energy, change));
            }
        }
    }

    /// Notes why the result should be read with care, unless an earlier reason was noted.
    fn caution(&self, what: String) {
        let end = rounded(self.mesh.end(), 6);
        self.job
            .notes
            .borrow_mut()
            .caution
            .get_or_insert_with(|| format!("mean field {what} (solving up to t = {end})"));
    }

    async fn report(&self, index: usize, moment: Moment, log_likelihood: f64) {
        let marginals = self.mesh.read(self.job, self.model, moment).await;
        self.output.report(index, Estimate::new(marginals, log_likelihood));
    }
}
