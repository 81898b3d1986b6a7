//! The clusters of the overlapping method: around each variable, those that matter most to it.

use crate::inference::clustering::couplings::Couplings;
use crate::inference::clustering::{sizes, states_of};
use crate::model::Scenario;

pub struct Regions {
    /// The variables of each, in order. No two are the same.
    pub members: Vec<Vec<usize>>,
    /// The region around each variable, which always holds its parents.
    pub home: Vec<usize>,
    /// The regions that hold each variable.
    holding: Vec<Vec<usize>>,
}

impl Regions {
    pub fn new(scenario: &Scenario, cap: f64) -> Self {
        let sizes = sizes(scenario.network());
        let couplings = Couplings::plain(scenario);
        let importances = couplings.importances(scenario);
        let is_whole = sizes.iter().product::<f64>() <= cap;
        let mut regions = Self { members: Vec::new(), home: Vec::new(), holding: vec![Vec::new(); sizes.len()] };
        let mut scores = vec![0.0; sizes.len()];
        for (centre, variable) in scenario.variables().iter().enumerate() {
            let mut region = [&[centre], &variable.rates.parents[..]].concat();
            if is_whole {
                region = (0..sizes.len()).collect()
            } else {
                grow(&mut region, &couplings, &importances, &sizes, cap, &mut scores)
            }
            region.sort_unstable();
            let same = regions.holding[centre].iter().copied().find(|&other| regions.members[other] == region);
            regions.home.push(same.unwrap_or(regions.members.len()));
            if same.is_none() {
                for &member in &region {
                    regions.holding[member].push(regions.members.len());
                }
                regions.members.push(region);
            }
        }
        regions
    }

    /// The regions that hold a variable, and if it is observed, all that meet its home.
    pub fn moved_by(&self, variable: usize, is_observed: bool) -> Vec<usize> {
        let through = if is_observed { &self.members[self.home[variable]][..] } else { &[variable] };
        let mut regions: Vec<usize> = through.iter().flat_map(|&member| &self.holding[member]).copied().collect();
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    /// Of the nearby regions that hold a variable and its parents, the one that has the most in common with `region`.
    pub fn host(&self, variable: usize, parents: &[usize], region: usize) -> usize {
        let holds = |host: usize, member: &usize| self.members[host].binary_search(member).is_ok();
        let can_host = |&host: &usize| holds(host, &variable) && parents.iter().all(|parent| holds(host, parent));
        if can_host(&region) {
            return region;
        }
        let shared = |host: usize| self.members[region].iter().filter(|member| holds(host, member)).count();
        let home = self.home[variable];
        let nearby = self.members[region].iter().chain(&self.members[home]).map(|&member| self.home[member]);
        nearby.filter(can_host).fold(home, |best, host| if shared(host) > shared(best) { host } else { best })
    }
}

/// Adds the neighbour with the strongest ways to the first variable while one fits. `scores` is zero between calls.
fn grow(
    region: &mut Vec<usize>,
    couplings: &Couplings,
    importances: &[f64],
    sizes: &[f64],
    cap: f64,
    scores: &mut [f64],
) {
    let mut frontier = Vec::new();
    let mut explored = 0;
    while let Some(&member) = region.get(explored) {
        let share = if explored == 0 { 1.0 } else { scores[member].min(1.0) };
        for &(neighbour, strength) in &couplings.0[member] {
            if scores[neighbour] == 0.0 {
                frontier.push(neighbour);
            }
            scores[neighbour] += share * strength;
        }
        explored += 1;
        if explored == region.len() {
            let room = cap / states_of(region, sizes);
            let mut best = (0.0, None);
            for &candidate in &frontier {
                let gain = scores[candidate] * importances[candidate];
                if gain > best.0 * (1.0 + 1e-9) && sizes[candidate] <= room && !region.contains(&candidate) {
                    best = (gain, Some(candidate));
                }
            }
            region.extend(best.1);
        }
    }
    for variable in frontier {
        scores[variable] = 0.0;
    }
}
