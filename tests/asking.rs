//! Every question against dense algebra on random networks, and against closed forms on large and stiff ones.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{FailureKind, Scenario, ask};
use serde_json::{Value, json};
use support::brute_force::{BruteForce, Matrix, exponential, multiply};
use support::network::{Network, Shape, TIMES};

const SHAPES: [Shape; 2] = [
    Shape { sizes: &[2, 3, 1, 3], arcs: 0.5, zeros: 0.0, observed: 0.6 },
    Shape { sizes: &[2, 3, 1, 3], arcs: 0.5, zeros: 0.55, observed: 0.2 },
];
const CONDITION: &str = "V0 + V1 + V3 >= 4 or V1 = 2 and V3 = 0";
const OTHER: &str = "V0 = 1 and V1 != 1";
const FUNCTION: &str = "V1 V3 - V0 / 2";

fn condition(s: &[usize]) -> bool {
    s[0] + s[1] + s[3] >= 4 || (s[1] == 2 && s[3] == 0)
}

fn other(s: &[usize]) -> bool {
    s[0] == 1 && s[1] != 1
}

fn function(s: &[usize]) -> f64 {
    (s[1] * s[3]) as f64 - s[0] as f64 / 2.0
}

#[track_caller]
fn assert_answer(scenario: &Scenario, question: &str, expected: f64, within: f64) {
    let found = ask(scenario, question).unwrap_or_else(|error| panic!("{error}")).value();
    assert!(
        found == expected || (found - expected).abs() <= within * expected.abs(),
        "{question}: {found}, not {expected}"
    );
}

/// A random network whose evidence is possible, with its generator.
struct Case<'a> {
    scenario: Scenario,
    brute: BruteForce<'a>,
    generator: Matrix,
    seed: u64,
}

fn for_each_case(count: u64, check: impl Fn(&Case)) {
    let mut checked = 0;
    for seed in 0..count {
        let network = Network::random(SHAPES[seed as usize % 2], seed);
        let network = if seed % 4 < 2 { network.with_looser_evidence(seed) } else { network };
        let brute = BruteForce::new(&network, &TIMES);
        if brute.impossible_at().is_none() {
            check(&Case { scenario: support::read(&network), generator: brute.rates(-1.0), brute, seed });
            checked += 1;
        }
    }
    assert!(checked > count / 2, "only {checked} cases were possible");
}

impl Case<'_> {
    #[track_caller]
    fn check(&self, question: &str, expected: f64) {
        let found = ask(&self.scenario, question).unwrap_or_else(|error| panic!("seed {}: {error}", self.seed)).value();
        let agrees =
            found == expected || (expected.is_finite() && (found - expected).abs() <= 1e-9 * expected.abs().max(1.0));
        assert!(agrees, "seed {}, {question}: {found}, not {expected}", self.seed);
    }

    fn table(&self, value: impl Fn(&[usize]) -> f64) -> Vec<f64> {
        self.brute.states.iter().map(|state| value(state)).collect()
    }

    fn set(&self, holds: fn(&[usize]) -> bool) -> Vec<f64> {
        self.table(|state| f64::from(holds(state)))
    }

    /// Past the horizon of 2, the belief moves freely.
    fn belief(&self, time: f64, smooths: bool) -> Vec<f64> {
        match time {
            ..=2.0 => self.brute.belief(time, smooths),
            f64::INFINITY => limit(&self.brute.belief(2.0, false), &self.generator),
            _ => exponential(&self.brute.belief(2.0, false), &self.generator, time - 2.0),
        }
    }

    /// The generator's entries for V1's jump from 0 to 2.
    fn counted_jumps(&self, matrix: &Matrix) -> Matrix {
        let states = &self.brute.states;
        matrix.iter().copied().filter(|&(from, to, _)| (states[from][1], states[to][1]) == (0, 2)).collect()
    }

    /// Up to a time and given all the evidence, by a second copy of the belief that is weighted by the total.
    fn total(&self, until: f64, counted: &dyn Fn(&Matrix, bool) -> Matrix) -> f64 {
        let size = self.brute.states.len();
        let doubled = |matrix: Matrix, is_instant: bool, counts: bool| {
            let extra = if counts { counted(&matrix, is_instant) } else { Vec::new() };
            let copies = matrix.iter().flat_map(|&(row, column, x)| [(row, column, x), (size + row, size + column, x)]);
            Vec::from_iter(copies.chain(extra.into_iter().map(|(row, column, x)| (row, size + column, x))))
        };
        let mut v = [self.brute.belief(0.0, false), vec![0.0; size]].concat();
        for span in self.brute.grid.windows(2) {
            v = exponential(&v, &doubled(self.brute.rates(span[0]), false, span[1] <= until), span[1] - span[0]);
            v = multiply(&v, &doubled(self.brute.instant(span[1]), true, span[1] <= until));
        }
        v = exponential(&v, &doubled(self.generator.clone(), false, true), (until - 2.0).max(0.0));
        v[size..].iter().sum::<f64>() / v[..size].iter().sum::<f64>()
    }

    fn absorbing(&self, stops: &[f64]) -> Matrix {
        self.generator.iter().copied().filter(|&(from, ..)| stops[from] == 0.0).collect()
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The belief after a very long time, by squaring.
fn limit(start: &[f64], q: &Matrix) -> Vec<f64> {
    let size = start.len();
    let unit = |state: usize| Vec::from_iter((0..size).map(|other| f64::from(other == state)));
    let mut rows = Vec::from_iter((0..size).map(|state| exponential(&unit(state), q, 0.1)));
    let onward = |v: &[f64], rows: &[Vec<f64>]| {
        let next = Vec::from_iter((0..size).map(|to| v.iter().zip(rows).map(|(p, row)| p * row[to]).sum::<f64>()));
        Vec::from_iter(next.iter().map(|p| p / next.iter().sum::<f64>()))
    };
    for _ in 0..40 {
        rows = rows.iter().map(|row| onward(row, &rows)).collect();
    }
    onward(start, &rows)
}

/// Solves `−Q·x = b` on the states that are `kept`, by Gauss–Jordan elimination. `x` is 0 on the others.
fn solve(q: &Matrix, kept: &[bool], b: &[f64]) -> Vec<f64> {
    let size = b.len();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for &(from, to, rate) in q.iter().filter(|&&(from, to, _)| kept[from] && kept[to]) {
        rows[from][to] -= rate;
    }
    for (state, row) in rows.iter_mut().enumerate() {
        if kept[state] { row[size] = b[state] } else { row[state] = 1.0 }
    }
    for column in 0..size {
        let pivot = Vec::from_iter(rows[column].iter().map(|entry| entry / rows[column][column]));
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[column] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}

#[test]
fn probabilities_means_spreads_and_flows_are_those_of_the_joint_belief() {
    for_each_case(40, |case| {
        let (set, values) = (case.set(condition), case.table(function));
        for time in TIMES.into_iter().chain([3.5, f64::INFINITY]) {
            for (smooths, option) in [(false, ""), (true, ", smooth")] {
                let belief = case.belief(time, smooths);
                let mean = dot(&belief, &values);
                let squares = Vec::from_iter(values.iter().map(|value| (value - mean).powi(2)));
                case.check(&format!("P({CONDITION}, {time}{option})"), dot(&belief, &set));
                case.check(&format!("E({FUNCTION}, {time}{option})"), mean);
                case.check(&format!("sd({FUNCTION}, {time}{option})^2"), dot(&belief, &squares));
            }
            let flows = multiply(&case.belief(time, false), &case.counted_jumps(&case.generator));
            case.check(&format!("flow(V1, 0, 2, {time})"), flows.iter().sum());
            case.check(&format!("loglikelihood({time})"), case.brute.filter(&[time.min(2.0)])[0].1);
        }
    });
}

#[test]
fn integrals_and_counts_are_given_all_the_evidence() {
    for_each_case(40, |case| {
        let values = case.table(function);
        let rewards = |_: &Matrix, is_instant: bool| {
            Vec::from_iter(
                values.iter().enumerate().filter(|_| !is_instant).map(|(state, &value)| (state, state, value)),
            )
        };
        for time in [0.0, 0.1, 0.75, 1.37, 2.0, 3.5] {
            case.check(&format!("integral({FUNCTION}, {time})"), case.total(time, &rewards));
            case.check(&format!("jumps(V1, 0, 2, {time})"), case.total(time, &|matrix, _| case.counted_jumps(matrix)));
        }
        // The smoothed flow is the slope of the count.
        let slope = "(8 (jumps(V1, 0, 2, 1.3701) - jumps(V1, 0, 2, 1.3699)) - jumps(V1, 0, 2, 1.3702) + jumps(V1, 0, 2, 1.3698))";
        case.check("flow(V1, 0, 2, 1.37, smooth)", ask(&case.scenario, slope).unwrap().value() / 12e-4);
    });
}

#[test]
fn a_total_over_all_time_is_finite_just_if_the_long_run_has_none_of_it() {
    let finite = std::cell::Cell::new(0);
    for_each_case(120, |case| {
        let set = case.set(condition);
        let question = format!("integral({CONDITION}, inf) - integral({CONDITION}, 2)");
        if dot(&case.belief(f64::INFINITY, false), &set) > 1e-12 {
            return case.check(&question, f64::INFINITY);
        }
        let lasting = limit(&vec![1.0; set.len()], &case.generator);
        let transient = Vec::from_iter(lasting.iter().map(|&chance| chance < 1e-12));
        let expected = dot(&case.belief(2.0, false), &solve(&case.generator, &transient, &set));
        finite.set(finite.get() + usize::from(expected > 0.0));
        case.check(&question, expected);
    });
    assert!(finite.get() >= 3, "{} totals were finite", finite.get());
}

#[test]
fn passages_are_those_of_the_chain_with_its_target_absorbing() {
    let infinite = std::cell::Cell::new(0);
    for_each_case(120, |case| {
        let target = case.set(condition);
        let absorbing = case.absorbing(&target);
        let either = case.set(|state| condition(state) || other(state));
        for (start, before, after) in [(case.belief(0.0, false), "", ""), (case.belief(1.0, false), "since(1, ", ")")] {
            let check = |question: String, expected: f64| case.check(&format!("{before}{question}{after}"), expected);
            let by = |time: f64| dot(&exponential(&start, &absorbing, time), &target);
            let ever = dot(&limit(&start, &absorbing), &target);
            check(format!("reaches({CONDITION}, 0)"), by(0.0));
            check(format!("reaches({CONDITION}, 0.8)"), by(0.8));
            check(format!("reaches({CONDITION}, inf)"), ever);
            check(format!("reaches({CONDITION}, 1e9)"), ever);
            check(
                format!("reaches_before({CONDITION}, {OTHER})"),
                dot(&limit(&start, &case.absorbing(&either)), &target),
            );
            for p in [0.3, 0.95] {
                let quantile =
                    ask(&case.scenario, &format!("{before}quantile_time_to({CONDITION}, {p}){after}")).unwrap().value();
                match quantile {
                    0.0 => assert!(by(0.0) >= p, "seed {}", case.seed),
                    f64::INFINITY => assert!(ever <= p, "seed {}", case.seed),
                    _ => assert!((by(quantile) - p).abs() < 1e-9, "seed {}: {}", case.seed, by(quantile)),
                }
            }
            if ever < 1.0 - 1e-9 {
                infinite.set(infinite.get() + 1);
                check(format!("mean_time_to({CONDITION})"), f64::INFINITY);
                check(format!("sd_time_to({CONDITION})"), f64::INFINITY);
                continue;
            }
            let lasting = limit(&vec![1.0; target.len()], &absorbing);
            let transient = Vec::from_iter(lasting.iter().map(|&chance| chance < 1e-12));
            let means = solve(&absorbing, &transient, &vec![1.0; target.len()]);
            let mean = dot(&start, &means);
            check(format!("mean_time_to({CONDITION})"), mean);
            check(
                format!("sd_time_to({CONDITION})^2"),
                2.0 * dot(&start, &solve(&absorbing, &transient, &means)) - mean * mean,
            );
        }
    });
    assert!((10..150).contains(&infinite.get()), "{} were infinite", infinite.get());
}

#[test]
fn the_jump_chain_is_the_generator_with_each_row_divided_by_its_exit_rate() {
    for_each_case(60, |case| {
        let mut exits = vec![0.0; case.brute.states.len()];
        case.generator.iter().filter(|(from, to, _)| from != to).for_each(|&(from, _, rate)| exits[from] += rate);
        let moves = case
            .generator
            .iter()
            .filter(|(from, to, _)| from != to)
            .map(|&(from, to, rate)| (from, to, rate / exits[from]));
        let stays = (0..exits.len()).filter(|&state| exits[state] == 0.0).map(|state| (state, state, 1.0));
        let step: Matrix = moves.chain(stays).collect();
        let (mut belief, mut time) = (case.belief(0.0, false), 0.0);
        for jumps in 0..6 {
            case.check(&format!("after_jumps({CONDITION}, {jumps})"), dot(&belief, &case.set(condition)));
            case.check(&format!("mean_time_of_jump({jumps})"), time);
            time +=
                belief.iter().zip(&exits).filter(|(mass, _)| **mass > 0.0).map(|(mass, exit)| mass / exit).sum::<f64>();
            belief = multiply(&belief, &step);
        }
    });
}

#[test]
fn a_start_chosen_after_since_moves_just_that_variable() {
    for_each_case(20, |case| {
        let mut start = vec![0.0; case.brute.states.len()];
        for (state, mass) in case.brute.states.iter().zip(case.belief(0.75, false)) {
            start[case.brute.states.iter().position(|moved| *moved == [state[0], 2, 0, state[3]]).unwrap()] += mass;
        }
        let expected = dot(&exponential(&start, &case.generator, 0.4), &case.table(function));
        case.check(&format!("since(0.75, with(V1 = 2, E({FUNCTION}, 0.4)))"), expected);
        case.check(&format!("since(0.75, with(V1 = 2, since(0.1, E({FUNCTION}, 0.3))))"), expected);
    });
}

fn model(variables: Vec<Value>, parameters: [f64; 2]) -> Scenario {
    let parameters = json!([{"name": "λ", "value": parameters[0]}, {"name": "μ", "value": parameters[1]}]);
    let file = json!({"format": "ctbn-scenario", "version": 2, "horizon": 1, "parameters": parameters, "variables": variables});
    Scenario::read(file.to_string().as_bytes()).unwrap().0
}

fn counter(name: &str, highest: usize, up: &str, down: &str) -> Value {
    let initial = Vec::from_iter((0..=highest).map(|state| u8::from(state == 0)));
    json!({"name": name, "states": Vec::from_iter(0..=highest), "initial": initial, "rules": [{"by": 1, "rate": up}, {"by": -1, "rate": down}]})
}

/// Machines that fail and are mended on their own, and the formula for how many are down.
fn machines(count: usize, rates: [f64; 2]) -> (Scenario, String) {
    let names = Vec::from_iter((0..count).map(|index| format!("M{index}")));
    (model(names.iter().map(|name| counter(name, 1, "λ", "μ")).collect(), rates), names.join(" + "))
}

/// The mean and the variance of the time until so many are down. Each step's follows from the last without subtraction.
fn birth_and_death(count: usize, down: usize, [lambda, mu]: [f64; 2]) -> (f64, f64) {
    let (mut mean, mut variance, mut totals) = (0.0_f64, 0.0, (0.0, 0.0));
    for state in 0..down {
        let (birth, death) = ((count - state) as f64 * lambda, state as f64 * mu);
        let before = mean;
        mean = (1.0 + death * before) / birth;
        variance = 1.0 / (birth * (birth + death))
            + death / birth * variance
            + death / (birth + death) * (before + mean).powi(2);
        totals = (totals.0 + mean, totals.1 + variance);
    }
    totals
}

#[test]
fn times_to_failure_keep_their_digits_at_any_size_and_with_rates_far_apart() {
    // From a few transient states to 8,000, so that each way of solving has its turn.
    for (count, down) in [(4, 2), (10, 4), (10, 9), (13, 3), (13, 11)] {
        for rates in [[1.0, 0.0], [1.0, 0.7], [0.02, 1.0], [1e-9, 10.0]] {
            let (scenario, total) = machines(count, rates);
            let (mean, variance) = birth_and_death(count, down, rates);
            assert_answer(&scenario, &format!("mean_time_to({total} >= {down})"), mean, 1e-8);
            assert_answer(&scenario, &format!("sd_time_to({total} >= {down})"), variance.sqrt(), 1e-8);
        }
    }
}

#[test]
fn a_rare_failure_comes_after_an_exponential_time() {
    for (count, down) in [(2, 2), (13, 3), (13, 9)] {
        let rates = [1e-9, 10.0];
        let (scenario, total) = machines(count, rates);
        let (mean, _) = birth_and_death(count, down, rates);
        assert_answer(&scenario, &format!("reaches({total} >= {down}, {mean})"), 1.0 - (-1.0_f64).exp(), 1e-8);
        assert_answer(&scenario, &format!("quantile_time_to({total} >= {down}, 0.5)"), mean * 2_f64.ln(), 1e-8);
    }
}

#[test]
fn a_large_network_answers_as_the_counter_that_it_lumps_to() {
    for rates in [[1.0, 0.7], [1e-3, 1.0]] {
        let (scenario, total) = machines(13, rates);
        let lumped = model(vec![counter("N", 13, "(13 - N) λ", "N μ")], rates);
        let questions = [
            "reaches(N >= 11, 3)",
            "reaches(N >= 11, 0.01)",
            "quantile_time_to(N >= 9, 0.999999)",
            "since(0.5, reaches_before(N >= 12, N = 0))",
            "after_jumps(N = 3, 7)",
            "P(N >= 11, inf)",
            "with(μ = 0, integral(N < 12, inf))",
        ];
        for question in questions {
            let expected = ask(&lumped, question).unwrap().value();
            assert_answer(&scenario, &question.replace('N', &format!("({total})")), expected, 1e-8);
        }
    }
}

#[test]
fn a_tiny_chance_keeps_its_digits() {
    let erlang = model(vec![counter("N", 30, "λ", "0")], [1.0, 0.0]);
    let term = |k: u32| (1..=k).map(|factor| 0.1 / f64::from(factor)).product::<f64>() * (-0.1_f64).exp();
    assert_answer(&erlang, "reaches(N = 30, 0.1)", (30..60).map(term).sum(), 1e-10);
    assert_answer(&erlang, "P(N = 29, 0.1)", term(29), 1e-10);
    // The gambler's ruin.
    let walk = model(vec![counter("N", 40, "λ", "μ")], [1.0, 1e3]);
    assert_answer(&walk, "with(N = 1, reaches_before(N = 40, N = 0))", 999.0 / (1e120 - 1.0), 1e-10);
}

#[test]
fn an_infinite_or_empty_answer_is_explained_and_one_past_floating_point_is_refused() {
    let walk = model(vec![counter("N", 200, "λ (N > 0)", "μ")], [1.0, 2.0]);
    let says = |question: &str, value: f64, words: &str| {
        let answer = ask(&walk, question).unwrap();
        assert!(answer.value() == value && answer.remarks().concat().contains(words), "{question}: {answer:?}");
    };
    says("mean_time_to(N = 2)", f64::INFINITY, "No path leads from the start to N = 2");
    says("with(N = 1, mean_time_to(N = 2))", f64::INFINITY, "The chance that it ever does is 0.333333");
    says("mean_time_to(N = 0)", 0.0, "holds from the start");
    says("P(N = 700, 1)", 0.0, "holds in no state");
    says("integral(N = 0, inf)", f64::INFINITY, "grows for ever");
    says("with(N = 1, mean_time_of_jump(2))", f64::INFINITY, "never comes");
    says("with(N = 1, quantile_time_to(N = 0, 1))", f64::INFINITY, "surely comes");
    let error = ask(&model(vec![counter("N", 200, "λ", "μ")], [1.0, 1e3]), "mean_time_to(N = 200)").unwrap_err();
    assert!(error.kind() == FailureKind::TooLarge && error.to_string().contains("range of floating point"), "{error}");
}

#[test]
fn a_fault_names_its_place_and_its_cause() {
    let queue = model(vec![counter("N", 3, "λ", "μ")], [1.0, 2.0]);
    let nested = format!("{}1{}", "since(1, ".repeat(50), ")".repeat(50));
    let faults = [
        ("1 + E(N, inf) + P(N > nu, 1)", "character 23: nothing is named \"nu\""),
        ("N + 1", "N has no one value here"),
        ("P(N = 1)", "write P(condition, time)"),
        ("P(N = 1, 1, smoth)", "character 13"),
        ("mean_time(N = 1)", "did you mean \"mean_time_to\""),
        ("flow(N, 1, 7, 1)", "N has no state \"7\""),
        ("jumps(N, 1, 1, 1)", "two different states"),
        ("flow(N, any, 1, 1)", "a step with its sign"),
        ("flow(N, any, +0, 1)", "a step with its sign"),
        ("P(N = 1, λ - μ)", "\"λ - μ\" comes to -1, but a time"),
        ("quantile_time_to(N = 1, 50)", "a chance lies between 0 and 1"),
        ("after_jumps(N = 1, 0.5)", "a whole number"),
        ("after_jumps(N = 1, 1e30)", "would take hours"),
        ("with(λ = -1, E(N, 1))", "cannot be negative"),
        ("with(N = 9, E(N, 1))", "exactly one state"),
        ("with(N > 1, E(N, 1))", "write with("),
        ("integral(N - E(N, inf), inf)", "a finite time"),
        ("0 / P(N = 1, 0)", "no number at all"),
        ("E(ln(N - 2), 1)", "no number at all"),
        (&nested, "at most 20 deep"),
    ];
    for (question, words) in faults {
        let error = ask(&queue, question).unwrap_err().to_string();
        assert!(error.contains(words), "{question}: {error}");
    }
    // Only the chosen branch is asked, and a state without weight does not count.
    assert_answer(&queue, "if(λ < μ, E(1 / (1 - N), 0), with(λ = -1, E(N, 1)))", 1.0, 0.0);
}
