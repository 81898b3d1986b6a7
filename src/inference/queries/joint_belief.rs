//! The whole filtered joint belief at one moment, for the views that show the algorithms at work.

use serde::{Deserialize, Serialize};

use super::TAIL;
use crate::inference::joint::cost;
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filtered_piece::FilteredPiece;
use crate::inference::joint::forward_backward::filter_pieces;
use crate::inference::{Failure, Job, Moment, Request, Run};
use crate::model::Scenario;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointBelief {
    /// Over the variables that are not held, of which the first changes fastest.
    pub probabilities: Vec<f64>,
}

pub fn start(scenario: &Scenario, moment: Moment) -> Result<Box<dyn Run<JointBelief>>, Failure> {
    let request = Request { moments: vec![moment], ..Request::of(scenario) };
    request.check()?;
    Ok(Job::start_single(cost::check_cost(&request)?, async move |job| {
        with_enough_range(job, &request, async |arithmetic| {
            let mut probabilities = Vec::new();
            let read = async |reached: &mut FilteredPiece<'_>| {
                if !reached.moments.is_empty() {
                    probabilities = reached.filtered(moment.time).await?.belief;
                }
                Ok(())
            };
            filter_pieces(job, &request, arithmetic, TAIL, read).await?;
            Ok(JointBelief { probabilities })
        })
        .await
    }))
}
