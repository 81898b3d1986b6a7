//! Which variables lie close enough together to share a kept set.
//!
//! Distance is counted in the moral graph, where a variable is next to its parents, its children and their other
//! parents.

use crate::inference::Failure;
use crate::inference::interface::cost::check_memory;
use crate::model::Network;

/// Up to so many variables, all count as nearby unless a reach is given.
const MAX_VARIABLES_ALL_NEARBY: usize = 40;
/// In a larger network the reach is 2, unless that gives the average variable more neighbours than this. Then it is 1.
const MAX_MEAN_NEIGHBOURS: usize = 40;

/// For each variable, the others that are near it, in order. A variable with one state is near none.
pub struct Nearby(Vec<Vec<usize>>);

impl Nearby {
    /// The variables at most `reach` steps apart, or as many steps as suit the network.
    pub fn new(network: &Network, order: usize, reach: Option<usize>) -> Result<Self, Failure> {
        let variables = network.variables().len();
        if order == 1 {
            return Ok(Self(vec![Vec::new(); variables]));
        }
        let varies = |variable: &usize| network.variables()[*variable].states.len() > 1;
        if reach.is_none() && (0..variables).filter(varies).count() <= MAX_VARIABLES_ALL_NEARBY {
            let varying: Vec<usize> = (0..variables).filter(varies).collect();
            let others = |one| varying.iter().copied().filter(|&other| other != one && varies(&one)).collect();
            return Ok(Self((0..variables).map(others).collect()));
        }
        let graph = moral_graph(network, &varies);
        let Some(reach) = reach else {
            return Ok(
                Self::within(&graph, 2, &|pairs| pairs <= MAX_MEAN_NEIGHBOURS * variables).unwrap_or(Self(graph))
            );
        };
        // Each pair takes well over 100 numbers later on.
        let check = |pairs: usize| check_memory(100.0 * pairs as f64, "lower the reach");
        Self::within(&graph, reach, &|pairs| check(pairs).is_ok()).or_else(|pairs| check(pairs).map(|()| Self(graph)))
    }

    /// Searches outward from each variable. Gives up with the number of ordered pairs so far, once they do not `fit`.
    fn within(graph: &[Vec<usize>], reach: usize, fit: &dyn Fn(usize) -> bool) -> Result<Self, usize> {
        let mut last_seen_from = vec![usize::MAX; graph.len()];
        let mut lists = Vec::new();
        let mut pairs = 0;
        for centre in 0..graph.len() {
            last_seen_from[centre] = centre;
            let mut found = vec![(centre, 0)];
            let mut explored = 0;
            while let Some(&(variable, distance)) = found.get(explored).filter(|(_, distance)| *distance < reach) {
                for &next in &graph[variable] {
                    if std::mem::replace(&mut last_seen_from[next], centre) != centre {
                        found.push((next, distance + 1));
                    }
                }
                explored += 1;
            }
            let mut list: Vec<usize> = found[1..].iter().map(|&(variable, _)| variable).collect();
            list.sort_unstable();
            pairs += list.len();
            if !fit(pairs) {
                return Err(pairs);
            }
            lists.push(list);
        }
        Ok(Self(lists))
    }

    pub fn of(&self, variable: usize) -> &[usize] {
        &self.0[variable]
    }

    pub fn most_neighbours(&self) -> usize {
        self.0.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn are_near(&self, one: usize, other: usize) -> bool {
        self.0[one].binary_search(&other).is_ok()
    }

    /// The variables outside `scope` that are near one in it, in order.
    pub fn around(&self, scope: &[usize]) -> Vec<usize> {
        let mut around: Vec<usize> = scope.iter().flat_map(|&member| self.of(member)).copied().collect();
        around.retain(|variable| !scope.contains(variable));
        around.sort_unstable();
        around.dedup();
        around
    }
}

fn moral_graph(network: &Network, varies: &dyn Fn(&usize) -> bool) -> Vec<Vec<usize>> {
    let mut graph = vec![Vec::new(); network.variables().len()];
    for (child, variable) in network.variables().iter().enumerate().filter(|(child, _)| varies(child)) {
        let family: Vec<usize> = variable.rates.parents.iter().copied().filter(varies).chain([child]).collect();
        for &member in &family {
            graph[member].extend(family.iter().filter(|&&other| other != member));
        }
    }
    for neighbours in &mut graph {
        neighbours.sort_unstable();
        neighbours.dedup();
    }
    graph
}
