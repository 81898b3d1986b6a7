//! How far a worker has come with a request.

use std::rc::Rc;

use super::computation::Computation;
use super::messages::{Status, Update};
use super::readings::Readings;
use super::request::PageRequest;
use crate::inference::{Method, Notes};

/// What has come of a request so far.
#[derive(Clone)]
pub struct Response<C: Computation = &'static Method> {
    pub curves: Rc<Readings<C>>,
    pub status: Status,
    pub notes: Notes,
    /// The last curves that were complete, to show faded where the new ones have not reached.
    pub stale: Option<Rc<Readings<C>>>,
}

impl<C: Computation> Response<C> {
    /// An empty response, which keeps the last complete curves of the `previous` one if they are of the same document.
    pub fn begin(request: Rc<PageRequest<C>>, previous: Option<Self>) -> Self {
        let (stale, notes) = match previous.filter(|previous| previous.curves.request.opened == request.opened) {
            Some(Self { status: Status::Working(_), stale, notes, .. }) => (stale, notes),
            Some(Self { curves, notes, .. }) => (Some(curves), notes),
            None => (None, Notes::default()),
        };
        Self { curves: Rc::new(Readings::new(request)), status: Status::Working(0.0), notes, stale }
    }

    pub fn apply(&mut self, Update { status, notes, readings, .. }: Update<C::Batch>) {
        if let Some(readings) = readings {
            Rc::make_mut(&mut self.curves).record(readings.into());
        }
        self.stale.take_if(|_| status.is_final());
        // Like the curves, the old notes stand in until there are new ones.
        if status.is_final() || notes != Notes::default() {
            self.notes = notes;
        }
        self.status = status;
    }
}
