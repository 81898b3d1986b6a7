//! The functions of the JavaScript API, from their arguments to their reply.

mod arguments;
mod asking;
mod data;

use serde::{Serialize, Serializer};

use super::api_result::{ApiDetails, ApiResult};
use super::messages::CallMessage;
use crate::api::Solving;
use crate::inference::{Progress, Task};
use crate::{FailureKind, FilterError, split};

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
    /// The answers to questions, a fit or a learned network as JSON, or a simulated table.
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
    Reporting(Box<dyn Reporting>),
}

/// Work that ends in a text. As a trait, it keeps its code out of the module that `filter` and `smooth` load.
trait Reporting {
    fn step(&mut self) -> Progress;

    fn report(self: Box<Self>) -> Result<String, CallError>;
}

impl Calling {
    pub fn begin(call: &CallMessage) -> Self {
        Self::try_to_begin(call).unwrap_or_else(Self::refused)
    }

    fn try_to_begin(call: &CallMessage) -> Result<Self, CallError> {
        let given = serde_json::from_str(&call.options).unwrap_or_default();
        if !matches!(&*call.function, "filter" | "smooth") {
            return split::reports(|| match &*call.function {
                "fit" => data::fit(&call.scenario, &given),
                "learn" => data::learn(&call.scenario, &given),
                "sample" => data::sample(&call.scenario, &given),
                _ => asking::ask(&call.scenario, &given),
            });
        }
        let options = arguments::choose(&given)?;
        let (scenario, warnings) = arguments::read_scenario(&call.scenario, &given)?;
        let task = if call.function == "smooth" { Task::Smooth } else { Task::Filter };
        Ok(Self { work: Ok(Work::Solving(Solving::start(&scenario, task, &options).into())), warnings })
    }

    fn reporting(work: impl Reporting + 'static, warnings: Vec<String>) -> Self {
        Self { work: Ok(Work::Reporting(Box::new(work))), warnings }
    }

    pub fn refused(error: CallError) -> Self {
        Self { work: Err(error), warnings: Vec::new() }
    }

    /// Roughly how long the work will take. Ask before the first step.
    pub fn seconds(&self) -> f64 {
        match &self.work {
            Ok(Work::Solving(solving)) => solving.seconds(),
            // How long the others take shows only as they run, so none is trusted to be brief.
            Ok(_) => f64::INFINITY,
            Err(_) => 0.0,
        }
    }

    pub fn step(&mut self) -> Progress {
        match &mut self.work {
            Ok(Work::Solving(solving)) => solving.step(),
            Ok(Work::Reporting(work)) => work.step(),
            Err(_) => Progress::Finished,
        }
    }

    /// Does whatever work is left, and writes the reply.
    pub fn finish<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = match self.work {
            Ok(Work::Solving(solving)) => return Self::reply_with_curves(*solving, &self.warnings, serializer),
            Ok(Work::Reporting(work)) => work.report(),
            Err(error) => return Reply { error: Some(error), ..Reply::default() }.serialize(serializer),
        };
        let reply = match report {
            Ok(report) => Reply { report: Some(report), ..Reply::default() },
            Err(error) => Reply { error: Some(error), ..Reply::default() },
        };
        Reply { warnings: self.warnings, ..reply }.serialize(serializer)
    }

    fn reply_with_curves<S: Serializer>(
        solving: Solving,
        warnings: &[String],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let outcome = solving.finish();
        let curves = outcome.as_ref().unwrap_or_else(FilterError::curves);
        let reply = Reply {
            result: Some(ApiResult::of_call(curves)),
            details: Some(ApiDetails::of(curves)),
            report: None,
            warnings: [warnings, curves.warnings()].concat(),
            error: outcome
                .as_ref()
                .err()
                .map(|error| CallError { time: error.time(), ..CallError::new(error.kind(), error) }),
        };
        reply.serialize(serializer)
    }
}

fn json(report: &impl Serialize) -> String {
    serde_json::to_string(report).expect("a report is plain data")
}
