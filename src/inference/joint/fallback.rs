//! Runs in `f64`, and again with a wider exponent if a state that matters may have underflowed.

use super::filter::{Arithmetic, Underflowed};
use super::wide::cost::is_affordable;
use crate::inference::{Failure, FailureKind, Job, Request};

/// Does `work` in plain arithmetic, and then in whatever its failure calls for.
pub async fn with_enough_range<T>(
    job: &Job,
    request: &Request,
    work: impl AsyncFn(Arithmetic) -> Result<T, Failure>,
) -> Result<T, Failure> {
    match work(Arithmetic::Plain).await {
        Err(failure) => work(next_arithmetic(job, request, failure)?).await,
        outcome => outcome,
    }
}

/// Whether a failure in plain arithmetic may be due to underflow.
///
/// At time 0 nothing has been checked yet, and the initial probabilities may underflow as they are multiplied.
pub fn may_be_underflow(failure: &Failure) -> bool {
    failure.kind == FailureKind::EvidenceMissed || failure.time == Some(0.0)
}

/// The arithmetic to try after plain arithmetic has failed, or else the failure.
pub fn next_arithmetic(job: &Job, request: &Request, failure: Failure) -> Result<Arithmetic, Failure> {
    if may_be_underflow(&failure) && is_affordable(request) {
        return Ok(Arithmetic::Wide);
    }
    let Some(underflowed) = failure.cause::<Underflowed>() else { return Err(failure) };
    job.warn(format!(
        "The answer may be wrong: {underflowed}. A wider exponent would take too long here; use a smaller network or \
         a shorter timeline."
    ));
    Ok(Arithmetic::Unchecked)
}
