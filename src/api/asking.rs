//! Questions and their answers, for the library, the command and JavaScript.

use serde::Serialize;
use serde_json::Value;

use crate::inference::{Failure, FailureKind, Moment, Progress, Reading, Run};
use crate::model::{Scenario, UnknownName, find_parameter, limits};
use crate::questions::{self, FREE_TIME, Inquiry, MAX_ANSWERS, Outcome, Question, Sampling, Setting, describe_setting};
use crate::wording::number;

/// The exact answer to a question.
#[derive(Clone, Debug)]
pub struct Answer {
    value: f64,
    given: String,
    remarks: Vec<String>,
}

impl Answer {
    /// The value, which may be infinite but is never NaN.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// What it is given, in words, such as "given all the evidence".
    pub fn given(&self) -> &str {
        &self.given
    }

    /// Sentences that explain the value, such as why it is infinite, or that give reason to read it with care.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }
}

/// Why a question has no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{failure}")]
pub struct AskError {
    pub(crate) failure: Failure,
    /// Whether it is past exact's limits, and sampling could estimate it.
    pub(crate) can_be_sampled: bool,
}

impl AskError {
    /// The kind of reason.
    pub fn kind(&self) -> FailureKind {
        self.failure.kind
    }
}

impl From<Failure> for AskError {
    fn from(failure: Failure) -> Self {
        Self { failure, can_be_sampled: false }
    }
}

/// Answers a question, such as `mean_time_to(Down = 2)`, exactly. A free `t` stands for the horizon.
pub fn ask(scenario: &Scenario, question: &str) -> Result<Answer, AskError> {
    let report = Asking::start(scenario, &[question.into()], AskOptions::default())?.finish()?;
    let Entry { given, remarks, answers, .. } = report.answers.into_iter().next().expect("one question is asked");
    Ok(Answer { value: answers[0].value, given, remarks })
}

#[derive(Default)]
pub(crate) struct AskOptions {
    pub sweeps: Vec<Sweep>,
    /// The free time, which is otherwise the horizon.
    pub time: Option<f64>,
    pub sampling: Option<Sampling>,
}

/// The values that a parameter or the free time takes in turn.
#[derive(Clone, Serialize)]
pub(crate) struct Sweep {
    pub name: String,
    pub values: Vec<f64>,
}

#[derive(Debug, thiserror::Error)]
enum AskingError {
    #[error("there is no question to answer: none is given, and the scenario has none of its own")]
    NoQuestions,
    #[error("the sweep: {0}")]
    UnknownName(#[from] UnknownName),
    #[error("{0} is swept twice")]
    SweptTwice(String),
    #[error("the sweep of {0} has no values")]
    NoValues(String),
    #[error("the free time lies between 0 and {}, and {} does not", number(limits::MAGNITUDE), number(*.0))]
    BadTime(f64),
    #[error("{place}: {failure}")]
    Unanswered { place: String, failure: Failure },
}

impl From<AskingError> for AskError {
    fn from(error: AskingError) -> Self {
        Failure::new(FailureKind::BadRequest, error).into()
    }
}

/// `docs/questions.md` lists the keys.
#[derive(Serialize)]
pub(crate) struct Report {
    pub answers: Vec<Entry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<Sweep>,
    /// The value of each sweep for each answer of an entry.
    #[serde(skip)]
    pub settings: Vec<Setting>,
}

#[derive(Serialize)]
pub(crate) struct Entry {
    pub question: String,
    /// A number, or a list within a list for each sweep. JSON has `null` for infinity.
    value: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    band: Option<Value>,
    /// The free time, if the question has one that is not swept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    pub given: String,
    pub remarks: Vec<String>,
    #[serde(skip)]
    pub answers: Vec<questions::Answer>,
}

/// Questions being answered, in steps that the caller drives.
pub(crate) struct Asking {
    scenario: Scenario,
    questions: Vec<Question>,
    options: AskOptions,
    settings: Vec<Setting>,
    run: Option<Box<dyn Run<Reading<Outcome>>>>,
    outcomes: Vec<Reading<Outcome>>,
}

impl Asking {
    /// With no questions, the scenario's own are asked.
    pub fn start(scenario: &Scenario, texts: &[String], mut options: AskOptions) -> Result<Self, AskError> {
        let texts = if texts.is_empty() { scenario.questions() } else { texts };
        if texts.is_empty() {
            return Err(AskingError::NoQuestions.into());
        }
        let questions = texts.iter().map(|text| Question::read(text, scenario)).collect::<Result<_, _>>()?;
        let time = check_time(*options.time.get_or_insert(scenario.horizon()))?;
        let settings = settings(scenario, &options.sweeps)?;
        let inquiry = Inquiry { questions: texts.into(), settings: settings.clone(), sampling: options.sampling };
        let run = Some(inquiry.start(scenario, vec![Moment::at(time)])?);
        Ok(Self { scenario: scenario.clone(), questions, options, settings, run, outcomes: Vec::new() })
    }

    /// Does a few milliseconds of work at most. The first question without an answer ends it.
    pub fn step(&mut self) -> Progress {
        let known = self.outcomes.len();
        let progress = self.run.as_mut().map(|run| run.step(&mut self.outcomes).expect("a failure is an outcome"));
        self.run.take_if(|_| {
            progress == Some(Progress::Finished) || self.outcomes[known..].iter().any(|outcome| outcome.value.is_err())
        });
        progress.unwrap_or(Progress::Finished)
    }

    /// Does whatever work is left.
    pub fn finish(mut self) -> Result<Report, AskError> {
        while self.step() != Progress::Finished {}
        let mut answers = vec![Vec::new(); self.questions.len()];
        for Reading { moment, value } in std::mem::take(&mut self.outcomes) {
            let question = moment % self.questions.len();
            answers[question]
                .push(value.map_err(|failure| self.refusal(question, moment / self.questions.len(), failure))?);
        }
        let answers = self
            .questions
            .iter()
            .zip(answers)
            .map(|(question, answers)| Entry::new(&self.scenario, question, &self.options, answers))
            .collect();
        Ok(Report { answers, sweep: self.options.sweeps, settings: self.settings })
    }

    fn refusal(&self, question: usize, setting: usize, failure: Failure) -> AskError {
        let question = &self.questions[question];
        let can_be_sampled = failure.kind == FailureKind::TooLarge
            && self.options.sampling.is_none()
            && question.can_be_sampled(&self.scenario);
        let place = match describe_setting(&self.scenario, &self.settings[setting]) {
            setting if setting.is_empty() => format!("\"{}\"", question.text()),
            setting => format!("\"{}\" at {setting}", question.text()),
        };
        AskError { failure: failure.wrapped(|failure| AskingError::Unanswered { place, failure }), can_be_sampled }
    }
}

impl Entry {
    /// There is an answer for each combination of the sweeps' values.
    pub fn new(
        scenario: &Scenario,
        question: &Question,
        options: &AskOptions,
        answers: Vec<questions::Answer>,
    ) -> Self {
        const MAX_REMARKS: usize = 10;
        let nested = |mut values: Vec<Value>| {
            for sweep in options.sweeps.iter().rev() {
                values = values.chunks(sweep.values.len()).map(Value::from).collect();
            }
            values.remove(0)
        };
        let mut remarks = Vec::new();
        for remark in answers.iter().flat_map(|answer| &answer.remarks) {
            if remarks.len() < MAX_REMARKS && !remarks.contains(remark) {
                remarks.push(remark.clone());
            }
        }
        if answers.iter().any(|answer| answer.value == f64::NEG_INFINITY) {
            remarks.push("The value is minus infinity.".into());
        }
        let bands =
            || answers.iter().map(|answer| Value::from(answer.band.unwrap_or([answer.value; 2]).to_vec())).collect();
        let sweeps_time = options.sweeps.iter().any(|sweep| sweep.name == FREE_TIME);
        Self {
            question: question.text().into(),
            value: nested(answers.iter().map(|answer| answer.value.into()).collect()),
            band: answers.iter().any(|answer| answer.band.is_some()).then(|| nested(bands())),
            time: options.time.filter(|_| question.has_free_time() && !sweeps_time),
            given: question.given(scenario),
            remarks,
            answers,
        }
    }
}

fn check_time(time: f64) -> Result<f64, AskingError> {
    if (0.0..=limits::MAGNITUDE).contains(&time) { Ok(time + 0.0) } else { Err(AskingError::BadTime(time)) }
}

/// Every combination of the sweeps' values, with the last sweep changing fastest.
fn settings(scenario: &Scenario, sweeps: &[Sweep]) -> Result<Vec<Setting>, AskError> {
    let count = sweeps.iter().fold(1_usize, |count, sweep| count.saturating_mul(sweep.values.len()));
    limits::check(count, MAX_ANSWERS, "answers", "sweep fewer values")
        .map_err(|error| Failure::new(FailureKind::TooLarge, error))?;
    let mut settings = vec![Setting::new()];
    for Sweep { name, values } in sweeps {
        let index = match find_parameter(scenario.parameters(), name) {
            Err(_) if name == FREE_TIME => {
                values.iter().try_for_each(|&time| check_time(time).map(drop))?;
                scenario.parameters().len()
            }
            found => found.map_err(AskingError::from)?,
        };
        if values.is_empty() {
            return Err(AskingError::NoValues(name.clone()).into());
        }
        if settings[0].iter().any(|(other, _)| *other == index) {
            return Err(AskingError::SweptTwice(name.clone()).into());
        }
        let extend =
            |setting: &Setting| Vec::from_iter(values.iter().map(|&value| [&setting[..], &[(index, value)]].concat()));
        settings = settings.iter().flat_map(extend).collect();
    }
    Ok(settings)
}
