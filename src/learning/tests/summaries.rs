use std::rc::Rc;

use serde_json::json;

use super::{assert_close, scenario, study};
use crate::inference::interface::run::collect;
use crate::learning::DataSet;
use crate::learning::prevalence::{Observed, Shares};
use crate::learning::study::Design;
use crate::model::{Finding, Scenario};

fn lamp() -> Scenario {
    scenario(
        json!({"variables": [{"name": "Lamp", "states": ["on", "off"], "initial": [1, 0], "rules": [{"by": 1, "rate": 0.3}]}]}),
    )
}

/// The observed shares, and the expected ones.
fn compare(model: &Scenario, data: Rc<DataSet>) -> (Shares, Shares) {
    let Observed { comparison, shares, first_rows } = Observed::of(model, &data, 0);
    (shares, collect(&mut *comparison.expect(model, first_rows).unwrap()).unwrap().remove(0))
}

#[test]
fn observed_shares_are_the_plain_ones_while_nobody_leaves() {
    let data = study(&lamp(), 50, Some(1.0), 1);
    let (observed, expected) = compare(&lamp(), data.clone());
    assert_eq!(observed.len(), 6);
    for (time, shares) in observed {
        let on = data.observations().filter(|seen| seen.from == time && seen.state() == Some(0)).count();
        assert_close(&shares, &[on as f64 / 50.0, 1.0 - on as f64 / 50.0], 1e-12, time);
    }
    for (time, shares) in expected {
        assert_close(&shares[..1], &[(-0.3 * time).exp()], 1e-10, time);
    }
}

#[test]
fn subjects_that_leave_early_do_not_bias_the_observed_shares() {
    let design = Design { subjects: 4000, look_every: Some(0.5), has_exact_entries: true, ..Design::default() };
    let mut data = design.simulate(&lamp()).unwrap();
    for subject in data.subjects.iter_mut().step_by(2) {
        subject.observations.retain(|seen| seen.from <= 2.0);
    }
    let (time, shares) = compare(&lamp(), data.into()).0.pop().unwrap();
    assert_eq!(time, 5.0);
    assert_close(&shares[..1], &[(-1.5_f64).exp()], 0.02, "the share still on");
}

#[test]
fn an_exact_entry_ends_the_looks_and_none_is_recorded_after_the_last_look() {
    let design = Design { subjects: 300, look_every: Some(2.0), has_exact_entries: true, ..Design::default() };
    let data = design.simulate(&lamp()).unwrap();
    for subject in &data.subjects {
        let (last, earlier) = subject.observations.split_last().unwrap();
        assert!(earlier.iter().all(|seen| seen.finding == Finding::State(0) && seen.from % 2.0 == 0.0));
        assert!(if last.finding == Finding::Entry(1) {
            last.from < 4.0
        } else {
            last.from == 4.0 && last.state() == Some(0)
        });
    }
    assert_eq!(data, design.simulate(&lamp()).unwrap());
    assert_ne!(data, Design { seed: 1, ..design }.simulate(&lamp()).unwrap());
}
