//! What the page shows while responses come in.

use super::*;
use crate::app::results::{MethodResult, Trust};
use crate::app::sweeps::{self, Comparison};
use crate::inference::methods::factored_uniformization::METHOD as FACTORED;
use crate::inference::{Estimate, REFERENCE};

fn shown(request: &Rc<MethodRequest>, response: Response) -> MethodResult {
    MethodResult::new(request, response, None, false)
}

fn first_state(estimate: &Estimate) -> f64 {
    estimate.marginals[0]
}

#[test]
fn old_curves_stand_in_where_new_ones_have_not_reached_and_go_when_those_are_complete() {
    let new = request(REFERENCE, &[0.0, 0.25, 1.0]);
    let mut response = Response::begin(new.clone(), Some(finished(&request(REFERENCE, &[0.0, 1.0]))));
    let mut readings = readings(&new);
    let last = readings.split_off(2);
    response.apply(update(Status::Working(0.5), readings));
    let trust = |response: &Response, time| shown(&new, response.clone()).value(time, first_state).unwrap().1;
    assert!(
        [0.1, 0.25, 1.0].map(|time| trust(&response, time)) == [Trust::Interpolated, Trust::Computed, Trust::Stale]
    );

    response.apply(update(Status::Finished, last));
    assert!(response.stale.is_none() && trust(&response, 1.0) == Trust::Computed);
}

#[test]
fn curves_of_another_document_never_stand_in() {
    let old = request(REFERENCE, &[1.0]);
    let new = Rc::new(MethodRequest { opened: 1, ..MethodRequest::clone(&old) });
    assert!(Response::begin(new, Some(finished(&old))).stale.is_none());
}

#[test]
fn a_finished_response_to_an_earlier_request_counts_as_busy() {
    let earlier = request(REFERENCE, &[1.0]);
    assert!(shown(&earlier, finished(&earlier)).finished().is_some());
    assert!(shown(&request(REFERENCE, &[0.5]), finished(&earlier)).is_busy());
}

#[test]
fn a_value_between_two_moments_lies_on_the_line_between_them() {
    let curves = finished(&request(REFERENCE, &[0.0, 0.4])).curves;
    let [start, end] = [0.0, 0.4].map(|time| first_state(curves.at(Moment::at(time)).unwrap()));
    assert!((curves.interpolate(0.1, first_state).unwrap() - (0.75 * start + 0.25 * end)).abs() < 1e-15);
    assert_eq!(curves.interpolate(0.5, first_state), None);
}

#[test]
fn the_divergence_over_all_variables_is_the_largest_of_any_one() {
    let [exact, factored] = [REFERENCE, &FACTORED].map(|method| {
        let request = request(method, &[0.25, 1.0]);
        shown(&request, finished(&request))
    });
    let [all, a, b] = [None, Some(0), Some(1)].map(|variable| factored.divergences(&exact, variable).unwrap());
    for time in 0..2 {
        assert!(all[time].1 > 0.0 && all[time].1 == a[time].1.max(b[time].1));
    }
    assert_eq!(exact.divergences(&exact, None).unwrap(), [(0.25, 0.0), (1.0, 0.0)]);
}

#[test]
fn a_comparison_samples_only_for_want_of_exact_and_drops_a_method_once_it_is_slow() {
    let plan = sweeps::plan(&paper(), 1.0);
    let respond = |comparison: &mut Comparison, status, seconds| {
        let notes = Notes { seconds, ..Notes::default() };
        comparison.record(&plan, Response { status, notes, ..Response::begin(plan[comparison.done].clone(), None) });
    };
    let mut without_exact = Comparison::default();
    respond(&mut without_exact, Status::OverBudget(100.0), None);
    assert_eq!(plan[without_exact.done].method().name, "importance-sampling");
    assert!(!plan[without_exact.done].timed);

    let mut comparison = Comparison::default();
    respond(&mut comparison, Status::Finished, None);
    let slow = plan[comparison.done].method();
    respond(&mut comparison, Status::Finished, Some(10.0));
    while comparison.done < plan.len() {
        assert!(plan[comparison.done].timed && plan[comparison.done].method() != slow);
        respond(&mut comparison, Status::Finished, Some(0.1));
    }
}
