use std::collections::BTreeMap;

use crate::inference::{Settings, Task};
use crate::model::Scenario;

/// All that a file holds: a scenario, and how the page shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    pub scenario: Scenario,
    pub view: View,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// The centre of each variable's node.
    pub positions: Vec<Option<Point>>,
    /// The names of the methods to draw, or `None` for the usual ones.
    pub methods: Option<Vec<String>>,
    /// Each method's settings, by its name.
    pub settings: BTreeMap<String, Settings>,
    pub task: Task,
    /// Disjoint sets of at least two variables.
    pub clusters: Vec<Vec<usize>>,
    /// The cap on the states of automatic clusters, which stand in for `clusters` while it is set.
    pub cluster_states: Option<f64>,
    /// The seed of the hidden trajectory.
    pub truth: Option<u64>,
    /// The variables whose lanes stay in sight, in the order in which they were pinned.
    pub pinned: Vec<usize>,
    /// The names of the variables that the Compare view offers first.
    pub compare: Vec<String>,
    /// In a document on the clipboard, the names of the variables that were copied. The rest are their parents.
    pub copied: Vec<String>,
    /// One line that says what to try.
    pub hint: String,
    /// The name of the variable that is selected on opening.
    pub selected: Option<String>,
    /// Where the playhead is on opening.
    pub playhead: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// How far from the origin a node may lie.
    pub const REACH: f64 = 1e7;
}
