//! Many exact runs of a question's subject, beside its exact answer.

use serde::{Deserialize, Serialize};

use super::context::Context;
use super::evaluation::{Evaluator, bad_request};
use super::inquiry::{InquiryError, Sampling};
use super::sampled::evidence_up_to;
use super::{Basic, Kind, Question};
use crate::inference::methods::sampling::weighted::{Sample, WeightedRun};
use crate::inference::methods::sampling::{History, Random, cost_of_a_particle, posterior};
use crate::inference::{Failure, Job, Moment, Run};
use crate::model::{Scenario, assignment};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Runs {
    /// The text of the call that they are of, which is the question's first.
    pub subject: String,
    /// What a run's value is, such as "time until N = 2".
    pub label: String,
    /// Whether each value is 1 or 0, for yes or no.
    pub is_yes_or_no: bool,
    /// Whether the answer is a value that a run could have, as a mean is and a spread is not.
    pub is_on_the_axis: bool,
    pub values: Vec<f64>,
    pub estimate: f64,
    pub band: [f64; 2],
    pub exact: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("this is a formula in the parameters alone, so there is nothing to simulate")]
struct NothingRandom;

impl Question {
    pub fn can_be_simulated(&self) -> bool {
        self.subject().is_some_and(Basic::shows_in_a_run)
    }
}

pub fn start(scenario: &Scenario, text: &str, time: Moment, sampling: Sampling) -> Result<Box<dyn Run<Runs>>, Failure> {
    let question = Question::read(text, scenario)?;
    let histories = if scenario.evidence().is_empty() {
        0.0
    } else {
        posterior::check_cost(scenario, sampling.runs).unwrap_or(0.0)
    };
    let paths = sampling.runs as f64 * cost_of_a_particle(scenario, scenario.horizon()).1;
    let operations = question.operations(scenario, 1, time.time, None) + histories + paths;
    let context = Context::of(scenario);
    Ok(Job::start_single(operations, async move |job| {
        let evaluator = Evaluator::new(job, &question, None);
        let (context, call, basic) =
            evaluator.subject(context, time).await?.ok_or_else(|| bad_request(NothingRandom))?;
        let exact = job.part(0, 3, evaluator.basic(&context, basic, &[time])).await?[0].number;
        if exact.is_nan() {
            return Err(bad_request(InquiryError::NotANumber));
        }
        let functions = evaluator.functions(&context, basic, time).await?;
        let number = evaluator.numbers_of(&context, basic, &[time]).await?[0];
        let runs = job.part(1, 3, exact_runs(&evaluator, &context, basic.evidence_until(number), sampling)).await?;
        let values = job
            .part(2, 3, evaluator.values_of_runs(&context, basic, &functions, number.time, &runs, sampling.seed))
            .await?;
        let (estimate, band) = basic.statistic(&Sample { runs: &runs, values: &values }, number.time);
        let is_yes_or_no =
            matches!(basic.kind, Kind::Probability | Kind::Reaches | Kind::ReachesBefore | Kind::AfterJumps);
        Ok(Runs {
            subject: evaluator.text(&call.span).into(),
            label: label(&evaluator, basic),
            is_yes_or_no,
            is_on_the_axis: !is_yes_or_no
                && !matches!(basic.kind, Kind::StandardDeviation | Kind::StandardDeviationOfTime),
            values,
            estimate,
            band,
            exact,
        })
    }))
}

fn label(evaluator: &Evaluator, basic: &Basic) -> String {
    let function = basic.functions.first().map_or("", |function| evaluator.text(&function.span));
    match basic.kind {
        Kind::MeanTime | Kind::StandardDeviationOfTime | Kind::QuantileOfTime => format!("time until {function}"),
        Kind::Reaches | Kind::ReachesBefore => format!("{function} is reached"),
        Kind::Integral => format!("integral of {function}"),
        Kind::Jumps => "number of jumps".into(),
        Kind::TimeOfJump => "time of the jump".into(),
        Kind::Flow => "rate of the jump".into(),
        _ => function.into(),
    }
}

/// Independent runs of equal weight, which fit the evidence up to a moment.
async fn exact_runs(
    evaluator: &Evaluator<'_>,
    context: &Context,
    until: Moment,
    sampling: Sampling,
) -> Result<Vec<WeightedRun>, Failure> {
    let Sampling { runs, seed } = sampling;
    let seen = evidence_up_to(context.scenario(), until);
    let histories = match &context.process.start {
        Some(belief) => {
            let sizes = context.all_variables().sizes;
            let history =
                |joint| History::at(0.0, assignment(&sizes, joint).into_iter().map(|state| state as u8).collect());
            Random::keyed(seed, &[]).choose_many(belief, runs).into_iter().map(history).collect()
        }
        None if seen.evidence().is_empty() => return evaluator.particles(context, until, sampling).await,
        None => posterior::draw(evaluator.job, &seen, runs, seed).await?,
    };
    let run = |(history, lineage)| WeightedRun { history, weight: 1.0 / runs as f64, lineage };
    Ok(histories.into_iter().zip(0..).map(run).collect())
}
