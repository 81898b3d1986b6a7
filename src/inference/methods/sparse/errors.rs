//! The ways in which a threshold can fail to give a list of joint states that is of use.

use crate::inference::{Failure, FailureKind};
use crate::wording::{count, number};

#[derive(Debug, thiserror::Error)]
pub enum ThresholdError {
    #[error(
        "with a threshold of {}, the list of joint states grows past the limit of {}, {limit_of}; \
         raise the threshold or use a factored method",
        number(*.threshold),
        count(.limit.floor())
    )]
    TooManyStates { threshold: f64, limit: f64, limit_of: LimitOf },
    #[error(
        "the initial distribution is so spread out that no joint state reaches the threshold of {}; \
         lower it or use a factored method",
        number(*.threshold)
    )]
    NoStates { threshold: f64 },
}

#[derive(Debug, thiserror::Error)]
pub enum LimitOf {
    #[error("from the very start")]
    InitialStates,
    #[error("counting those one jump away")]
    Memory,
    #[error("beyond which this timeline would take hours")]
    Work,
}

impl From<ThresholdError> for Failure {
    fn from(error: ThresholdError) -> Self {
        Self::new(FailureKind::TooLarge, error)
    }
}
