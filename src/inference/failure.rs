use serde::{Deserialize, Serialize};

/// Why a method stopped short.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
    /// Where the curves end, if evidence ended them.
    pub time: Option<f64>,
    /// The observations at fault, as indices into the scenario's evidence.
    pub observations: Vec<usize>,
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

impl Failure {
    pub fn new(kind: FailureKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), time: None, observations: Vec::new() }
    }
}
