//! Scenarios in a plain form of the tests' own, and a seeded source of random ones.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Map, Value, json};

pub const HORIZON: f64 = 2.0;
/// Random evidence lies on a grid of quarters, so some of these times meet it and some do not.
pub const TIMES: [f64; 8] = [0.0, 0.1, 0.5, 0.75, 1.0, 1.37, 1.5, 2.0];

#[derive(Clone)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub evidence: Vec<Seen>,
}

/// Tables have a row for each assignment of the parents, the first of which changes fastest.
#[derive(Clone)]
pub struct Node {
    pub name: String,
    pub parents: Vec<usize>,
    /// Their diagonals are 0.
    pub rates: Vec<Vec<Vec<f64>>>,
    pub initial_parents: Vec<usize>,
    pub initial: Vec<Vec<f64>>,
    /// Its evidence that is no plain state, each at its time.
    pub looser: Vec<(f64, Looser)>,
}

#[derive(Clone)]
pub enum Looser {
    /// The chance of the reading in each state. Each reading has a sensor of its own.
    Reading(Vec<f64>),
    OneOf(Vec<usize>),
    Entry(usize),
}

impl Looser {
    /// What it multiplies the belief in a state by, just after any jump.
    pub fn weight(&self, state: usize) -> f64 {
        match self {
            Self::Reading(chances) => chances[state],
            Self::OneOf(states) => f64::from(states.contains(&state)),
            Self::Entry(entered) => f64::from(*entered == state),
        }
    }
}

/// A point if `from == to`.
#[derive(Clone, Copy)]
pub struct Seen {
    pub node: usize,
    pub state: usize,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Copy)]
pub struct Shape {
    pub sizes: &'static [usize],
    /// The chance of each arc, of each rate or initial probability being 0, and of each node being observed.
    pub arcs: f64,
    pub zeros: f64,
    pub observed: f64,
}

pub const SMALL: Shape = Shape { sizes: &[2, 3, 1, 2, 3], arcs: 0.4, zeros: 0.0, observed: 0.6 };
pub const WITH_ZEROS: Shape = Shape { zeros: 0.25, ..SMALL };

impl Node {
    /// A node without parents that starts in state 0.
    pub fn chain(name: &str, states: usize, rate: impl Fn(usize, usize) -> f64) -> Self {
        let row = |from| (0..states).map(|to| if from == to { 0.0 } else { rate(from, to) }).collect();
        let (rates, initial) =
            (vec![(0..states).map(row).collect()], vec![(0..states).map(|s| f64::from(s == 0)).collect()]);
        Self { name: name.into(), parents: Vec::new(), rates, initial_parents: Vec::new(), initial, looser: Vec::new() }
    }

    pub fn states(&self) -> usize {
        self.initial[0].len()
    }
}

impl Network {
    pub fn random(shape: Shape, seed: u64) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        let nodes = (0..shape.sizes.len()).map(|node| random_node(random, shape, node)).collect();
        let evidence = (0..shape.sizes.len()).flat_map(|node| random_evidence(random, shape, node)).collect();
        Self { nodes, evidence }
    }

    /// Adds readings, "one of these" and entries, none of which plainly contradicts the other evidence of its node.
    pub fn with_looser_evidence(mut self, seed: u64) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let states = node.states();
            for time in (0..=8).map(|quarter| f64::from(quarter) / 4.0) {
                let own = || self.evidence.iter().filter(|seen| seen.node == index);
                let now = own().find(|seen| seen.from == time || (seen.from < time && time < seen.to));
                let state = now.map_or(random.random_range(0..states), |seen| seen.state);
                let was_there = own().any(|seen| seen.state == state && seen.from < time && time <= seen.to);
                if random.random_bool(0.07) && time > 0.0 && states > 1 && !was_there {
                    node.looser.push((time, Looser::Entry(state)));
                }
                if random.random_bool(0.1) && states > 1 {
                    node.looser.push((time, Looser::OneOf(vec![state, (state + 1) % states])));
                }
                while random.random_bool(0.15) {
                    let chances = (0..states)
                        .map(|own| if own == state { 0.7 } else { random.random_range(-0.3..1.0_f64).max(0.0) });
                    node.looser.push((time, Looser::Reading(chances.collect())));
                }
            }
        }
        self
    }

    pub fn to_json(&self) -> String {
        self.to_value().to_string()
    }

    pub fn to_value(&self) -> Value {
        let variables: Vec<Value> = self.nodes.iter().map(|node| self.describe(node)).collect();
        let evidence = self.evidence.iter().map(|&Seen { node, state, from, to }| {
            if from == to {
                json!({"variable": self.nodes[node].name, "state": state, "at": from})
            } else {
                json!({"variable": self.nodes[node].name, "state": state, "from": from, "to": to})
            }
        });
        let mut evidence: Vec<Value> = evidence.collect();
        let mut sensors = Vec::new();
        for Node { name, looser, .. } in &self.nodes {
            evidence.extend(looser.iter().map(|(time, found)| match found {
                Looser::OneOf(states) => json!({"variable": name, "states": states, "at": time}),
                Looser::Entry(state) => json!({"variable": name, "state": state, "entered": time}),
                Looser::Reading(chances) => {
                    let sensor = format!("Sensor {}", sensors.len());
                    let matrix = Vec::from_iter(chances.iter().map(|chance| [1.0 - chance, *chance]));
                    sensors.push(json!({"name": sensor, "variable": name, "states": ["no", "yes"], "matrix": matrix}));
                    json!({"variable": sensor, "state": "yes", "at": time})
                }
            }));
        }
        let mut file = json!({"format": "ctbn-scenario", "version": 1, "horizon": HORIZON, "variables": variables, "evidence": evidence});
        if self.nodes.iter().any(|node| !node.looser.is_empty()) {
            file["version"] = json!(2);
            file["sensors"] = json!(sensors);
        }
        file
    }

    fn describe(&self, node: &Node) -> Value {
        let given = |parents: &[usize], mut row: usize| {
            let mut given = Map::new();
            for parent in parents.iter().map(|&parent| &self.nodes[parent]) {
                given.insert(parent.name.clone(), json!(row % parent.states()));
                row /= parent.states();
            }
            given
        };
        let rates = node.rates.iter().zip(0..).map(|(q, row)| json!({"given": given(&node.parents, row), "matrix": q}));
        let initial = node.initial.iter().zip(0..);
        let initial = initial.map(|(p, row)| json!({"given": given(&node.initial_parents, row), "probabilities": p}));
        json!({
            "name": node.name,
            "states": Vec::from_iter(0..node.states()),
            "parents": Vec::from_iter(node.parents.iter().map(|&parent| &self.nodes[parent].name)),
            "rates": Vec::from_iter(rates),
            "initial": Vec::from_iter(initial),
        })
    }
}

fn random_node(random: &mut Pcg64, shape: Shape, node: usize) -> Node {
    let states = shape.sizes[node];
    let mut pick = |end: usize| Vec::from_iter((0..end).rev().filter(|&i| i != node && random.random_bool(shape.arcs)));
    let (parents, initial_parents) = (pick(shape.sizes.len()), pick(node));
    let rows = |parents: &[usize]| 0..parents.iter().map(|&parent| shape.sizes[parent]).product();
    let mut draw =
        |is_zero: bool| if is_zero || random.random_bool(shape.zeros) { 0.0 } else { random.random_range(0.1..3.0) };
    let mut matrix = || (0..states).map(|from| (0..states).map(|to| draw(from == to)).collect()).collect();
    let rates = rows(&parents).map(|_| matrix()).collect();
    let mut distribution = |row: usize| {
        let weights: Vec<f64> = (0..states).map(|state| draw(false) + 0.1 * f64::from(state == row % states)).collect();
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
    };
    let initial = rows(&initial_parents).map(&mut distribution).collect();
    Node { name: format!("V{node}"), parents, rates, initial_parents, initial, looser: Vec::new() }
}

/// Points and intervals in order. An interval that ends where the next observation starts makes a transition.
fn random_evidence(random: &mut Pcg64, shape: Shape, node: usize) -> Vec<Seen> {
    let mut evidence = Vec::new();
    let mut quarter = if random.random_bool(shape.observed) { random.random_range(0..4) } else { 9 };
    while quarter <= 8 {
        let end = (quarter + random.random_range(0..3)).min(8);
        let state = random.random_range(0..shape.sizes[node]);
        evidence.push(Seen { node, state, from: f64::from(quarter) / 4.0, to: f64::from(end) / 4.0 });
        quarter = if end > quarter && random.random_bool(0.5) { end } else { end + random.random_range(1..6) };
    }
    evidence
}
