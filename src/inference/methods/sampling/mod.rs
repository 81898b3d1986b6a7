//! Exact trajectories, and importance sampling with resampling (after Fan, Xu and Shelton, 2010).

mod jump_queue;
mod proposal;
mod particle_filter;
mod population;
mod random;
mod rare_causes;
mod round;
mod route;
mod counts;
#[cfg(test)]
mod tests;
mod thinning;
mod trajectory;
mod propagator;
mod simulator;
mod simulation;
pub mod posterior;
pub mod weighted;

pub use counts::noise_floor;
use particle_filter::{PIECES_PER_HORIZON, PIECES_PER_STRETCH};
use propagator::OPERATIONS_PER_DRAW;
use proposal::Sampler;
pub use random::Random;
use round::Round;
pub use simulation::{Entry, History, Simulation};
pub use simulator::Simulator;
pub use trajectory::{PeriodError, Trajectory};

use crate::inference::interface::cost::{check_memory, check_operations};
use crate::inference::interface::method::Sweep;
use crate::inference::{Failure, Job, Layout, Method, Output, Request, Run, Setting, Settings, Task};
use crate::model::{Scenario, Variable, arcs};

pub const METHOD: Method = Method {
    name: "importance-sampling",
    label: "sampling",
    title: "Importance sampling",
    summary: "Weighs random trajectories by the evidence, and draws a 95% band that narrows as it adds more.",
    settings: &[PARTICLES, SEED],
    gauges: &["effective sample size"],
    takes_clusters: false,
    smooths: true,
    filters_each_moment_apart: false,
    sweep: Some(Sweep { setting: PARTICLES.name, values: &[100.0, 300.0, 1e3, 3e3, 1e4, 3e4], fixed: &[] }),
};

pub const PARTICLES: Setting = Setting {
    name: "particles",
    label: "particles",
    help: "The number of trajectories. Four times as many halve the band.",
    default: Some(1e4),
    range: 1.0..=1e8,
    whole: true,
};

pub const SEED: Setting = Setting {
    name: "seed",
    label: "seed",
    help: "The same seed draws the same trajectories.",
    default: Some(0.0),
    range: 0.0..=9e15,
    whole: true,
};

/// Each round starts afresh with this many times the particles, so the previews add a third to the work.
const GROWTH: usize = 4;
const MIN_PREVIEW_PARTICLES: usize = 100;
/// What a reference may spend on its trajectories.
const REFERENCE_OPERATIONS: f64 = 1e10;

/// A run that is too slow, though it would not be with a thousand particles.
#[derive(Debug, thiserror::Error)]
#[error("{0} or fewer particles")]
pub struct TooManyParticles(Failure);

/// The settings with which this method stands in for exact. They share no seed with a run that a user is likely to make.
pub fn reference_settings(scenario: &Scenario) -> Settings {
    let (_, each) = cost_of_a_particle(scenario, scenario.horizon());
    let thousands = (REFERENCE_OPERATIONS / each / 1e3).clamp(1.0, 100.0).round();
    let mut settings = Settings::new();
    settings.insert(PARTICLES.name.into(), 1e3 * thousands);
    settings.insert(SEED.name.into(), *SEED.range.end());
    settings
}

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let scenario = &request.scenario;
    let particles = PARTICLES.required(&request.settings);
    let variables = scenario.variables().len() as f64;
    let moments = request.moments.len() as f64;
    let counts = 7.0 * moments * (Layout::of(scenario.network()).width() + 4) as f64;
    check_memory(counts, "ask for fewer times")?;
    check_memory(particles * (variables / 2.0 + 10.0), "use fewer particles")?;
    let (jumps, each) = cost_of_a_particle(scenario, request.last_time());
    let passes = if request.task == Task::Filter && scenario.evidence().is_empty() { 1.0 } else { 2.0 };
    let each = passes * each + moments * (2.0 * variables + 30.0);
    let operations = check_operations(4.0 / 3.0 * particles * each, jumps).map_err(|failure| {
        if check_operations(1e3 * each, jumps).is_ok() { failure.wrapped(TooManyParticles) } else { failure }
    })?;
    let own = request.clone();
    let run = Job::start(operations, async move |job, output| refine(job, output, &own, particles as usize).await);
    Ok(rare_causes::checked(run, &request))
}

/// Roughly the jumps in one trajectory up to a time, and the operations that it takes.
pub fn cost_of_a_particle(scenario: &Scenario, time: f64) -> (f64, f64) {
    let variables = scenario.variables();
    let jumps: Vec<f64> = variables.iter().map(|variable| sustained_rate(variable) * time).collect();
    let total: f64 = jumps.iter().sum();
    let redrawn: f64 = arcs(variables).map(|(parent, _)| jumps[parent]).sum();
    let evidence = scenario.evidence().iter().filter(|seen| seen.from <= time);
    let pieces = evidence.map(|seen| {
        let leak = variables[seen.variable].fastest_exit(seen.state()) * (seen.to - seen.from);
        1.0 + leak.min(PIECES_PER_STRETCH + PIECES_PER_HORIZON * (seen.to - seen.from) / scenario.horizon())
    });
    let draws = total + redrawn / 4.0 + variables.len() as f64 / 2.0 + 5.0 * (1.0 + pieces.sum::<f64>());
    (total, draws * OPERATIONS_PER_DRAW as f64)
}

/// The most jumps that a variable keeps up in a unit of time. At most every other one leaves its fastest state.
fn sustained_rate(variable: &Variable) -> f64 {
    let exits = (0..variable.states.len()).map(|state| variable.fastest_exit(Some(state)));
    let [first, second] =
        exits.fold([0.0_f64; 2], |[first, second], exit| [first.max(exit), first.min(exit).max(second)]);
    first.min(2.0 * second)
}

async fn refine(job: &Job, output: &Output, request: &Request, particles: usize) -> Result<(), Failure> {
    let mut sizes = vec![particles];
    while let Some(fewer) = sizes.last().map(|size| size / GROWTH).filter(|&fewer| fewer >= MIN_PREVIEW_PARTICLES) {
        sizes.push(fewer);
    }
    let sampler = &Sampler::new(&request.scenario);
    let total = sizes.iter().sum::<usize>() as f64;
    let mut done = 0.0;
    let mut outcome = Ok(());
    for particles in sizes.into_iter().rev() {
        let share = particles as f64 / total;
        let round = Round::new(job, output, request, sampler, particles, [done, share]);
        // Only the last round's failure counts, since more particles may fit where fewer did not.
        outcome = if request.task == Task::Filter { round.filter().await } else { round.smooth().await };
        job.notes.borrow_mut().caution = round.caution();
        done += share;
    }
    outcome
}
