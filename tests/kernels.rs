//! Networks large enough for the vector kernels, against brute force, natively and as wasm in a browser.

mod support;

use ctbn_playground::{Options, filter, smooth};
use support::brute_force::BruteForce;
use support::network::{Network, Node, Seen, Shape, TIMES};
use support::{answers, assert_close, read};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

/// Returns whether the evidence was possible, and so compared.
fn check(network: &Network, name: &str) -> bool {
    let (scenario, truth) = (read(network), BruteForce::new(network, &TIMES));
    if truth.impossible_at().is_some() {
        return false;
    }
    let everything = [network.nodes.iter().map(|node| node.name.clone())];
    for (options, within) in [
        (Options::new("exact"), 1e-9),
        (Options::new("exact-rkf").setting("tolerance", 1e-9), 1e-6),
        (Options::new("factored-uniformization").clusters(everything), 1e-9),
    ] {
        let curves = filter(&scenario, &options.clone().times(TIMES)).unwrap();
        assert_close(&answers(network, &curves), &truth.filter(&TIMES), within, &format!("{name}, {options:?}"));
    }
    let curves = smooth(&scenario, &Options::new("exact").times(TIMES)).unwrap();
    assert_close(&answers(network, &curves), &truth.smooth(&TIMES), 1e-9, name);
    true
}

#[test]
fn binary_mixed_and_densely_linked_networks() {
    for (sizes, arcs) in [(&[2; 11][..], 0.2), (&[3, 2, 5, 1, 4, 3, 2, 3], 0.25), (&[2; 8], 1.0), (&[5, 19, 3], 0.5)] {
        let shape = Shape { sizes, arcs, zeros: 0.05, observed: 0.3 };
        assert!((0..9).any(|seed| check(&Network::random(shape, seed), &format!("{sizes:?}, seed {seed}"))));
    }
}

#[test]
fn a_variable_of_256_states_first_and_last() {
    let rate = |from: usize, to: usize| 9.0 * f64::from(to == from + 1) + f64::from(to == from / 2);
    for first in [true, false] {
        let mut nodes = vec![Node::chain("Queue", 256, rate), Node::chain("Other", 5, |from, to| (from + to) as f64)];
        nodes.rotate_left(usize::from(!first));
        let evidence = vec![Seen { node: usize::from(!first), state: 30, from: 1.5, to: 1.75 }];
        assert!(check(&Network { nodes, evidence }, "queue"));
    }
}

/// Enough states for several chunks, and so for threads.
#[test]
#[cfg(not(target_arch = "wasm32"))]
fn no_digit_depends_on_the_number_of_threads() {
    let network =
        Network::random(Shape { sizes: &[2, 3, 4, 5, 2, 3, 4, 5, 2, 3], arcs: 0.2, zeros: 0.0, observed: 0.2 }, 1);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| answers(&network, &filter(&read(&network), &Options::new("exact").times(TIMES)).unwrap()))
    });
    assert_eq!(one, three);
}
