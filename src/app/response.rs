//! How far a worker has come with a request.

use super::curves::MethodCurves;
use crate::inference::{Failure, Notes};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    /// With the share that is done.
    Working(f64),
    Finished,
    /// Not begun, since it would take about this many seconds, which is over its budget.
    OverBudget(f64),
    Failed(Failure),
}

/// What has come of a request so far.
#[derive(Clone)]
pub struct Response {
    pub curves: Rc<MethodCurves>,
    pub status: Status,
    pub notes: Notes,
    /// The last curves that were complete, to show faded where the new ones have not reached.
    pub stale: Option<Rc<MethodCurves>>,
}
