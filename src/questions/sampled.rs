//! A basic question put to simulated runs: in place of exact where that is out of reach, and for histograms.

use super::context::Context;
use super::evaluation::{Evaluator, Function, Value};
use super::inquiry::Sampling;
use super::kinds::Given;
use super::{Basic, Kind, Query, Question, Term};
use crate::formula::{Expression, is_true};
use crate::inference::interface::cost::check_operations;
use crate::inference::methods::sampling::weighted::{self, Banded, Sample, WeightedRun};
use crate::inference::methods::sampling::{Entry, History, Random, Simulation, Simulator, cost_of_a_particle};
use crate::inference::{Failure, FailureKind, Moment, Task};
use crate::model::{Observation, Scenario, limits};
use crate::wording::count;

/// A run that waits for a condition is given up after so many jumps, for each ten variables or fewer.
const MAX_JUMPS: usize = 100_000;
const OPERATIONS_PER_JUMP: usize = 150;

#[derive(Debug, thiserror::Error)]
pub enum NotSampled {
    #[error("runs cannot show the long run; ask about a finite time")]
    LongRun,
    #[error("sampling cannot answer this given later evidence")]
    LaterEvidence,
    #[error("runs do not give a log-likelihood; use the method importance-sampling for it")]
    LogLikelihood,
    #[error("a run made {jumps} jumps and {0} had not come, so it is too rare to simulate, or may never come", jumps = count(*.1 as f64))]
    TooRare(String, usize),
}

impl From<NotSampled> for Failure {
    fn from(error: NotSampled) -> Self {
        Self::new(FailureKind::TooLarge, error)
    }
}

impl Basic {
    /// Whether a run of finite length shows its value.
    pub fn shows_in_a_run(&self) -> bool {
        self.kind != Kind::LogLikelihood && (self.kind.given() == Given::BeliefAtZero || !self.is_for_ever())
    }

    /// The time up to which it is given the evidence.
    pub fn evidence_until(&self, number: Moment) -> Moment {
        match self.kind.given() {
            _ if self.task == Task::Smooth => Moment::at(f64::INFINITY),
            Given::BeliefAtZero => Moment::at(0.0),
            _ => number,
        }
    }

    /// What the values of some runs say of the answer.
    pub fn statistic(&self, sample: &Sample, number: f64) -> Banded {
        match self.kind {
            Kind::Probability | Kind::Reaches | Kind::ReachesBefore | Kind::AfterJumps => sample.proportion(),
            Kind::StandardDeviation | Kind::StandardDeviationOfTime => sample.standard_deviation(),
            Kind::QuantileOfTime => sample.quantile(number),
            _ => sample.mean(),
        }
    }
}

impl Question {
    /// Whether sampling can stand in for exact, as far as the text shows.
    pub fn can_be_sampled(&self, scenario: &Scenario) -> bool {
        fn can(term: &Term, has_later_evidence: bool) -> bool {
            term.calls.iter().all(|call| {
                call.query.settings().iter().all(|setting| setting.calls.is_empty())
                    && match &call.query {
                        Query::Basic(basic) => {
                            basic.shows_in_a_run() && !(has_later_evidence && basic.task == Task::Smooth)
                        }
                        Query::With { question, .. } => can(question, has_later_evidence),
                        Query::Since { time, question } => {
                            time.expression.number() != Some(f64::INFINITY) && can(question, false)
                        }
                    }
            })
        }
        can(&self.root, scenario.evidence().iter().any(|seen| seen.to > 0.0))
    }
}

/// The scenario with only the evidence that has arrived by a moment, on a timeline that ends with that evidence.
pub fn evidence_up_to(scenario: &Scenario, moment: Moment) -> Scenario {
    let arrived = scenario.evidence().iter().filter(|seen| moment.follows(seen.from));
    let evidence: Vec<Observation> =
        arrived.map(|seen| Observation { to: seen.to.min(moment.time), ..*seen }).collect();
    let horizon = evidence.iter().fold(limits::MIN_HORIZON, |end, seen| seen.to.max(end));
    Scenario::of(scenario.network(), horizon, evidence).expect("a part of the evidence breaks no rule")
}

impl Evaluator<'_> {
    pub async fn estimate(
        &self,
        context: &Context,
        basic: &Basic,
        functions: &[Function<'_>],
        number: Moment,
        sampling: Sampling,
    ) -> Result<Value, Failure> {
        let until = basic.evidence_until(number);
        if basic.task == Task::Smooth && context.process.end_of_evidence() > 0.0 {
            return Err(NotSampled::LaterEvidence.into());
        }
        let runs = self.particles(context, until, sampling).await?;
        let values = self.values_of_runs(context, basic, functions, number.time, &runs, sampling.seed).await?;
        let (estimate, band) = basic.statistic(&Sample { runs: &runs, values: &values }, number.time);
        if band[0] == band[1] && estimate.is_finite() {
            self.remark(
                "Every run gave the same value, so the band leaves out whatever is too rare to have happened in them."
                    .into(),
            );
        }
        Ok(Value { number: estimate, band: Some(band) })
    }

    /// Weighted runs that have taken in the evidence up to a moment.
    pub async fn particles(
        &self,
        context: &Context,
        until: Moment,
        Sampling { runs, seed }: Sampling,
    ) -> Result<Vec<WeightedRun>, Failure> {
        match &context.runs {
            Some(runs) => Ok(runs.to_vec()),
            None => weighted::particles(self.job, &evidence_up_to(context.scenario(), until), runs, seed).await,
        }
    }

    /// Runs that start at 0 from where others are at a time.
    pub async fn runs_from(
        &self,
        context: &Context,
        time: f64,
        sampling: Sampling,
    ) -> Result<Vec<WeightedRun>, Failure> {
        let mut runs = self.particles(context, Moment::at(time), sampling).await?;
        check_length(context.scenario(), time, runs.len())?;
        let simulator = Simulator::new(context.scenario());
        for (index, run) in runs.iter_mut().enumerate() {
            let mut simulation = Simulation::new(&simulator, &run.history, random_for(context, sampling.seed, index));
            while simulation.jump(time).is_some() {
                self.job.spend(OPERATIONS_PER_JUMP).await;
            }
            run.history = History::at(0.0, simulation.states);
        }
        Ok(runs)
    }

    /// In each run, the value whose mean, spread or quantile the question asks for.
    pub async fn values_of_runs(
        &self,
        context: &Context,
        basic: &Basic,
        functions: &[Function<'_>],
        number: f64,
        runs: &[WeightedRun],
        seed: u64,
    ) -> Result<Vec<f64>, Failure> {
        match basic.kind {
            Kind::LogLikelihood => return Err(NotSampled::LogLikelihood.into()),
            Kind::AfterJumps | Kind::TimeOfJump => {
                _ = check_operations(runs.len() as f64 * number * OPERATIONS_PER_JUMP as f64, number)?
            }
            kind if kind.given() != Given::BeliefAtZero => check_length(context.scenario(), number, runs.len())?,
            _ => {}
        }
        let simulator = Simulator::new(context.scenario());
        let mut is_named = vec![false; simulator.variables()];
        for part in functions.iter().flat_map(|function| function.term.expression.parts()) {
            if let Expression::OfState(of) = part {
                is_named[of.variable] = true;
            }
        }
        let mut values = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let simulation = Simulation::new(&simulator, &run.history, random_for(context, seed, index));
            let states = simulation.states.iter().map(|&state| state.into()).collect();
            let mut path = Path {
                evaluator: self,
                simulator: &simulator,
                simulation,
                states,
                functions,
                is_named: &is_named,
                values: Vec::new(),
            };
            path.evaluate();
            self.job.spend(OPERATIONS_PER_JUMP * (1 + is_named.len() / 2)).await;
            values.push(if run.weight > 0.0 { path.value(basic, number).await? } else { 0.0 });
            self.job.reach((index + 1) as f64 / runs.len() as f64);
        }
        Ok(values)
    }
}

/// Refuses runs that would never end, or would take hours.
fn check_length(scenario: &Scenario, time: f64, runs: usize) -> Result<(), Failure> {
    if time.is_infinite() {
        return Err(NotSampled::LongRun.into());
    }
    let (jumps, each) = cost_of_a_particle(scenario, time);
    check_operations(runs as f64 * each, jumps).map(drop)
}

/// The key has more parts than any of importance sampling's own.
fn random_for(context: &Context, seed: u64, run: usize) -> Random {
    Random::keyed(seed, &[0, 0, context.restarts, run])
}

/// One run, with the values of the question's functions kept up to date.
struct Path<'a> {
    evaluator: &'a Evaluator<'a>,
    simulator: &'a Simulator,
    simulation: Simulation<'a>,
    states: Vec<usize>,
    functions: &'a [Function<'a>],
    /// For each variable, whether a function depends on it.
    is_named: &'a [bool],
    values: Vec<f64>,
}

impl Path<'_> {
    fn evaluate(&mut self) {
        self.values.clear();
        self.values.extend(self.functions.iter().map(|function| function.value(&self.states)));
    }

    /// Makes the next jump up to a time, if there is one, and returns it with the state that was left.
    async fn jump(&mut self, until: f64) -> Option<(Entry, usize)> {
        let entry = self.simulation.jump(until)?;
        let left = std::mem::replace(&mut self.states[entry.variable], entry.state.into());
        let mut operations = OPERATIONS_PER_JUMP;
        if self.is_named[entry.variable] {
            self.evaluate();
            operations += self.functions.iter().map(|function| function.term.span.len()).sum::<usize>();
        }
        self.evaluator.job.spend(operations).await;
        Some((entry, left))
    }

    async fn value(&mut self, basic: &Basic, number: f64) -> Result<f64, Failure> {
        let network = self.simulator.scenario.network();
        let counted_target =
            |variable: usize, from: usize| basic.jump.filter(|jump| jump.variable == variable)?.target(network, from);
        let mut total = 0.0;
        let mut now = 0.0;
        Ok(match basic.kind {
            Kind::Jumps => {
                while let Some((entry, left)) = self.jump(number).await {
                    total += f64::from(counted_target(entry.variable, left) == Some(entry.state.into()));
                }
                total
            }
            Kind::Integral => {
                while now < number {
                    let value = self.values[0];
                    let next = self.jump(number).await.map_or(number, |(entry, _)| entry.time);
                    total += value * (next - now);
                    now = next;
                }
                total
            }
            Kind::AfterJumps | Kind::TimeOfJump => {
                for _ in 0..number as u64 {
                    now = self.jump(f64::INFINITY).await.map_or(f64::INFINITY, |(entry, _)| entry.time);
                }
                self.values.first().map_or(now, |&value| f64::from(is_true(value)))
            }
            Kind::Reaches | Kind::ReachesBefore => f64::from(self.passage_time(number).await?.is_finite()),
            kind if kind.given() == Given::BeliefAtZero => self.passage_time(f64::INFINITY).await?,
            kind => {
                while self.jump(number).await.is_some() {}
                match basic.jump {
                    Some(jump) => jump
                        .target(network, self.states[jump.variable])
                        .map_or(0.0, |to| self.simulator.rates(jump.variable, &self.simulation.states)[to]),
                    None if kind.takes_conditions() => f64::from(is_true(self.values[0])),
                    None => self.values[0],
                }
            }
        })
    }

    /// When the first condition first holds. It is infinite if that is after `until`, or after any second condition.
    async fn passage_time(&mut self, until: f64) -> Result<f64, Failure> {
        let most = MAX_JUMPS * self.states.len().div_ceil(10).max(1);
        let mut now = 0.0;
        for _ in 0..most {
            if is_true(self.values[0]) {
                return Ok(now);
            }
            let is_stopped = self.values.get(1).is_some_and(|&value| is_true(value));
            match self.jump(until).await.filter(|_| !is_stopped) {
                Some((entry, _)) => now = entry.time,
                None => return Ok(f64::INFINITY),
            }
        }
        Err(NotSampled::TooRare(self.evaluator.text(&self.functions[0].term.span).into(), most).into())
    }
}
