//! The `ctbn` command, as a user runs it.
#![cfg(not(target_arch = "wasm32"))]
#![cfg(feature = "cli")]

mod support;

use serde_json::{Value, json};
use support::command::ctbn;
use support::network::{Network, Node, Seen};

const PAPER: &str = include_str!("../assets/examples/02-two-variables.json");
const METHODS: [&str; 9] = [
    "exact",
    "exact-rkf",
    "factored-uniformization",
    "factored-rkf",
    "sparse-uniformization",
    "mean-field",
    "importance-sampling",
    "overlapping-clusters",
    "cumulants",
];

fn coins(count: usize, rate: f64) -> Network {
    let coin = |index| Node::chain(&format!("C{index}"), 2, |_, _| rate);
    Network { nodes: (0..count).map(coin).collect(), evidence: Vec::new() }
}

fn paper_with(evidence: Value) -> String {
    let mut scenario: Value = serde_json::from_str(PAPER).unwrap();
    scenario["evidence"] = evidence;
    scenario.to_string()
}

#[test]
fn the_papers_worked_numbers() {
    // Seeing both variables at 0.5 makes the likelihood one entry of p′.
    for (a, b, expected) in [("a0", "b0", 0.3708), ("a1", "b0", 0.1910), ("a0", "b1", 0.2810), ("a1", "b1", 0.1572)] {
        let seen = json!([{"variable": "A", "state": a, "at": 0.5}, {"variable": "B", "state": b, "at": 0.5}]);
        let result = ctbn("filter - --times 0.5 --format json", &paper_with(seen)).json();
        assert!((result["log_likelihood"][0].as_f64().unwrap().exp() - expected).abs() < 5e-5, "{result}");
    }
    let factored = ctbn("filter - --method factored-uniformization --times 0.5 --format json", &paper_with(json!([])));
    for (name, expected) in [("A", 0.65), ("B", 0.56)] {
        assert!((factored.json()["marginals"][name][0][0].as_f64().unwrap() - expected).abs() < 5e-3);
    }
}

#[test]
fn the_three_formats() {
    let still = coins(1, 0.0).to_json();
    let table = "C0\n  time         0         1\n     1  1.000000  0.000000\n\n  time  log-likelihood\n     1        0.000000\n";
    assert_eq!(ctbn("filter - --times 1", &still).out, table);
    let csv = "time,variable,state,probability,log_likelihood\n1,C0,0,1,0\n1,C0,1,0,0\n";
    assert_eq!(ctbn("smooth - --times 1 --format csv", &still).out, csv);
    let expected = json!({
        "method": "exact", "times": [2.0, 0.0], "states": {"C0": ["0", "1"]},
        "marginals": {"C0": [[1.0, 0.0], [1.0, 0.0]]}, "log_likelihood": [0.0, 0.0],
    });
    assert_eq!(ctbn("filter - --times 2,0 --format json", &still).json(), expected);
}

#[test]
fn every_method_copes_when_nothing_moves_or_nothing_is_there() {
    for (method, count) in METHODS.iter().flat_map(|method| [(method, 0), (method, 2)]) {
        let result = ctbn(&format!("filter - --method {method} --steps 1 --format json"), &coins(count, 0.0).to_json());
        assert_eq!(result.json()["log_likelihood"], json!([0.0, 0.0]), "{method}");
    }
}

#[test]
fn methods_report_on_themselves() {
    let sparse = ctbn("filter - --method sparse-uniformization --times 0,1 --format json", PAPER).json();
    assert_eq!(sparse["gauges"], json!({"states kept": [4.0, 2.0], "mass dropped": [0.0, 0.0]}));
    let mean_field = ctbn("smooth - --method mean-field --format json", PAPER).json();
    assert_eq!(mean_field["free_energy"].as_array().unwrap().last(), Some(&mean_field["log_likelihood"][0]));
}

#[test]
fn a_cluster_removes_the_error_that_kl_shows() {
    let kl = |flags: &str| {
        let line = format!("filter - --method factored-uniformization --times 0.75 --kl --format json{flags}");
        ctbn(&line, PAPER).json()["kl"]["A"][0].as_f64().unwrap()
    };
    assert!(kl("") > 1e-6 && kl(" --clusters A,B") < 1e-15);
}

#[test]
fn automatic_clusters_are_capped_and_reported() {
    let run = |flags: &str| ctbn(&format!("filter - --method factored-rkf --times 1 --clusters auto{flags}"), PAPER);
    assert_eq!(run(" --format json").json()["clusters"], json!([["A", "B"]]));
    assert_eq!(run(" --format json --cluster-states 3").json()["clusters"], json!([]));
    assert!(run("").out.ends_with("clusters: A,B\n") && run(" --cluster-states 4").err.is_empty());
    run(" --cluster-states 0").says(2, "cluster-states must be a whole number");
    ctbn("filter - --method factored-rkf --cluster-states 4", PAPER).says(0, "caps only automatic clusters");
    ctbn("filter - --clusters auto", PAPER).says(0, "exact takes no clusters");
    let renamed = PAPER.replace("\"A\"", "\"auto\"");
    assert_eq!(ctbn("filter - --method factored-rkf --clusters auto,B", &renamed).code, 0);
}

#[test]
fn smoothing_is_compared_with_exact_smoothing() {
    let result = ctbn("smooth - --times 0.25 --kl --format json", PAPER).json();
    assert_eq!(result["kl"]["A"], json!([0.0]));
}

#[test]
fn compare_gives_points_for_each_approximate_method() {
    let points = ctbn("compare - --variable A --time 0.75 --format json", PAPER).json();
    let mut methods: Vec<&Value> = points.as_array().unwrap().iter().map(|point| &point["method"]).collect();
    methods.dedup();
    assert_eq!(methods, METHODS[2..]);
    assert!(
        points.as_array().unwrap().iter().all(|point| point["seconds"].is_f64() && point["kl"].as_f64() < Some(0.1))
    );
}

#[test]
fn a_sample_reads_back_as_the_same_trajectory() {
    let table = ctbn("sample - --seed 3", PAPER).out;
    assert!(table == ctbn("sample - --seed 3", PAPER).out && table != ctbn("sample - --seed 4", PAPER).out);
    let line = "convert assets/examples/02-two-variables.json --evidence -";
    let (read, rows) = (ctbn(line, &table).json(), Vec::from_iter(table.lines().skip(1)));
    let row = |seen: &Value| {
        let ([variable, state], [from, to]) = (["variable", "state"], ["from", "to"].map(|key| seen[key].as_f64()));
        format!("{},{},{},{}", seen[variable], seen[state], from.unwrap(), to.unwrap()).replace('"', "")
    };
    assert!(rows.len() > 4);
    assert_eq!(Vec::from_iter(read["evidence"].as_array().unwrap().iter().map(row)), rows);
}

#[test]
fn bands_are_in_every_format_whatever_the_threads() {
    let run = |flags: &str| ctbn(&format!("smooth - --method importance-sampling --seed 5 --times 1 {flags}"), PAPER);
    let result = run("--format json --threads 1").json();
    assert_eq!(result, run("--format json --threads 3").json());
    let [lower, upper] = [0, 1].map(|end| result["bands"]["A"][0][0][end].as_f64().unwrap());
    assert!((lower..upper).contains(&result["marginals"]["A"][0][0].as_f64().unwrap()) && upper - lower < 0.03);
    assert!(result["gauges"]["effective sample size"][0].as_f64() > Some(1000.0));
    assert!(run("--format table").out.contains(&format!("{lower:.4}–{upper:.4}")));
    let csv = run("--format csv").out;
    assert!(csv.contains("log_likelihood,lower,upper\n") && csv.contains(&format!(",{lower},{upper}\n")));
}

#[test]
fn sampling_stands_in_where_exact_is_out_of_reach() {
    let wide = coins(40, 0.1).to_json();
    let outcome = ctbn("filter - --method factored-rkf --times 1 --kl --format json", &wide);
    outcome.says(0, "measured against importance-sampling");
    // Independent coins lose nothing by being factored, so all of the error is noise.
    let result = outcome.json();
    let total = |key: &str| result[key].as_object().unwrap().values().map(|at| at[0].as_f64().unwrap()).sum::<f64>();
    assert!(result["reference"] == "importance-sampling" && (0.5..2.0).contains(&(total("kl") / total("noise_floor"))));
    let outcome = ctbn("compare - --variable C0 --time 0.1 --format json", &wide);
    outcome.says(0, "measured against importance-sampling");
    assert!(outcome.json()[0]["noise_floor"].as_f64() > Some(0.0));
}

#[test]
fn wrong_usage_exits_with_2() {
    for (line, words) in [
        ("filter - --method exat", "exact"),
        ("filter - --times 3", "time 3 is not on the timeline"),
        ("filter - --steps 0", "steps must be at least 1"),
        ("filter - --method sparse-uniformization --threshold 2", "threshold must be a number from 0 to 1, not 2"),
        ("filter - --method factored-uniformization --terms 1.5", "terms must be a whole number"),
        ("filter - --method factored-rkf --clusters A,Z", "no variable is named \"Z\""),
        ("filter - --method factored-rkf --clusters A,B;B", "B is named twice"),
        ("smooth - --method factored-rkf", "factored-rkf only filters; to smooth, use exact or mean-field"),
        ("compare - --variable b", "did you mean \"B\"?"),
        ("compare - --variable B --time -1", "time -1 is not on the timeline"),
    ] {
        let outcome = ctbn(line, PAPER);
        outcome.says(2, words);
        assert_eq!(outcome.out, "");
    }
}

#[test]
fn what_is_ignored_or_adjusted_gets_a_warning() {
    ctbn("filter - --theta 2", PAPER).says(0, "warning: exact has no setting \"theta\"");
    ctbn("filter - --clusters A,B", PAPER).says(0, "warning: exact takes no clusters");
    ctbn("filter - --method exact-rkf --tolerance 0", PAPER).says(0, "is raised to 1e-15");
    ctbn("filter - --method factored-rkf", include_str!("frozen/version-1.json")).says(0, "are the page's");
}

#[test]
fn mean_field_warns_when_it_has_not_settled() {
    // Two variables that copy each other at just the strength where sweeps all but stop making progress.
    let pull = |strength: f64| vec![vec![0.0, 1.0 / strength], vec![strength, 0.0]];
    let follower = |name, leader| Node {
        parents: vec![leader],
        rates: vec![pull(1.8), pull(1.0 / 1.8)],
        initial: vec![vec![0.5, 0.5]],
        ..Node::chain(name, 2, |_, _| 0.0)
    };
    let network = Network { nodes: vec![follower("A", 1), follower("B", 0)], evidence: Vec::new() };
    ctbn("smooth - --method mean-field --tolerance 1e-9", &network.to_json()).says(0, "has not settled");
}

#[test]
fn unreadable_input_exits_with_1() {
    ctbn("filter no-such-file.json", "").says(1, "no-such-file.json");
    ctbn("filter -", "").says(1, "standard input: the file is empty");
}

#[test]
fn work_that_is_too_large_is_refused() {
    let (wide, stiff) = (coins(40, 1.0), coins(12, 1e14).to_json());
    for line in ["filter -", "smooth -", "filter - --method exact-rkf"] {
        ctbn(line, &wide.to_json()).says(1, "too large for exact");
    }
    ctbn("compare - --variable C0", &stiff).says(1, "nor can sampling stand in");
    ctbn("sample -", &stiff).says(1, "too many jumps");
    let everything = Vec::from_iter(wide.nodes.iter().map(|node| &*node.name)).join(",");
    ctbn(&format!("filter - --method factored-rkf --clusters {everything}"), &wide.to_json())
        .says(1, "split the largest");
    for method in METHODS {
        ctbn(&format!("filter - --method {method}"), &stiff).says(1, "shorten the timeline");
    }
    let mut vague = coins(200, 1.0);
    vague.nodes.iter_mut().for_each(|node| node.initial = vec![vec![0.5, 0.5]]);
    let sparse = "filter - --method sparse-uniformization";
    ctbn(sparse, &vague.to_json()).says(1, "no joint state reaches the threshold");
    ctbn(&format!("{sparse} --threshold 1e-30"), &vague.to_json()).says(1, "raise the threshold");
    ctbn(&format!("{sparse} --threshold 0"), &coins(200, 0.01).to_json()).says(1, "counting those one jump away");
}

#[test]
fn impossible_evidence_keeps_the_curves_up_to_its_time() {
    let mut network = coins(1, 0.0);
    network.evidence.push(Seen { node: 0, state: 1, from: 1.0, to: 1.0 });
    for method in METHODS {
        let outcome = ctbn(&format!("filter - --method {method} --times 0.5,1,2 --format json"), &network.to_json());
        match method {
            "sparse-uniformization" => outcome.says(1, "it is impossible, or much less likely than the threshold"),
            "importance-sampling" => outcome.says(1, "particles fits, so it is impossible or needs more"),
            _ => outcome.says(1, "impossible evidence at t = 1: C0 = 1 is seen"),
        }
        assert_eq!(outcome.json()["times"], json!([0.5]));
    }
}

#[test]
fn two_transitions_at_one_instant_are_both_named() {
    let mut network = coins(2, 1.0);
    let jump = |node| [Seen { node, state: 0, from: 0.0, to: 1.0 }, Seen { node, state: 1, from: 1.0, to: 2.0 }];
    network.evidence = [jump(0), jump(1)].concat();
    let lines = METHODS.map(|method| format!("filter - --method {method}"));
    for line in lines.iter().map(String::as_str).chain(["smooth -", "smooth - --method mean-field"]) {
        ctbn(line, &network.to_json()).says(1, "C0 jumps from 0 to 1 and C1 jumps from 0 to 1 at the same instant");
    }
}

#[test]
fn sparse_uniformization_owns_up_when_it_has_dropped_the_truth() {
    let pump = |index| Node::chain(&format!("Pump {index}"), 2, |from, _| if from == 0 { 0.01 } else { 1.0 });
    let failed = |node| Seen { node, state: 1, from: 1.0, to: 1.0 };
    let scenario = Network { nodes: (0..3).map(pump).collect(), evidence: (0..3).map(failed).collect() }.to_json();
    ctbn("filter - --method sparse-uniformization", &scenario).says(1, "the evidence may well lie there");
    assert_eq!(ctbn("filter - --method sparse-uniformization --threshold 1e-8", &scenario).code, 0);
}

#[test]
fn names_cannot_command_a_spreadsheet_or_a_terminal() {
    let named = |name| Network { nodes: vec![Node::chain(name, 1, |_, _| 0.0)], evidence: Vec::new() }.to_json();
    assert!(ctbn("filter - --times 0 --format csv", &named("=1+1")).out.ends_with("0,'=1+1,0,1,0\n"));
    assert!(ctbn("filter - --times 0 --format csv", &named("-1")).out.ends_with("0,-1,0,1,0\n"));
    assert!(ctbn("filter - --times 0 --format json", &named("=1+1")).json()["marginals"]["=1+1"].is_array());
    assert!(ctbn("filter -", &named("a\u{1b}[2J")).out.starts_with("a\\u{1b}[2J\n"));
}

#[test]
fn set_changes_a_parameter_under_any_spelling() {
    let queue = json!({
        "format": "ctbn-scenario", "version": 2, "horizon": 1,
        "parameters": [{"name": "λ", "value": 1}, {"name": "μ", "value": 1}],
        "variables": [{"name": "N", "states": [0, 1, 2, 3, 4, 5], "rules": [{"by": 1, "rate": "λ"}, {"by": -1, "rate": "μ"}]}],
    })
    .to_string();
    let found = ctbn("filter - --start N=0 --set lambda=3 --set μ=4 --times 1 --format json", &queue).json();
    assert!((found["marginals"]["N"][0][0].as_f64().unwrap() - 0.4024).abs() < 5e-5);
    ctbn("filter - --set lamda=3", &queue).says(1, "lamda");
    ctbn("filter - --set λ=-1", &queue).says(1, "negative");
}

#[test]
fn simulated_readings_follow_the_sensors_table() {
    let scenario = json!({
        "format": "ctbn-scenario", "version": 2, "horizon": 2000,
        "variables": [{"name": "X", "states": ["only"], "rates": [{"matrix": [[0]]}]}],
        "sensors": [{"name": "Test", "variable": "X", "states": ["no", "yes"], "matrix": [[0.8, 0.2]]}],
    });
    let table = ctbn("sample - --read-every 1 --seed 3", &scenario.to_string()).out;
    let [no, yes] = ["no", "yes"].map(|state| table.lines().filter(|line| line.contains(state)).count());
    assert!((2000..=2001).contains(&(no + yes)) && (340..460).contains(&yes), "{no}, {yes}");
}

#[test]
fn ask_answers_sweeps_and_refuses() {
    let queue = include_str!("../assets/examples/09-multi-server-queue.json");
    let own = ctbn("ask - --format json", queue).json();
    assert_eq!(own["answers"][1]["question"], "P(N >= s, inf)");
    let swept = ctbn("ask - mean_time_to(N=1) --sweep lambda=0..1:3 --sweep s=1..2 --format json", queue).json();
    assert_eq!(swept["answers"][0]["value"], json!([[null, null], [2.0, 2.0], [1.0, 1.0]]));
    let table = ctbn("ask - with(N=1,mean_time_to(N=0))*t --set λ=0 --sweep μ=2,4 --time 3 --format csv", queue).out;
    assert_eq!(table.lines().nth(2), Some("\"with(N=1,mean_time_to(N=0))*t\",4,0.75"));
    assert!(ctbn("ask - P(A=a0,1,smooth)", PAPER).out.contains("given all the evidence"));

    ctbn("ask - E(M,1)", queue).says(1, "nothing is named \"M\"");
    ctbn("ask - E(N,1) --sweep λ=1,-1", queue).says(1, "\"E(N,1)\" at λ = -1: ");
    ctbn("ask - E(N,1) --sweep λ=1..1e9", queue).says(2, "from 1 to 1,000,000");
    ctbn("ask -", PAPER).says(1, "no question");

    let coins = Network {
        nodes: (0..40).map(|index| Node::chain(&format!("C{index}"), 2, |_, _| 1.0)).collect(),
        evidence: Vec::new(),
    };
    ctbn("ask - mean_time_to(C0=1)", &coins.to_json()).says(1, "Try --runs");
    let sampled = ctbn("ask - mean_time_to(C0=1) --runs 2000 --format json", &coins.to_json()).json();
    let [low, high] = [0, 1].map(|end| sampled["answers"][0]["band"][end].as_f64().unwrap());
    assert!(low < 1.0 && 1.0 < high && high - low < 0.12, "{sampled}");
}

#[test]
fn a_sample_given_the_evidence_fits_it() {
    let rain = include_str!("../assets/examples/01-rain.json");
    for seed in 0..5 {
        let table = ctbn(&format!("sample - --given-evidence --seed {seed}"), rain).out;
        let stays =
            || table.lines().skip(1).map(|line| Vec::from_iter(line.split(','))).filter(|cells| cells[0] == "Street");
        let covers = |state: &str, from: f64, to: f64| {
            stays().any(|cells| {
                cells[1] == state && cells[2].parse::<f64>().unwrap() <= from && to <= cells[3].parse().unwrap()
            })
        };
        assert!(covers("wet", 2.5, 2.5) && covers("dry", 5.5, 7.5), "{table}");
    }
}
