//! Sets of variables, and where the moments of each lie in one flat vector.
//!
//! A variable with `s` states has `s − 1` indicators, and a set has a moment for each choice of one indicator of every
//! member. The *kept* sets come first, smallest first, and their moments are the belief. Others are added as the
//! equations come to need them. Every subset of a set is a set too, and has a lower number.

use std::ops::Range;

use super::nearby::Nearby;
use crate::inference::Job;
use crate::model::Network;

/// The number of a set.
pub type Set = usize;

/// Its one moment is always 1.
pub const EMPTY: Set = 0;

struct Node {
    /// Its part of [`Sets::members`] and of [`Sets::faces`].
    members: Range<u32>,
    moments: Range<u32>,
    /// The sets that add one variable after its last, each behind that variable, in order.
    extensions: Vec<(u32, u32)>,
}

pub struct Sets {
    /// How many indicators each variable has.
    pub indicators: Vec<usize>,
    nodes: Vec<Node>,
    /// The members of one set after another, each in order.
    members: Vec<usize>,
    /// Beside each member, the set without it.
    faces: Vec<u32>,
    kept: usize,
    /// For each variable, the kept sets that hold it. The first is the variable alone.
    holding: Vec<Vec<Set>>,
    /// Scratch to borrow for [`Self::choose`], so that no work on a few variables grows with the network.
    pub chosen: Vec<usize>,
}

impl Sets {
    /// The empty set alone.
    pub fn new(network: &Network) -> Self {
        let indicators: Vec<usize> = network.variables().iter().map(|variable| variable.states.len() - 1).collect();
        let empty = Node { members: 0..0, moments: 0..1, extensions: Vec::new() };
        let holding = vec![Vec::new(); indicators.len()];
        let chosen = vec![0; indicators.len()];
        Self { indicators, nodes: vec![empty], members: Vec::new(), faces: Vec::new(), kept: 1, holding, chosen }
    }

    /// Keeps every set of up to `order` variables that are all near one another.
    pub async fn keep(&mut self, job: &Job, order: usize, nearby: &Nearby) {
        for variable in 0..self.indicators.len() {
            if self.indicators[variable] > 0 {
                self.extend(EMPTY, variable);
            }
        }
        let mut set = EMPTY + 1;
        while set < self.nodes.len() {
            let members = self.members(set).to_vec();
            for &member in &members {
                self.holding[member].push(set);
            }
            let (&last, earlier) = members.split_last().expect("the empty set is passed over");
            let candidates = if members.len() < order { nearby.of(last) } else { &[] };
            for &next in candidates {
                if next > last && earlier.iter().all(|&member| nearby.are_near(member, next)) {
                    self.extend(set, next);
                }
            }
            job.spend(100 + 100 * candidates.len()).await;
            set += 1;
        }
        self.kept = self.nodes.len();
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The size of the largest kept set.
    pub fn order(&self) -> usize {
        self.members(self.kept - 1).len()
    }

    pub fn kept(&self) -> Range<Set> {
        0..self.kept
    }

    /// How many moments these sets have in all, which must be the first few.
    pub fn width(&self, sets: Range<Set>) -> usize {
        self.moments(sets.end - 1).end
    }

    /// How many moments the empty set and the single variables have, which come first.
    pub fn width_of_singles(&self) -> usize {
        self.width(0..1 + self.nodes[EMPTY].extensions.len())
    }

    pub fn kept_holding(&self, variable: usize) -> &[Set] {
        &self.holding[variable]
    }

    pub fn members(&self, set: Set) -> &[usize] {
        &self.members[widen(&self.nodes[set].members)]
    }

    /// The set without each of its members in turn.
    pub fn faces(&self, set: Set) -> impl Iterator<Item = Set> {
        self.faces[widen(&self.nodes[set].members)].iter().map(|&face| face as Set)
    }

    /// The set without its member at a position.
    pub fn face(&self, set: Set, position: usize) -> Set {
        self.faces[self.nodes[set].members.start as usize + position] as Set
    }

    pub fn without(&self, set: Set, variable: usize) -> Set {
        self.members(set).iter().position(|&member| member == variable).map_or(set, |position| self.face(set, position))
    }

    /// The places of a set's moments. The indicator of its first member changes fastest.
    pub fn moments(&self, set: Set) -> Range<usize> {
        widen(&self.nodes[set].moments)
    }

    /// The places of one variable's own moments, which are the probabilities of all its states but one.
    pub fn marginal(&self, variable: usize) -> Range<usize> {
        self.holding[variable].first().map_or(0..0, |&alone| self.moments(alone))
    }

    /// The place of the moment of a set in which each member has the indicator that is `chosen` for it.
    pub fn place(&self, set: Set, chosen: &[usize]) -> usize {
        let moments = self.moments(set);
        if moments.len() == 1 {
            return moments.start;
        }
        let members = self.members(set).iter().rev();
        moments.start + members.fold(0, |offset, &member| offset * self.indicators[member] + chosen[member])
    }

    /// The inverse of [`Self::place`]: it writes the indicators of the set's members.
    pub fn choose(&self, set: Set, place: usize, chosen: &mut [usize]) {
        let mut offset = place - self.moments(set).start;
        for &member in self.members(set) {
            chosen[member] = 0;
            // Division is slow, and binary variables never need it.
            if offset > 0 {
                chosen[member] = offset % self.indicators[member];
                offset /= self.indicators[member];
            }
        }
    }

    /// The kept set that adds a variable after the last member, if there is one.
    pub fn kept_extension(&self, set: Set, variable: usize) -> Option<Set> {
        self.find_extension(set, variable).ok().filter(|&found| found < self.kept)
    }

    /// Each variable that a kept set adds after the last member, with that set.
    pub fn kept_extensions(&self, set: Set) -> impl Iterator<Item = (usize, Set)> {
        let extensions = self.nodes[set].extensions.iter().map(|&(variable, found)| (variable as usize, found as Set));
        extensions.filter(|&(_, found)| found < self.kept)
    }

    /// A set together with some more variables, which are in order.
    pub fn union(&mut self, set: Set, mut others: &[usize]) -> Set {
        let mut whole = EMPTY;
        for at in widen(&self.nodes[set].members) {
            let member = self.members[at];
            while let Some((&other, rest)) = others.split_first().filter(|(other, _)| **other < member) {
                whole = self.extend(whole, other);
                others = rest;
            }
            whole = self.extend(whole, member);
        }
        others.iter().fold(whole, |prefix, &other| self.extend(prefix, other))
    }

    /// The extension if it exists, and otherwise its position among the extensions.
    fn find_extension(&self, set: Set, variable: usize) -> Result<Set, usize> {
        let extensions = &self.nodes[set].extensions;
        // Where all variables are nearby, the extensions are by consecutive ones.
        let guess = variable.wrapping_sub(extensions.first().map_or(0, |&(first, _)| first as usize));
        let position = match extensions.get(guess) {
            Some(&(added, _)) if added as usize == variable => guess,
            _ => extensions.binary_search_by_key(&variable, |&(added, _)| added as usize)?,
        };
        Ok(extensions[position].1 as Set)
    }

    /// The set that adds a variable after the last member. If it is new, it is made, and its subsets before it.
    fn extend(&mut self, set: Set, variable: usize) -> Set {
        self.find_extension(set, variable).unwrap_or_else(|position| self.add_extension(set, variable, position))
    }

    fn add_extension(&mut self, set: Set, variable: usize, position: usize) -> Set {
        let members = widen(&self.nodes[set].members);
        let faces: Vec<Set> = members.clone().map(|at| self.extend(self.faces[at] as Set, variable)).collect();
        let first_member = self.members.len() as u32;
        self.members.extend_from_within(members);
        self.members.push(variable);
        self.faces.extend(faces.into_iter().chain([set]).map(|face| face as u32));

        let extended = self.nodes.len();
        let first_moment = self.width(0..extended);
        let end = first_moment + self.moments(set).len() * self.indicators[variable];
        self.nodes.push(Node {
            members: first_member..self.members.len() as u32,
            moments: first_moment as u32..end as u32,
            extensions: Vec::new(),
        });
        self.nodes[set].extensions.insert(position, (variable as u32, extended as u32));
        extended
    }
}

/// Positions are stored in 32 bits, which the limit on memory allows, so that more of them stay in the cache.
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
