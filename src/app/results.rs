//! Each computation's latest response, as the views need them.

use std::rc::Rc;

use super::computation::Computation;
use super::messages::Status;
use super::readings::{MethodCurves, Readings};
use super::request::PageRequest;
use super::response::Response;
use super::shared::Shared;
use crate::inference::{Estimate, Failure, Method, Moment, Notes, REFERENCE};
use crate::model::Scenario;

pub type MethodResult = LatestResult<&'static Method>;

/// The latest that is known of a computation, and whether it is up to date.
#[derive(Clone, PartialEq)]
pub struct LatestResult<C: Computation> {
    pub computation: C,
    pub curves: Option<Shared<Readings<C>>>,
    pub stale: Option<Shared<Readings<C>>>,
    /// What the lanes draw for one frame before `curves`, if several responses came at once.
    pub overtaken: Option<Shared<Readings<C>>>,
    pub status: Status,
    pub notes: Notes,
    /// Whether it was asked for fewer times, to keep up with a drag. Finer curves will follow.
    pub is_draft: bool,
    /// Whether all this is about the document as it now stands.
    is_current: bool,
    is_late: bool,
}

/// How far a number on show can be trusted.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    Computed,
    Interpolated,
    Stale,
}

impl<C: Computation> LatestResult<C> {
    /// Before the worker has said anything about the document that is open.
    pub fn waiting(computation: C, is_late: bool) -> Self {
        Self {
            computation,
            curves: None,
            stale: None,
            overtaken: None,
            status: Status::Working(0.0),
            notes: Notes::default(),
            is_draft: false,
            is_current: false,
            is_late,
        }
    }

    /// The response may be to an earlier request than this one.
    pub fn new(
        request: &Rc<PageRequest<C>>,
        response: Response<C>,
        overtaken: Option<Rc<Readings<C>>>,
        is_late: bool,
    ) -> Self {
        let Response { curves, status, notes, stale } = response;
        Self {
            computation: request.computation.clone(),
            is_current: Rc::ptr_eq(&curves.request, request) || curves.request == *request,
            curves: Some(Shared(curves)),
            stale: stale.map(Shared),
            overtaken: overtaken.filter(|old| old.request.opened == request.opened).map(Shared),
            status,
            notes,
            is_draft: false,
            is_late,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.is_draft || self.overtaken.is_some() || !self.is_current || matches!(self.status, Status::Working(_))
    }

    /// The complete curves for the document as it stands.
    pub fn finished(&self) -> Option<&Shared<Readings<C>>> {
        self.curves.as_ref().filter(|_| !self.is_busy() && self.status == Status::Finished)
    }

    /// The seconds that the method would take, if it is waiting to be asked.
    pub fn expected_seconds(&self) -> Option<f64> {
        if let Status::OverBudget(seconds) = self.status { Some(seconds) } else { None }
    }

    /// Whether even the newest curves have been out of date for long enough to be shown faded.
    pub fn is_outdated(&self) -> bool {
        self.is_late && !self.is_current
    }

    /// The share that is done, once the work has lasted long enough to deserve a bar.
    pub fn progress(&self) -> Option<f64> {
        match self.status {
            Status::Working(share) if self.is_current => self.is_late.then_some(share),
            _ => self.is_outdated().then_some(0.0),
        }
    }

    pub fn failure(&self) -> Option<&Failure> {
        match &self.status {
            Status::Failed(failure) => Some(failure),
            _ => None,
        }
    }

    /// Whether the method did not run at all, as opposed to being stopped by evidence.
    pub fn is_refused(&self) -> bool {
        self.expected_seconds().is_some() || self.failure().is_some_and(|failure| failure.time.is_none())
    }

    /// The curves to draw in this frame.
    pub fn in_turn(&self) -> Option<&Shared<Readings<C>>> {
        self.overtaken.as_ref().or(self.curves.as_ref())
    }

    /// The newest curves first.
    pub fn all_curves(&self) -> impl Iterator<Item = (&Readings<C>, Trust)> {
        let newest = self
            .curves
            .as_deref()
            .map(|curves| (curves, if self.is_outdated() { Trust::Stale } else { Trust::Computed }));
        newest.into_iter().chain(self.stale.as_deref().map(|curves| (curves, Trust::Stale)))
    }
}

impl MethodResult {
    pub fn method(&self) -> &'static Method {
        self.computation
    }

    pub fn is_exact(&self) -> bool {
        self.computation == REFERENCE
    }

    pub fn value(&self, time: f64, value: impl Fn(&Estimate) -> f64) -> Option<(f64, Trust)> {
        self.all_curves()
            .find_map(|(curves, trust)| Some((curves.interpolate(time, &value)?, trust_at(curves, time, trust))))
    }

    pub fn marginal(&self, scenario: &Scenario, variable: usize, time: f64) -> Option<(Vec<f64>, Trust)> {
        self.all_curves().find_map(|(curves, trust)| {
            let entries = curves.locate(scenario, variable)?;
            if let Some(estimate) = curves.at(Moment::at(time)) {
                return Some((estimate.marginals[entries].to_vec(), trust));
            }
            let values = entries.map(|entry| curves.interpolate(time, |estimate| estimate.marginals[entry]));
            Some((values.collect::<Option<_>>()?, trust_at(curves, time, trust)))
        })
    }
}

fn trust_at(curves: &MethodCurves, time: f64, trust: Trust) -> Trust {
    if trust == Trust::Computed && curves.at(Moment::at(time)).is_none() { Trust::Interpolated } else { trust }
}
