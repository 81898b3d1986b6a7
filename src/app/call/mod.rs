//! `filter`, `smooth` and `ask` of the JavaScript API, from their arguments to their reply.

mod arguments;
mod asking;

use serde::{Serialize, Serializer};

use super::api_result::{ApiDetails, ApiResult};
use super::messages::CallMessage;
use crate::api::{Asking, Solving};
use crate::inference::{Progress, Task};
use crate::{FailureKind, FilterError};

/// Why a call rejects, as `ctbn.d.ts` declares it.
#[derive(Debug, Serialize)]
pub struct CallError {
    pub kind: &'static str,
    pub message: String,
    /// The time of the evidence that stopped the method.
    pub time: Option<f64>,
}

impl CallError {
    pub fn new(kind: FailureKind, message: impl ToString) -> Self {
        let kind = match kind {
            FailureKind::BadRequest => "bad-request",
            FailureKind::TooLarge => "too-large",
            FailureKind::ImpossibleEvidence => "impossible-evidence",
            FailureKind::EvidenceMissed => "evidence-missed",
        };
        Self { kind, message: message.to_string(), time: None }
    }

    fn bad_input(message: impl ToString) -> Self {
        Self { kind: "bad-input", message: message.to_string(), time: None }
    }
}

#[derive(Default, Serialize)]
struct Reply<'a> {
    result: Option<ApiResult<'a>>,
    details: Option<ApiDetails<'a>>,
    /// The answers to questions, as the command's JSON.
    report: Option<String>,
    warnings: Vec<String>,
    error: Option<CallError>,
}

/// A call under way.
pub struct Calling {
    work: Result<Work, CallError>,
    /// The warnings from reading the input.
    warnings: Vec<String>,
}

enum Work {
    Solving(Box<Solving>),
    Asking(Box<Asking>),
}

impl Calling {
    pub fn begin(call: &CallMessage) -> Self {
        Self::try_to_begin(call).unwrap_or_else(Self::refused)
    }

    fn try_to_begin(call: &CallMessage) -> Result<Self, CallError> {
        let given = serde_json::from_str(&call.options).unwrap_or_default();
        if call.function == "ask" {
            let (questions, options) = asking::choose(&given)?;
            let (scenario, warnings) = arguments::read_scenario(&call.scenario, &given)?;
            let work = Asking::start(&scenario, &questions, options).map(|asking| Work::Asking(asking.into()));
            return Ok(Self { work: work.map_err(CallError::from), warnings });
        }
        let options = arguments::choose(&given)?;
        let (scenario, warnings) = arguments::read_scenario(&call.scenario, &given)?;
        let task = if call.function == "smooth" { Task::Smooth } else { Task::Filter };
        Ok(Self { work: Ok(Work::Solving(Solving::start(&scenario, task, &options).into())), warnings })
    }

    pub fn refused(error: CallError) -> Self {
        Self { work: Err(error), warnings: Vec::new() }
    }

    /// Roughly how long the work will take. Ask before the first step.
    pub fn seconds(&self) -> f64 {
        match &self.work {
            Ok(Work::Solving(solving)) => solving.seconds(),
            // How long a question takes shows only as it runs, so none is trusted to be brief.
            Ok(Work::Asking(_)) => f64::INFINITY,
            Err(_) => 0.0,
        }
    }

    pub fn step(&mut self) -> Progress {
        match &mut self.work {
            Ok(Work::Solving(solving)) => solving.step(),
            Ok(Work::Asking(asking)) => asking.step(),
            Err(_) => Progress::Finished,
        }
    }

    /// Does whatever work is left, and writes the reply.
    pub fn finish<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = match self.work {
            Ok(Work::Solving(solving)) => solving.finish(),
            Ok(Work::Asking(asking)) => {
                let outcome = asking.finish();
                let report = outcome.as_ref().ok().and_then(|report| serde_json::to_string(report).ok());
                let error = outcome.err().map(CallError::from);
                return Reply { report, error, warnings: self.warnings, ..Reply::default() }.serialize(serializer);
            }
            Err(error) => return Reply { error: Some(error), ..Reply::default() }.serialize(serializer),
        };
        let curves = outcome.as_ref().unwrap_or_else(FilterError::curves);
        let reply = Reply {
            result: Some(ApiResult::of_call(curves)),
            details: Some(ApiDetails::of(curves)),
            report: None,
            warnings: [&self.warnings, curves.warnings()].concat(),
            error: outcome
                .as_ref()
                .err()
                .map(|error| CallError { time: error.time(), ..CallError::new(error.kind(), error) }),
        };
        reply.serialize(serializer)
    }
}
