//! Why a run stopped short. Each module has its own error types, and a [`Failure`] carries any of them.

use std::any::Any;
use std::error::Error;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A typed error, and what a caller needs in order to act on it without knowing its type.
#[derive(Clone, Debug, Serialize, Deserialize, thiserror::Error)]
#[error("{cause}")]
pub struct Failure {
    pub kind: FailureKind,
    /// Where the curves end, if evidence ended them.
    pub time: Option<f64>,
    /// The observations at fault, as indices into the scenario's evidence.
    pub observations: Vec<usize>,
    #[serde(with = "as_text")]
    cause: Arc<dyn Cause>,
}

/// The kinds of reason for which filtering stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FailureKind {
    /// An unknown method, or a setting or time out of range.
    BadRequest,
    /// The method would need too much memory or time.
    TooLarge,
    /// The evidence has probability zero.
    ImpossibleEvidence,
    /// The method gives the evidence probability zero, though it may be possible.
    EvidenceMissed,
}

/// Any error that is plain data.
pub trait Cause: Error + Any + Send + Sync + RefUnwindSafe {}

impl<E: Error + Any + Send + Sync + RefUnwindSafe> Cause for E {}

impl Failure {
    pub fn new(kind: FailureKind, cause: impl Cause) -> Self {
        Self { kind, time: None, observations: Vec::new(), cause: Arc::new(cause) }
    }

    /// Adds the time of the evidence that stopped the run, and the observations at fault if they are known.
    pub fn at(self, time: f64, observations: Vec<usize>) -> Self {
        Self { time: Some(time), observations, ..self }
    }

    /// The error, if it is of this type.
    pub fn cause<E: Cause>(&self) -> Option<&E> {
        (&*self.cause as &dyn Any).downcast_ref()
    }

    /// The same kind, time and observations, with an error that `wrap` builds around this one.
    pub fn wrapped<E: Cause>(self, wrap: impl FnOnce(Self) -> E) -> Self {
        Self { cause: Arc::new(wrap(self.clone())), ..self }
    }
}

impl PartialEq for Failure {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
            && self.time == other.time
            && self.observations == other.observations
            && self.to_string() == other.to_string()
    }
}

/// A failure that is sent to another thread is only shown there, so its cause travels as its message.
mod as_text {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serializer};

    use super::Cause;

    #[derive(Debug, thiserror::Error)]
    #[error("{0}")]
    struct Received(String);

    pub fn serialize<S: Serializer>(cause: &Arc<dyn Cause>, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&cause.to_string())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<dyn Cause>, D::Error> {
        Ok(Arc::new(Received(String::deserialize(deserializer)?)))
    }
}
