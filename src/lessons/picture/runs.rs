//! Many simulated runs, of which those that contradict the evidence are struck out.

use crate::inference::methods::sampling::Trajectory;
use crate::inference::{Failure, Task};
use crate::model::{Finding, Observation, Scenario};

pub struct Run {
    pub trajectory: Trajectory,
    /// The time of its first contradiction, or infinity.
    pub fits_until: f64,
}

/// Each `round` has runs of its own, and a smaller `count` gives the first of the same ones.
pub fn draw(scenario: &Scenario, round: u32, count: usize) -> Result<Vec<Run>, Failure> {
    let run = |number: usize| {
        let trajectory = Trajectory::draw(scenario, u64::from(round) << 32 | number as u64)?;
        let contradictions = scenario.evidence().iter().filter_map(|seen| contradiction(scenario, &trajectory, seen));
        Ok(Run { fits_until: contradictions.fold(f64::INFINITY, f64::min), trajectory })
    };
    (0..count).map(run).collect()
}

fn contradiction(scenario: &Scenario, trajectory: &Trajectory, seen: &Observation) -> Option<f64> {
    match seen.finding {
        Finding::State(_) => {
            let stays = trajectory.reveal(seen.variable, seen.from, seen.to);
            stays.iter().find(|stay| stay.finding != seen.finding).map(|stay| stay.from)
        }
        Finding::Reading { sensor, .. } => {
            (trajectory.read(scenario.network(), sensor, seen.from).finding != seen.finding).then_some(seen.from)
        }
        _ => (!trajectory.agrees_with(scenario.network(), seen)).then_some(seen.from),
    }
}

impl Run {
    /// Whether it fits all the evidence that the task uses at this time.
    pub fn counts_at(&self, time: f64, task: Task) -> bool {
        self.fits_until > time && (task == Task::Filter || self.fits_until.is_infinite())
    }

    /// The jumps from one state to another, and the time spent in the first.
    pub fn statistics(&self, variable: usize, from: usize, to: usize) -> (usize, f64) {
        let path = self.trajectory.path(variable);
        let jumps = path.windows(2).filter(|pair| (pair[0].state, pair[1].state) == (from, to)).count();
        (jumps, path.iter().filter(|stay| stay.state == from).map(|stay| stay.to - stay.from).sum())
    }
}

/// A few runs that stand for all: evenly spread by their first jump, with up to half of them fitting the evidence.
pub fn typical(runs: &[Run], variable: usize, count: usize) -> Vec<&Run> {
    let spread = |mut group: Vec<usize>, count: usize| {
        group.sort_by(|&one, &other| {
            let first_jump = |run: usize| runs[run].trajectory.path(variable)[0].to;
            first_jump(one).total_cmp(&first_jump(other))
        });
        let count = count.min(group.len());
        Vec::from_iter((0..count).map(|rank| group[(2 * rank + 1) * group.len() / (2 * count)]))
    };
    let (fitting, others): (Vec<usize>, Vec<usize>) =
        (0..runs.len()).partition(|&run| runs[run].fits_until.is_infinite());
    let mut chosen = spread(fitting, count - others.len().min(count / 2));
    chosen.extend(spread(others, count - chosen.len()));
    chosen.sort_unstable();
    chosen.into_iter().map(|run| &runs[run]).collect()
}

/// Those of the first `shown` runs that count and are in the state, as a share of all the runs that count.
///
/// It rises to an estimate of the state's probability as the last run is shown.
pub fn pile(runs: &[Run], shown: usize, (variable, state): (usize, usize), time: f64, task: Task) -> f64 {
    let counts = |run: &&Run| run.counts_at(time, task);
    let in_state = runs[..shown].iter().filter(counts).filter(|run| run.trajectory.state_at(variable, time) == state);
    in_state.count() as f64 / runs.iter().filter(counts).count().max(1) as f64
}
