//! The fast `cumulants` against the plain one, on seeded random networks with every kind of evidence.

use super::assert_near;
use crate::inference::tests::network::{Network, SMALL, Shape, WITH_ZEROS};
use crate::inference::textbook::cumulants::{self, IsKept};
use crate::inference::textbook::exact_filter;
use crate::{Options, Scenario, filter};

const TIME: f64 = 1.5;

fn networks(shape: Shape) -> impl Iterator<Item = Network> {
    (0..16).map(move |seed| Network::random(shape, seed).with_looser_evidence(seed))
}

/// Compares the two if the evidence is possible. Returns whether they were
/// compared where dropping cumulants makes a difference.
fn agree(network: &Network, options: Options, is_kept: IsKept) -> bool {
    let (scenario, _) = Scenario::read(network.to_json().as_bytes()).unwrap();
    let Ok(exact) = exact_filter::filter(scenario.network(), scenario.evidence(), TIME) else { return false };
    let plain = cumulants::filter(scenario.network(), scenario.evidence(), TIME, is_kept).unwrap();
    let fast = filter(&scenario, &options.setting("tolerance", 1e-10).times([TIME])).unwrap();
    let marginals = scenario.variables().iter().flat_map(|variable| fast.marginal(&variable.name, 0).unwrap());
    assert_near(&Vec::from_iter(marginals.copied()), &plain.marginals, 1e-6);
    assert_near(&[fast.log_likelihood(0).unwrap()], &[plain.log_likelihood], 1e-5);
    plain.marginals.iter().zip(exact.marginals).any(|(found, truth)| (found - truth).abs() > 1e-5)
}

#[test]
fn every_order_is_the_plain_filter() {
    let dense = Shape { sizes: &[2, 2, 4, 2, 2], arcs: 0.7, zeros: 0.0, observed: 0.3 };
    for order in 1..=3 {
        let all = [SMALL, WITH_ZEROS, dense].into_iter().flat_map(networks);
        let options = Options::new("cumulants").setting("order", order as f64);
        let telling = all.filter(|network| agree(network, options.clone(), &|set| set.len() <= order)).count();
        assert!(telling >= 6, "order {order}: {telling}");
    }
}

#[test]
fn nearby_sets_alone_are_the_plain_filter_with_those_sets() {
    let mut telling = 0;
    for network in networks(Shape { sizes: &[2, 2, 3, 2, 2, 2], arcs: 0.25, zeros: 0.0, observed: 0.4 }) {
        let families = network.nodes.iter().enumerate().map(|(child, node)| [&node.parents[..], &[child]].concat());
        let families: Vec<Vec<usize>> = families.collect();
        let are_near = |a, b| families.iter().any(|family| family.contains(&a) && family.contains(&b));
        for order in [2, 3] {
            let is_kept =
                |set: &[usize]| set.len() <= order && set.iter().all(|&a| set.iter().all(|&b| are_near(a, b)));
            let options = Options::new("cumulants").setting("order", order as f64).setting("reach", 1.0);
            telling += usize::from(agree(&network, options, &is_kept));
        }
    }
    assert!(telling >= 8, "{telling}");
}
