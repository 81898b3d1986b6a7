use std::rc::Rc;

use serde_json::json;

use super::{scenario, study};
use crate::inference::interface::run::collect;
use crate::learning::DataSet;
use crate::learning::structure::{self, SearchSettings, Structure};
use crate::learning::study::Design;
use crate::model::{Scenario, arcs};

fn learn(model: &Scenario, data: Rc<DataSet>, settings: SearchSettings) -> Structure {
    collect(&mut *structure::start(model, data, settings)).unwrap().remove(0)
}

fn found(structure: &Structure) -> Vec<(usize, usize)> {
    let listed: Vec<_> = structure.arcs.iter().map(|arc| (arc.parent, arc.child)).collect();
    assert_eq!(listed, Vec::from_iter(arcs(structure.scenario.variables())));
    listed
}

/// Binary variables, each with its parents and the rate of a jump either way.
fn network(variables: &[(&str, &[&str], &str)]) -> Scenario {
    let each = variables.iter().map(
        |(name, parents, rate)| json!({"name": name, "states": [0, 1], "parents": parents, "rules": [{"rate": rate}]}),
    );
    scenario(json!({"horizon": 10, "variables": Vec::from_iter(each)}))
}

fn cycle_and_bystander() -> Scenario {
    network(&[("A", &["B"], "if(A = B, 1.5, 0.3)"), ("B", &["A"], "if(A = B, 0.2, 1.5)"), ("C", &[], "0.7")])
}

#[test]
fn a_cycle_is_found_from_whole_trajectories_with_its_rates() {
    let truth = cycle_and_bystander();
    let structure = learn(&truth, study(&truth, 200, None, 1), SearchSettings::default());
    assert_eq!(found(&structure), [(1, 0), (0, 1)]);
    assert!(structure.arcs.iter().all(|arc| arc.strength > Some(50.0)));
    let rate = structure.scenario.variables()[0].rates.rows[0].rate(0, 1);
    assert!((rate - 1.5).abs() < 0.15, "{rate}");
}

#[test]
fn two_parents_that_matter_only_together_are_found() {
    let truth = network(&[("A", &[], "1"), ("B", &[], "1"), ("C", &["A", "B"], "if(A = B, 2, 0.5)")]);
    assert_eq!(found(&learn(&truth, study(&truth, 100, None, 2), SearchSettings::default())), [(0, 2), (1, 2)]);
}

#[test]
fn arcs_can_be_required_forbidden_and_capped() {
    let truth = cycle_and_bystander();
    let data = study(&truth, 100, None, 3);
    let settings = SearchSettings { required: vec![[0, 2]], forbidden: vec![[1, 0]], ..SearchSettings::default() };
    let structure = learn(&truth, data.clone(), settings);
    assert_eq!(found(&structure), [(0, 1), (0, 2)]);
    assert_eq!(structure.arcs[1].strength, None);
    assert_eq!(found(&learn(&truth, data, SearchSettings { max_parents: Some(0), ..SearchSettings::default() })), []);
}

#[test]
fn structural_em_finds_arcs_from_snapshots() {
    let chain =
        network(&[("A", &[], "0.5"), ("B", &["A"], "if(A = B, 0.1, 1.5)"), ("C", &["B"], "if(B = C, 0.1, 1.5)")]);
    for (truth, expected) in [(chain, [(0, 1), (1, 2)]), (cycle_and_bystander(), [(1, 0), (0, 1)])] {
        for seed in 0..3 {
            let structure = learn(&truth, study(&truth, 200, Some(0.5), seed), SearchSettings::default());
            assert_eq!(found(&structure), expected, "seed {seed}");
            assert!(structure.arcs.iter().all(|arc| arc.strength > Some(10.0)), "{:?}", structure.arcs);
        }
    }
}

#[test]
fn structural_em_keeps_a_hidden_cause_and_drops_an_idle_arc() {
    let effect = |name| if name == "A" { "if(H = A, 0.1, 3)" } else { "if(H = B, 0.1, 3)" };
    let truth =
        network(&[("H", &[], "0.3"), ("A", &["H"], effect("A")), ("B", &["H"], effect("B")), ("C", &["H"], "0.5")]);
    let data = Design { subjects: 40, hidden: vec![0], ..Design::default() }.simulate(&truth).unwrap();
    let settings = SearchSettings { max_parents: Some(1), ..SearchSettings::default() };
    assert_eq!(found(&learn(&truth, data.into(), settings)), [(0, 1), (0, 2)]);
}
