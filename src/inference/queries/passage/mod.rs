//! First passage: whether and when the process first enters a set of joint states. `docs/questions.md` has the formulas.
//!
//! Which answers are 0, 1 or infinite follows from the graph alone. The rest are worked out on the
//! [transient states](transient), by way of the [first-step equations](equations) or [over time](distribution).

mod distribution;
mod elimination;
mod equations;
mod iteration;
mod krylov;
mod squaring;
mod transient;

pub use distribution::Distribution;
use equations::Equations;
use transient::Transient;

use super::classes::Classes;
use super::graph::{Graph, count_states};
use crate::inference::interface::cost::check_memory;
use crate::inference::linalg::factor::dot;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job};
use crate::model::Network;

/// The most joint vectors that are needed at once.
const VECTORS: f64 = 14.0;

pub struct Passage {
    /// The chance of starting in the target.
    pub at_once: f64,
    /// Whether some path never gets there.
    pub may_never: bool,
    equations: Equations,
    /// For each transient state, the rate of jumping into the target.
    into_target: Vec<f64>,
    /// For each transient state, the chance of ever getting there, once that is worked out.
    chances: Option<Vec<f64>>,
}

fn graph_of(network: &Network) -> Result<Graph<'_>, Failure> {
    check_memory(VECTORS * count_states(network)?, "use a smaller network")?;
    Ok(Graph::new(network))
}

fn support(belief: &[f64]) -> Vec<bool> {
    belief.iter().map(|&mass| mass > 0.0).collect()
}

fn both(one: &[bool], other: &[bool]) -> Vec<bool> {
    one.iter().zip(other).map(|(&one, &other)| one && other).collect()
}

impl Passage {
    /// The passage from a belief to the `target`. A path that meets an `avoided` state first does not count.
    pub async fn new(
        job: &Job,
        network: &Network,
        start: &[f64],
        target: &[bool],
        avoided: Option<&[bool]>,
    ) -> Result<Self, Failure> {
        let graph = graph_of(network)?;
        let is_avoided = |state: usize| avoided.is_some_and(|avoided| avoided[state]);
        let open: Vec<bool> = (0..start.len()).map(|state| !target[state] && !is_avoided(state)).collect();
        let mut reached = support(start);
        graph.close(job, &mut reached, &open, Direction::Forward).await;
        let mut leading = both(&reached, target);
        graph.close(job, &mut leading, &both(&reached, &open), Direction::Backward).await;

        let transient = Transient::new(job, &graph, both(&leading, &open)).await;
        Ok(Self {
            at_once: start
                .iter()
                .zip(target)
                .filter(|(_, is_target)| **is_target)
                .fold(0.0, |sum, (mass, _)| sum + mass),
            may_never: reached != leading,
            into_target: transient.rates_into(job, &graph, target).await,
            equations: Equations::new(transient, start),
            chances: None,
        })
    }

    /// Whether no path gets there, unless it starts there.
    pub fn is_out_of_reach(&self) -> bool {
        self.equations.transient.count == 0
    }

    async fn chances(&mut self, job: &Job) -> Result<&[f64], Failure> {
        let chances = match self.chances.take() {
            Some(known) => known,
            None if self.may_never => self.equations.solve(job, &self.into_target).await?,
            None => self.equations.transient.ones(),
        };
        Ok(self.chances.insert(chances))
    }

    /// The chance of getting there, other than by starting there.
    async fn later_chance(&mut self, job: &Job) -> Result<f64, Failure> {
        self.chances(job).await?;
        Ok(dot(&self.equations.start, self.chances.as_deref().unwrap_or_default()))
    }

    /// The chance of ever getting there.
    pub async fn chance(&mut self, job: &Job) -> Result<f64, Failure> {
        Ok(if self.may_never { (self.at_once + self.later_chance(job).await?).min(1.0) } else { 1.0 })
    }

    pub async fn mean(&mut self, job: &Job) -> Result<f64, Failure> {
        if self.may_never { Ok(f64::INFINITY) } else { self.equations.mean_stay(job).await }
    }

    pub async fn standard_deviation(&mut self, job: &Job) -> Result<f64, Failure> {
        let mean = self.mean(job).await?;
        if mean == 0.0 || mean.is_infinite() {
            return Ok(mean);
        }
        // The second moment collects twice the mean time that is left. In units of the mean, it cannot overflow.
        let rewards: Vec<f64> = self.equations.stays(job).await?.iter().map(|stay| 2.0 * (stay / mean)).collect();
        let squares = self.equations.solve(job, &rewards).await?;
        Ok(mean * (dot(&self.equations.start, &squares) / mean - 1.0).max(0.0).sqrt())
    }
}

/// What a reward per unit of time adds up to, over all time.
pub enum Total {
    Finite(f64),
    /// The process may end in a closed class that has a reward. These say whether some there are above and below 0.
    Endless {
        gains: bool,
        loses: bool,
    },
}

/// The expected total of `rewards` from a belief. Both are over all the joint states.
pub async fn total_reward(job: &Job, network: &Network, start: &[f64], rewards: &[f64]) -> Result<Total, Failure> {
    let graph = graph_of(network)?;
    let mut reached = support(start);
    graph.close(job, &mut reached, &vec![true; start.len()], Direction::Forward).await;
    let visited = || rewards.iter().zip(&reached).filter(|(_, is_reached)| **is_reached).map(|(reward, _)| *reward);
    if visited().any(|reward| !reward.is_finite()) {
        return Ok(Total::Finite(visited().filter(|reward| !reward.is_finite()).sum()));
    }
    let classes = Classes::of(job, &graph).await;
    let recurrent = || classes.closed().flatten().filter(|&&state| reached[state]).map(|&state| rewards[state]);
    let gains = recurrent().any(|reward| reward > 0.0);
    let loses = recurrent().any(|reward| reward < 0.0);
    if gains || loses {
        return Ok(Total::Endless { gains, loses });
    }
    let mut total = 0.0;
    for sign in [1.0, -1.0] {
        let part: Vec<f64> = rewards.iter().map(|reward| (sign * reward).max(0.0)).collect();
        let mut leading = both(&reached, &support(&part));
        graph.close(job, &mut leading, &reached, Direction::Backward).await;
        let mut equations = Equations::new(Transient::new(job, &graph, leading).await, start);
        let totals = equations.solve(job, &equations.transient.restricted(&part)).await?;
        total += sign * dot(&equations.start, &totals);
    }
    Ok(Total::Finite(total))
}
