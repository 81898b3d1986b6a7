//! Chooses a start, and then sweeps and splits cells until neither is needed.

use super::mesh::Mesh;
use super::model::{Model, Scores};
use super::{diagnostics, energy, update};
use crate::inference::{Estimate, Failure, Job, Moment, Output};
use crate::wording::{number, rounded};

const MAX_SWEEPS: usize = 200;
/// Each round splits a cell into several, so a few reach any tolerance.
const MAX_ROUNDS: usize = 12;
/// A solve that has taken so many sweeps in all splits no more cells.
const MAX_SWEEPS_OF_ALL_ROUNDS: usize = 300;
/// Curves that change less than this in a sweep already show where the cells must be small, and which start is better.
const ROUGH_TOLERANCE: f64 = 1e-2;
/// The sweeps at each stage of an annealed start.
const SWEEPS_PER_STAGE: usize = 3;
/// An annealed start is taken if its free energy is higher by this much.
const CLEAR_GAIN: f64 = 0.05;

pub struct Solver<'a> {
    pub job: &'a Job,
    pub output: &'a Output,
    pub model: &'a Model,
    pub tolerance: f64,
}

/// Where sweeps on one mesh have led.
struct Ascent {
    /// The free energy after each sweep.
    history: Vec<f64>,
    /// The most that the last sweep changed a probability.
    change: f64,
    /// The entropy of each variable's process.
    entropies: Vec<f64>,
}

impl Ascent {
    fn free_energy(&self) -> f64 {
        self.history[self.history.len() - 1]
    }
}

impl Solver<'_> {
    /// The belief at `t` is the end of a solve on `[0, t]`, which starts from the solve at the last waypoint.
    ///
    /// The start decides which optimum is found, so it must not depend on the other times asked for.
    pub async fn filter(&self, moments: &[Moment], waypoints: u32) -> Result<(), Failure> {
        let horizon = self.model.scenario.horizon();
        let mut waypoints =
            (1..=waypoints).map(|index| horizon * f64::from(index) / f64::from(waypoints + 1)).peekable();
        let mut at_waypoint = Mesh::default();
        for (index, &moment) in moments.iter().enumerate() {
            while let Some(time) = waypoints.next_if(|&time| time < moment.time) {
                self.extend_from_better_start(&mut at_waypoint, Moment::at(time)).await?;
                self.solve(&mut at_waypoint, self.tolerance).await?;
            }
            let mut mesh = at_waypoint.clone();
            self.extend_from_better_start(&mut mesh, moment).await?;
            let free_energy = self.solve(&mut mesh, self.tolerance).await?;
            self.report(&mesh, index, moment, free_energy).await;
            self.job.reach(((index + 1) as f64 / moments.len() as f64).powi(2));
        }
        Ok(())
    }

    /// The free energy can be compared only on one mesh, so the mesh is found first and the sweeps then start afresh.
    pub async fn smooth(&self, moments: &[Moment], horizon: f64) -> Result<(), Failure> {
        let mut mesh = Mesh::default();
        let is_annealed = self.extend_from_better_start(&mut mesh, Moment::at(horizon)).await?;
        self.solve(&mut mesh, self.tolerance.max(ROUGH_TOLERANCE)).await?;
        self.job.reach(0.3);
        // Starting afresh could lose the better optimum that annealing has found.
        if !is_annealed {
            mesh.reset_to_guess(self.model);
        }
        if mesh.frozen_until == 0.0 {
            self.job.notes.borrow_mut().caution = None;
        }
        let free_energy = self.solve(&mut mesh, self.tolerance).await?;
        for (index, &moment) in moments.iter().enumerate() {
            self.report(&mesh, index, moment, free_energy).await;
        }
        Ok(())
    }

    /// Extends a mesh to a moment, or replaces it by an annealed one if that is clearly better, which it returns.
    ///
    /// Where a jump waits for a parent, the first guess, in which nothing moves, is often a poor optimum already.
    async fn extend_from_better_start(&self, mesh: &mut Mesh, moment: Moment) -> Result<bool, Failure> {
        mesh.extend_to(self.job, self.model, moment).await?;
        if self.model.annealing.is_empty() || moment.time == 0.0 {
            return Ok(false);
        }
        let Ok((annealed, free_energy)) = self.anneal(moment).await else { return Ok(false) };
        let to_beat = self.ascend(mesh, ROUGH_TOLERANCE).await.map_or(f64::NEG_INFINITY, |own| own.free_energy());
        let is_better = free_energy > to_beat + CLEAR_GAIN;
        if is_better {
            *mesh = annealed;
        }
        Ok(is_better)
    }

    /// Starts with variables that ignore their parents, and brings the true rates in by stages.
    async fn anneal(&self, moment: Moment) -> Result<(Mesh, f64), Failure> {
        let Self { job, model, .. } = *self;
        let mut mesh = Mesh::default();
        mesh.extend_to(job, model, moment).await?;
        for scores in &model.annealing {
            for _ in 0..SWEEPS_PER_STAGE {
                self.sweep(&mut mesh, scores).await?;
            }
            let splits = mesh.splits(job, model, self.tolerance.max(ROUGH_TOLERANCE)).await;
            if let Some(parts) = splits.filter(|parts| mesh.has_room_for(model, parts)) {
                mesh.split(job, &parts).await;
            }
        }
        let free_energy = self.ascend(&mut mesh, ROUGH_TOLERANCE).await?.free_energy();
        Ok((mesh, free_energy))
    }

    /// Sweeps and splits cells until neither is needed, and warns of any doubt. Returns the free energy.
    async fn solve(&self, mesh: &mut Mesh, settled: f64) -> Result<f64, Failure> {
        let Self { job, model, .. } = *self;
        let mut round = 1;
        let mut sweeps = 0;
        let (ascent, is_too_coarse) = loop {
            let ascent = self.ascend(mesh, settled).await?;
            sweeps += ascent.history.len();
            let Some(parts) = mesh.splits(job, model, self.tolerance).await else { break (ascent, false) };
            // An optimum that squeezes a jump into an instant asks for ever smaller cells, and ever more sweeps.
            if round == MAX_ROUNDS || sweeps > MAX_SWEEPS_OF_ALL_ROUNDS || !mesh.has_room_for(model, &parts) {
                mesh.frozen_until = mesh.end();
                break (ascent, true);
            }
            mesh.split(job, &parts).await;
            round += 1;
        };
        let doubt = if let Some(doubt) = diagnostics::of_zeros(job, model, mesh).await {
            Some(doubt)
        } else if ascent.change > settled {
            let change = rounded(ascent.change, 2);
            Some(format!("has not settled: after {MAX_SWEEPS} sweeps a probability still moves by {change}"))
        } else if is_too_coarse {
            Some(format!(
                "cannot cut time finely enough for a tolerance of {}, so its free energy is only roughly a bound",
                number(self.tolerance)
            ))
        } else {
            diagnostics::of_free_energy(job, model, mesh, &ascent.entropies).await
        };
        if let Some(doubt) = doubt {
            job.warn(format!("mean field {doubt} (solving up to t = {})", rounded(mesh.end(), 6)));
        }
        let free_energy = ascent.free_energy();
        job.notes.borrow_mut().free_energy = ascent.history;
        Ok(free_energy)
    }

    /// Sweeps until no probability changes by more than `settled`.
    async fn ascend(&self, mesh: &mut Mesh, settled: f64) -> Result<Ascent, Failure> {
        let scores = &self.model.scores;
        let mut history = Vec::new();
        loop {
            let (entropies, change) = self.sweep(mesh, scores).await?;
            history.push(entropies.iter().sum::<f64>() + energy::total(self.job, self.model, scores, mesh).await);
            // The first sweep is compared with a guess, or with other cells, which proves nothing.
            if (change <= settled && history.len() > 1) || history.len() == MAX_SWEEPS {
                return Ok(Ascent { history, change, entropies });
            }
        }
    }

    /// Updates each variable once. Returns their entropies, and the most that a probability changed.
    async fn sweep(&self, mesh: &mut Mesh, scores: &Scores) -> Result<(Vec<f64>, f64), Failure> {
        let mut entropies = Vec::new();
        let mut change = 0.0_f64;
        for variable in 0..self.model.scenario.variables().len() {
            let update = update::update(self.job, self.model, scores, mesh, variable).await?;
            entropies.push(update.entropy);
            change = change.max(update.change);
        }
        Ok((entropies, change))
    }

    async fn report(&self, mesh: &Mesh, index: usize, moment: Moment, log_likelihood: f64) {
        let marginals = mesh.read(self.job, self.model, moment).await;
        self.output.report(index, Estimate::new(marginals, log_likelihood));
    }
}
