//! Properties of what the page reads but the library does not publish: bounds, notes, gauges and both sides of a time.

#[allow(dead_code)]
#[path = "../../tests/support/network.rs"]
pub mod network;

use std::cell::Cell;

use network::{Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use rand::{Rng, SeedableRng};

use super::joint::{Propagator, initial_joint};
use super::linalg::divergence::kl;
use super::linalg::factor::{extend_product, normalize};
use super::linalg::kernel;
use super::methods::{exact, factored_uniformization, mean_field, sparse};
use super::queries::bounds;
use super::queries::bounds::{Bounds, Mixing};
use super::*;
use crate::formats::paper_example;
use crate::model::Scenario;

fn request(network: &Network, task: Task) -> Request {
    let (scenario, _) = Scenario::read(network.to_json().as_bytes()).unwrap();
    Request { moments: TIMES.map(Moment::at).to_vec(), task, ..Request::of(&scenario) }
}

fn run(method: &Method, request: Request) -> Result<(Vec<Estimate>, Notes), Failure> {
    let mut run = method.start(request)?;
    Ok((finish(&mut *run)?, run.notes()))
}

fn run_bounds(request: Request) -> (Vec<Bounds>, Notes) {
    let mut run = bounds::start(request).unwrap();
    (finish(&mut *run).unwrap(), run.notes())
}

#[test]
fn theorem_3_one_multiplication_shrinks_the_kl_from_any_product() {
    for seed in 0..100 {
        let scenario = request(&Network::random(SMALL, seed), Task::Filter).scenario;
        let (mixing, joint) = (Mixing::of(scenario.network()), initial_joint(scenario.network()));
        let (mut random, mut product) = (rand_pcg::Pcg64::seed_from_u64(seed), vec![1.0]);
        for &size in &joint.sizes {
            extend_product(&mut product, &Vec::from_iter((0..size).map(|_| random.random_range(0.01..1.0))));
        }
        normalize(&mut product);
        Job::at_once(async |job| {
            let m = Propagator::new(
                job,
                scenario.network(),
                &vec![None; joint.sizes.len()],
                kernel::Direction::Forward,
                mixing.alpha,
            )
            .await;
            let (mut exact, mut factored) = (product.clone(), product.clone());
            m.multiply(job, &joint.values, 1.0, &mut exact).await;
            m.multiply(job, &product, 1.0, &mut factored).await;
            let (before, after) = (kl(&joint.values, &product), kl(&exact, &factored));
            assert!(mixing.gamma > 0.0 && after <= (1.0 - mixing.gamma) * before, "seed {seed}");
        });
    }
}

#[test]
fn theorem_4_bounds_the_joint_kl_which_bounds_each_marginal_kl() {
    for (shape, seed) in (0..40).flat_map(|seed| [(SMALL, seed), (WITH_ZEROS, seed)]) {
        let mut request = request(&Network::random(Shape { observed: 0.0, ..shape }, seed), Task::Filter);
        let (bounds, _) = run_bounds(request.clone());
        let (exact, _) = run(REFERENCE, request.clone()).unwrap();
        request.settings.insert("theta".into(), 1e9);
        let (factored, _) = run(&factored_uniformization::METHOD, request.clone()).unwrap();
        for ((bounds, exact), factored) in bounds.iter().zip(exact).zip(factored) {
            let Bounds {
                joint_kl: joint,
                bound_with_measured_epsilon: measured,
                bound_with_crude_epsilon: crude,
                measured_epsilon: epsilon,
                crude_epsilon,
            } = *bounds;
            assert!(joint <= measured + 1e-12 && measured <= crude && epsilon <= crude_epsilon, "seed {seed}");
            assert!(shape.zeros > 0.0 || crude.is_finite());
            for range in Layout::of(request.scenario.network()).ranges() {
                assert!(kl(&exact.marginals[range.clone()], &factored.marginals[range]) <= joint + 1e-9, "seed {seed}");
            }
        }
    }
}

#[test]
#[ignore = "works on a million states for half a minute; docs/paper.md quotes what it prints"]
fn theorem_4_on_the_toroid() {
    let case: serde_json::Value = serde_json::from_str(include_str!("../../tests/cases/toroid-20.json")).unwrap();
    let (scenario, _) = Scenario::read(case["scenario"].to_string().as_bytes()).unwrap();
    let times = [0.1, 0.25, 0.5, 1.0];
    let request = Request { moments: times.map(Moment::at).to_vec(), ..Request::of(&scenario) };
    println!("γ′ = {:.3}", Mixing::of(scenario.network()).gamma_prime);
    for (time, at) in times.iter().zip(run_bounds(request).0) {
        println!("t = {time}: {at:.3?}");
        assert!([at.joint_kl, at.bound_with_measured_epsilon, at.bound_with_crude_epsilon].is_sorted());
    }
}

#[test]
fn the_joint_kl_starts_at_the_mutual_information() {
    let request = Request { moments: vec![Moment::at(0.0)], ..Request::of(&paper_example()) };
    let (estimates, notes) = run_bounds(request);
    assert!((estimates[0].joint_kl - kl(&[0.4, 0.1, 0.2, 0.3], &[0.3, 0.2, 0.3, 0.2])).abs() < 1e-15);
    assert!(notes.caution.unwrap().contains("does not cover evidence"));
}

#[test]
fn a_variable_that_does_not_mix_makes_the_bound_infinite_and_is_named() {
    for rate in [0.0, 1.0] {
        let network = Network { nodes: vec![Node::chain("Coin", 2, |_, _| rate)], evidence: Vec::new() };
        let (estimates, notes) = run_bounds(request(&network, Task::Filter));
        assert!(estimates.iter().all(|at| at.joint_kl < 1e-12
            && [at.bound_with_measured_epsilon, at.bound_with_crude_epsilon] == [f64::INFINITY; 2]));
        assert!(notes.caution.unwrap().contains("γ = 0: two states of Coin"));
    }
}

#[test]
fn the_free_energy_never_falls() {
    let mut climbs = 0;
    for (shape, seed) in (0..40).flat_map(|seed| [(SMALL, seed), (WITH_ZEROS, seed)]) {
        let Ok((estimates, notes)) = run(&mean_field::METHOD, request(&Network::random(shape, seed), Task::Smooth))
        else {
            continue;
        };
        assert!(notes.free_energy.is_sorted_by(|a, b| *a <= b + 1e-9), "seed {seed}: {:?}", notes.free_energy);
        assert_eq!(notes.free_energy.last(), Some(&estimates[0].log_likelihood));
        climbs += usize::from(notes.free_energy[0] < estimates[0].log_likelihood - 1e-3);
    }
    assert!(climbs > 30, "{climbs}");
}

#[test]
fn just_before_an_observed_transition_the_variable_has_not_yet_jumped() {
    let mut network = Network::random(Shape { sizes: &[2, 3], arcs: 1.0, ..SMALL }, 0);
    network.evidence =
        vec![Seen { node: 0, state: 0, from: 0.5, to: 1.0 }, Seen { node: 0, state: 1, from: 1.0, to: 1.0 }];
    let moments = vec![Moment::at(1.0 - 1e-9), Moment { time: 1.0, just_before: true }, Moment::at(1.0)];
    for (method, task) in METHODS.iter().flat_map(|method| [(method, Task::Filter), (method, Task::Smooth)]) {
        if task == Task::Filter || method.smooths {
            let (found, _) = run(method, Request { moments: moments.clone(), ..request(&network, task) }).unwrap();
            let [near, before, after] = [0, 1, 2].map(|moment| &found[moment].marginals);
            assert_eq!([&before[..2], &after[..2]], [[1.0, 0.0], [0.0, 1.0]], "{}", method.name);
            assert!(kl(&near[2..], &before[2..]) < 1e-6, "{}", method.name);
            // The jump is news to a filter, but a smoother has known of it all along.
            assert_eq!(kl(&before[2..], &after[2..]) < 1e-12, task == Task::Smooth, "{}", method.name);
        }
    }
}

#[test]
fn the_mass_dropped_only_grows_and_bounds_the_error() {
    for seed in 0..10 {
        let mut request = request(&Network::random(Shape { observed: 0.0, ..SMALL }, seed), Task::Filter);
        let (exact, _) = run(REFERENCE, request.clone()).unwrap();
        request.settings.insert("threshold".into(), 0.02);
        let (sparse, _) = run(&sparse::METHOD, request).unwrap();
        let grows = sparse.is_sorted_by(|a, b| a.gauges[1] <= b.gauges[1] + 1e-15);
        assert!(grows && sparse[TIMES.len() - 1].gauges[1] > 0.0, "seed {seed}");
        for (exact, sparse) in exact.iter().zip(&sparse) {
            assert!(sparse.gauges[0].fract() == 0.0 && (1.0..=36.0).contains(&sparse.gauges[0]));
            let errors = exact.marginals.iter().zip(&*sparse.marginals).map(|(a, b)| (a - b).abs());
            assert!(errors.fold(0.0, f64::max) <= sparse.gauges[1], "seed {seed}");
        }
    }
}

#[test]
fn every_sweep_uses_settings_that_its_method_accepts() {
    for (method, sweep) in METHODS.iter().filter_map(|method| Some((method, method.sweep.as_ref()?))) {
        assert!(sweep.values.iter().all(|&value| method.check_settings(&sweep.settings(value)) == Ok(Vec::new())));
    }
}

thread_local! {
    /// The seconds that have passed in a made-up world.
    static NOW: Cell<f64> = const { Cell::new(0.0) };
}

/// Each run takes as many of those seconds as its scenario's horizon says.
const SLEEPER: Implementation = Implementation::new(&exact::METHOD, |request| {
    NOW.set(NOW.get() + request.scenario.horizon());
    REFERENCE.start(Request { moments: vec![Moment::at(0.0)], ..request })
});

#[test]
fn a_coarse_clock_times_short_runs_in_batches_and_long_runs_once() {
    for (seconds, most_spent) in [(3e-5, 0.11), (0.007, 0.12), (2.0, 2.001)] {
        let scenario = Scenario::new(crate::model::Draft { horizon: seconds, ..Default::default() }).unwrap();
        NOW.set(0.0);
        let clock = Box::new(|| (NOW.get() * 1000.0).floor() / 1000.0);
        let (mut timed, mut readings, mut pauses) =
            (Timed::new(SLEEPER, Request::of(&scenario), clock), Vec::new(), 0.0);
        while timed.step(&mut readings).unwrap() != Progress::Finished {
            NOW.set(NOW.get() + 1.0);
            pauses += 1.0;
        }
        assert!((timed.notes().seconds.unwrap() / seconds - 1.0).abs() < 0.05, "{:?}", timed.notes());
        assert!(readings.len() == 1 && NOW.get() - pauses < most_spent, "{}", NOW.get() - pauses);
    }
}

#[test]
fn the_work_on_a_stiff_chain_stops_growing_with_its_rates() {
    let [fast, fastest] = [1e10, 1e90].map(|scale| {
        let nodes = vec![Node::chain("Dial", 64, |from, to| scale * ((from * 7 + to) % 5) as f64)];
        let mut run = REFERENCE.start(request(&Network { nodes, evidence: Vec::new() }, Task::Filter)).unwrap();
        (1..).find(|_| run.step(&mut Vec::new()).unwrap() == Progress::Finished).unwrap()
    });
    assert!(fast > 1 && fastest <= fast + 1, "{fast} and {fastest} steps");
}

#[test]
fn impossible_evidence_is_blamed_on_an_earlier_observation_of_the_same_variable() {
    let one_way = |name| Node::chain(name, 2, |from, _| f64::from(from == 0));
    let point = |node, state, time| Seen { node, state, from: time, to: time };
    let evidence = vec![point(0, 1, 0.5), point(1, 0, 0.75), point(0, 0, 1.0)];
    let network = Network { nodes: vec![one_way("Lamp"), one_way("Fuse")], evidence };
    let failure = run(REFERENCE, request(&network, Task::Filter)).unwrap_err();
    assert!(failure.to_string().contains("leads there after Lamp = "), "{failure}");
}

#[test]
fn a_query_on_too_large_a_network_advises_no_method() {
    let nodes = (0..30).map(|index| Node::chain(&format!("x{index}"), 2, |_, _| 1.0)).collect();
    let request = request(&Network { nodes, evidence: Vec::new() }, Task::Filter);
    let of_query = queries::sufficient_statistics::start(&request.scenario).err().unwrap();
    assert!(of_query.cause::<joint::cost::TooManyStates>().is_some());
    assert!(of_query.to_string().ends_with("; use a smaller network"), "{of_query}");
    assert!(run(REFERENCE, request).unwrap_err().to_string().ends_with("; factored-uniformization has no such limit"));
}
