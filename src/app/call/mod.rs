//! `filter` and `smooth` of the JavaScript API, from their arguments to their reply.

mod arguments;

use serde::{Serialize, Serializer};

use super::api_result::{ApiDetails, ApiResult};
use super::messages::CallMessage;
use crate::api::Solving;
use crate::inference::Progress;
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
    warnings: Vec<String>,
    error: Option<CallError>,
}

/// A call under way.
pub struct Calling {
    solving: Result<Solving, CallError>,
    /// The warnings from reading the input.
    warnings: Vec<String>,
}

impl Calling {
    pub fn begin(call: &CallMessage) -> Self {
        match arguments::read(&call.scenario, &call.options) {
            Ok((scenario, options, warnings)) => {
                Self { solving: Ok(Solving::start(&scenario, call.task, &options)), warnings }
            }
            Err(error) => Self::refused(error),
        }
    }

    pub fn refused(error: CallError) -> Self {
        Self { solving: Err(error), warnings: Vec::new() }
    }

    /// Roughly how long the work will take. Ask before the first step.
    pub fn seconds(&self) -> f64 {
        self.solving.as_ref().map_or(0.0, Solving::seconds)
    }

    pub fn step(&mut self) -> Progress {
        self.solving.as_mut().map_or(Progress::Finished, Solving::step)
    }

    /// Does whatever work is left, and writes the reply.
    pub fn finish<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = match self.solving {
            Ok(solving) => solving.finish(),
            Err(error) => return Reply { error: Some(error), ..Reply::default() }.serialize(serializer),
        };
        let curves = outcome.as_ref().unwrap_or_else(FilterError::curves);
        let reply = Reply {
            result: Some(ApiResult::of_call(curves)),
            details: Some(ApiDetails::of(curves)),
            warnings: [&self.warnings, curves.warnings()].concat(),
            error: outcome
                .as_ref()
                .err()
                .map(|error| CallError { time: error.time(), ..CallError::new(error.kind(), error) }),
        };
        reply.serialize(serializer)
    }
}
