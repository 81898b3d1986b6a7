//! The curves that come back from a worker.

use super::request::MethodRequest;
use crate::inference::{Estimate, Layout, Moment, Reading};
use crate::model::Scenario;
use std::ops::Range;
use std::rc::Rc;

/// The estimates for a request's moments, as far as they are known.
#[derive(Clone, Debug)]
pub struct MethodCurves {
    pub request: Rc<MethodRequest>,
    pub layout: Rc<Layout>,
    estimates: Vec<Option<Rc<Estimate>>>,
}

impl MethodCurves {
    pub fn new(request: Rc<MethodRequest>) -> Self {
        Self { layout: Rc::new(Layout::of(&request.scenario)), estimates: vec![None; request.moments.len()], request }
    }

    pub fn record(&mut self, readings: Vec<Reading>) {
        readings.into_iter().for_each(|reading| self.estimates[reading.moment] = Some(Rc::new(reading.estimate)));
    }

    /// In order of time.
    pub fn known(&self) -> impl DoubleEndedIterator<Item = (Moment, &Estimate)> {
        let pairs = self.request.moments.iter().zip(&self.estimates);
        pairs.filter_map(|(moment, estimate)| Some((*moment, estimate.as_deref()?)))
    }

    fn index_from(&self, moment: Moment) -> usize {
        let order = |moment: &Moment| (moment.time, !moment.just_before);
        self.request.moments.partition_point(|other| order(other) < order(&moment))
    }

    pub fn at(&self, moment: Moment) -> Option<&Estimate> {
        let index = self.index_from(moment);
        self.estimates.get(index)?.as_deref().filter(|_| self.request.moments[index] == moment)
    }

    /// A value at any time, along the straight line between the computed moments on either side.
    pub fn interpolate(&self, time: f64, value: impl Fn(&Estimate) -> f64) -> Option<f64> {
        let index = self.index_from(Moment::at(time));
        let point =
            |index: usize| Some((self.request.moments.get(index)?.time, value(self.estimates[index].as_ref()?)));
        let (after, late) = point(index)?;
        if after == time {
            return Some(late);
        }
        let (before, early) = point(index.checked_sub(1)?)?;
        Some(early + (late - early) * (time - before) / (after - before))
    }

    /// Where a variable of `scenario` lies in these marginals, which may date from before an edit.
    pub fn locate(&self, scenario: &Scenario, variable: usize) -> Option<Range<usize>> {
        let (own, wanted) = (&self.request.scenario, &scenario.variables()[variable]);
        let is_in_place = own.variables().get(variable).is_some_and(|other| other.name == wanted.name);
        let index = if is_in_place { variable } else { own.network().variable_named(&wanted.name)? };
        Some(self.layout.range(index)).filter(|range| range.len() == wanted.states.len())
    }
}
