//! Some questions, put to a scenario at some times and for some values of its parameters, as one run.

use serde::{Deserialize, Serialize};

use super::context::Context;
use super::evaluation::{Evaluator, Value, bad_request};
use super::kinds::Given;
use super::{FREE_TIME, Kind, Query, Question};
use crate::inference::drivers::uniformization::{largest_uniformization_rate, typical_terms};
use crate::inference::joint::cost::{cost_of_multiplying, cost_of_squaring};
use crate::inference::methods::sampling::cost_of_a_particle;
use crate::inference::queries::graph::{count_states, unobserved};
use crate::inference::queries::limiting_distribution::Plan;
use crate::inference::{Failure, FailureKind, Job, Moment, Reading, Run};
use crate::model::{Scenario, limits};
use crate::wording::{count, number};

/// The most that one inquiry may give.
pub const MAX_ANSWERS: usize = 1_000_000;

/// Values for some of the parameters, by their indices. The index after the last stands for the free time.
pub type Setting = Vec<(usize, f64)>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Inquiry {
    pub questions: Vec<String>,
    /// An empty setting asks about the scenario as it is.
    pub settings: Vec<Setting>,
    /// How to estimate a question that is past exact's limits. Without this, such a question is refused.
    pub sampling: Option<Sampling>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sampling {
    pub runs: usize,
    pub seed: u64,
}

impl Sampling {
    pub const USUAL: Self = Self { runs: 10_000, seed: 0 };
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// It may be infinite, but is never NaN.
    pub value: f64,
    /// A 95% interval, if the value is estimated from runs.
    pub band: Option<[f64; 2]>,
    /// Sentences that explain the value, such as why it is infinite.
    pub remarks: Vec<String>,
}

pub type Outcome = Result<Answer, Failure>;

#[derive(Debug, thiserror::Error)]
pub(super) enum InquiryError {
    #[error("{0}")]
    Unreadable(String),
    #[error("the answer is no number at all, as 0/0, inf - inf and ln(-1) are none")]
    NotANumber,
}

impl Question {
    /// [`Self::check`], with the fault's place in words.
    pub fn read(text: &str, scenario: &Scenario) -> Result<Self, Failure> {
        Self::check(text, &scenario.names()).map_err(|error| bad_request(InquiryError::Unreadable(error.in_text(text))))
    }

    /// A rough guess at the work, for the page to know what must wait to be asked. `latest` is the last free time.
    pub(super) fn operations(&self, scenario: &Scenario, times: usize, latest: f64, sampling: Option<Sampling>) -> f64 {
        const PRODUCTS_TO_SOLVE: f64 = 400.0;
        let network = scenario.network();
        let queries = self.root.all().flat_map(|term| &term.calls).map(|call| &call.query);
        let (Ok(states), Ok(product)) = (count_states(network), cost_of_multiplying(&unobserved(network))) else {
            let each = sampling.map_or(0.0, |sampling| sampling.runs as f64 * cost_of_a_particle(scenario, latest).1);
            return each * queries.count() as f64;
        };
        let cost = |query: &Query| {
            let (kind, time) = match query {
                Query::Basic(basic) => (basic.kind, basic.number.as_ref()),
                Query::Since { time, .. } => (Kind::Since, Some(time)),
                Query::With { .. } => return 0.0,
            };
            let readings = if time.is_some_and(|time| time.has_free_time) { times as f64 } else { 1.0 };
            let time = time.map_or(f64::INFINITY, |time| time.expression.number().unwrap_or(latest));
            let jumps = largest_uniformization_rate(network) * time;
            let passes = if kind.given() == Given::AllEvidence { 20.0 } else { 1.5 };
            match kind.given() {
                Given::EvidenceSoFar if time.is_infinite() => Plan::of(network).map_or(0.0, |plan| plan.operations),
                _ if time.is_infinite() => PRODUCTS_TO_SOLVE * product,
                _ => {
                    passes
                        * (cost_of_squaring(states, jumps).unwrap_or(typical_terms(jumps) * product)
                            + 20.0 * readings * product)
                }
            }
        };
        queries.map(cost).sum()
    }
}

/// Names a setting, as in `λ = 2, μ = 3`.
pub fn describe_setting(scenario: &Scenario, setting: &[(usize, f64)]) -> String {
    let name = |index: usize| scenario.parameters().get(index).map_or(FREE_TIME, |parameter| &parameter.name);
    Vec::from_iter(setting.iter().map(|&(index, value)| format!("{} = {}", name(index), number(value)))).join(", ")
}

impl Inquiry {
    /// These questions, about the scenario as it is.
    pub fn of(questions: Vec<String>) -> Self {
        Self { questions, settings: vec![Setting::new()], sampling: None }
    }

    /// How many outcomes it has for so many values of the free time.
    pub fn outcomes(&self, times: usize) -> usize {
        self.settings.len().saturating_mul(self.questions.len()).saturating_mul(times)
    }

    /// Yields an outcome for each setting, question and free time, of which the last changes fastest.
    ///
    /// It is refused only if it is too large or a question cannot be read. Any other failure is an outcome.
    pub fn start(self, scenario: &Scenario, times: Vec<Moment>) -> Result<Box<dyn Run<Reading<Outcome>>>, Failure> {
        limits::check(self.outcomes(times.len()), MAX_ANSWERS, "answers", "sweep fewer values")
            .map_err(|error| Failure::new(FailureKind::TooLarge, error))?;
        let questions: Vec<Question> =
            self.questions.iter().map(|text| Question::read(text, scenario)).collect::<Result<_, _>>()?;
        let latest = times.iter().fold(0.0, |latest, moment| moment.time.max(latest));
        let each: f64 =
            questions.iter().map(|question| question.operations(scenario, times.len(), latest, self.sampling)).sum();
        let scenario = scenario.clone();
        Ok(Job::start(each * self.settings.len() as f64, async move |job, output| {
            let parts = self.outcomes(1);
            let mut part = 0;
            for setting in &self.settings {
                let (values, free): (Setting, Setting) =
                    setting.iter().partition(|(index, _)| *index < scenario.parameters().len());
                let times =
                    free.first().map_or_else(|| times.clone(), |&(_, time)| vec![Moment::at(time); times.len()]);
                let mut context = Context::of(&scenario);
                let context = context.set_parameters(&values).map(|()| context);
                job.spend(20 * scenario.variables().iter().map(|variable| variable.rate_count() + 100).sum::<usize>())
                    .await;
                for question in &questions {
                    let outcomes = match &context {
                        Ok(context) => {
                            job.part(part, parts, answer(job, context, question, &times, self.sampling)).await
                        }
                        Err(failure) => Err(failure.clone()),
                    };
                    let outcomes = outcomes.unwrap_or_else(|failure| vec![Err(failure); times.len()]);
                    for (place, outcome) in outcomes.into_iter().enumerate() {
                        output.report(part * times.len() + place, outcome);
                    }
                    part += 1;
                }
            }
            Ok(())
        }))
    }
}

async fn answer(
    job: &Job,
    context: &Context,
    question: &Question,
    times: &[Moment],
    sampling: Option<Sampling>,
) -> Result<Vec<Outcome>, Failure> {
    let mut evaluator = Evaluator::new(job, question, None);
    let values = match (evaluator.term(context, &question.root, times).await, sampling) {
        (Err(failure), Some(Sampling { runs, .. })) if failure.kind == FailureKind::TooLarge => {
            evaluator = Evaluator::new(job, question, sampling);
            evaluator.remark(format!("Exact is out of reach, so this is estimated from {} runs.", count(runs as f64)));
            Box::pin(evaluator.term(context, &question.root, times)).await?
        }
        (outcome, _) => outcome?,
    };
    let mut remarks = evaluator.remarks.take();
    // A caution belongs to this answer, and not to the whole inquiry.
    remarks.extend(job.notes.borrow_mut().caution.take());
    let outcome = |value: Value| match value.number {
        number if number.is_nan() => Err(bad_request(InquiryError::NotANumber)),
        number => Ok(Answer { value: number + 0.0, band: value.band, remarks: remarks.clone() }),
    };
    Ok(values.into_iter().map(outcome).collect())
}
