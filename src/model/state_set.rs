use super::limits;

/// Some of one variable's states.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StateSet(pub [u32; limits::STATES / 32]);

impl StateSet {
    pub fn contains(&self, state: usize) -> bool {
        self.0[state / 32] >> (state % 32) & 1 == 1
    }

    pub fn toggle(&mut self, state: usize) {
        self.0[state / 32] ^= 1 << (state % 32);
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..limits::STATES).filter(move |&state| self.contains(state))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).any(|(own, other)| own & other != 0)
    }
}

impl FromIterator<usize> for StateSet {
    fn from_iter<I: IntoIterator<Item = usize>>(states: I) -> Self {
        let mut set = Self::default();
        for state in states {
            set.0[state / 32] |= 1 << (state % 32);
        }
        set
    }
}
