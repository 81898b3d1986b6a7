//! The values that have come back from a worker.

use std::ops::Range;
use std::rc::Rc;

use super::computation::Computation;
use super::request::PageRequest;
use crate::inference::{Layout, Method, Moment, Reading};
use crate::model::Scenario;

pub type MethodCurves = Readings<&'static Method>;

/// The values for a request's moments, as far as they are known.
#[derive(Clone, Debug)]
pub struct Readings<C: Computation> {
    pub request: Rc<PageRequest<C>>,
    pub layout: Rc<Layout>,
    values: Vec<Option<Rc<C::Value>>>,
}

impl<C: Computation> Readings<C> {
    pub fn new(request: Rc<PageRequest<C>>) -> Self {
        Self {
            layout: Rc::new(Layout::of(request.scenario.network())),
            values: vec![None; request.computation.values(request.moments.len())],
            request,
        }
    }

    pub fn record(&mut self, readings: Vec<Reading<C::Value>>) {
        for reading in readings {
            self.values[reading.moment] = Some(Rc::new(reading.value));
        }
    }

    /// The moments that have a value, in order of time.
    pub fn known(&self) -> impl DoubleEndedIterator<Item = (Moment, &C::Value)> {
        let pairs = self.request.moments.iter().zip(&self.values);
        pairs.filter_map(|(moment, value)| Some((*moment, value.as_deref()?)))
    }

    /// Every value in its place, which is `None` until it is known.
    pub fn values(&self) -> &[Option<Rc<C::Value>>] {
        &self.values
    }

    fn index_from(&self, moment: Moment) -> usize {
        let order = |moment: &Moment| (moment.time, !moment.just_before);
        self.request.moments.partition_point(|other| order(other) < order(&moment))
    }

    pub fn at(&self, moment: Moment) -> Option<&C::Value> {
        let index = self.index_from(moment);
        self.values.get(index)?.as_deref().filter(|_| self.request.moments[index] == moment)
    }

    /// A value at any time, along the straight line between the computed moments on either side.
    pub fn interpolate(&self, time: f64, value: impl Fn(&C::Value) -> f64) -> Option<f64> {
        let index = self.index_from(Moment::at(time));
        let point = |index: usize| Some((self.request.moments.get(index)?.time, value(self.values[index].as_ref()?)));
        let (after, late) = point(index)?;
        if after == time {
            return Some(late);
        }
        let (before, early) = point(index.checked_sub(1)?)?;
        Some(early + (late - early) * (time - before) / (after - before))
    }

    /// Where a variable of `scenario` lies in these marginals, which may date from before an edit.
    pub fn locate(&self, scenario: &Scenario, variable: usize) -> Option<Range<usize>> {
        let own = &self.request.scenario;
        let wanted = &scenario.variables()[variable];
        let is_in_place = own.variables().get(variable).is_some_and(|other| other.name == wanted.name);
        let index = if is_in_place { variable } else { own.network().variable_named(&wanted.name)? };
        Some(self.layout.range(index)).filter(|range| range.len() == wanted.states.len())
    }
}
