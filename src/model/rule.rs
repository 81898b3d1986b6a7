use std::ops::Range;

use crate::formula::Formula;

/// A rate for some of a variable's jumps. Where several rules apply to a jump, their rates add up.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// The state that is left, or `None` for every state.
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// How many places the jump moves along the list of states, or `None` for any number.
    pub by: Option<i32>,
    pub rate: Formula,
}

impl Rule {
    pub fn between(from: usize, to: usize, rate: Formula) -> Self {
        Self { from: Some(from), to: Some(to), by: None, rate }
    }

    pub fn by(places: i32, rate: Formula) -> Self {
        Self { from: None, to: None, by: Some(places), rate }
    }

    pub fn applies_to(&self, from: usize, to: usize) -> bool {
        from != to
            && self.from.is_none_or(|own| own == from)
            && self.to.is_none_or(|own| own == to)
            && self.by.is_none_or(|places| i64::from(places) == to as i64 - from as i64)
    }

    /// The jumps that it applies to in a variable of so many states, each as the state left and the state entered.
    pub fn jumps(&self, states: usize) -> Vec<(usize, usize)> {
        let only = |state: Option<usize>| -> Range<usize> { state.map_or(0..states, |state| state..state + 1) };
        let mut jumps = Vec::new();
        for from in only(self.from) {
            let moved = self.by.map(|places| from.saturating_add_signed(places as isize).min(states - 1));
            jumps.extend(only(self.to.or(moved)).filter(|&to| self.applies_to(from, to)).map(|to| (from, to)));
        }
        jumps
    }
}
