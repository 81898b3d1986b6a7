//! A numbered set of joint states. Each is packed into a few words, so the joint space may be of any size.

use crate::model::Network;

/// Where one variable's state lies in the words of a joint state.
#[derive(Clone, Copy)]
pub struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    /// One for each variable, and the number of words that they fill.
    pub fn pack(network: &Network) -> (Vec<Self>, usize) {
        let mut fields = Vec::new();
        let mut word = 0;
        let mut shift = 0;
        for variable in network.variables() {
            let bits = variable.states.len().next_power_of_two().ilog2().max(1);
            if shift + bits > u64::BITS {
                word += 1;
                shift = 0;
            }
            fields.push(Self { word, shift, mask: (1 << bits) - 1 });
            shift += bits;
        }
        (fields, word + 1)
    }

    pub fn get(self, joint: &[u64]) -> usize {
        (joint[self.word] >> self.shift & self.mask) as usize
    }

    pub fn set(self, joint: &mut [u64], state: usize) {
        joint[self.word] = joint[self.word] & !(self.mask << self.shift) | (state as u64) << self.shift;
    }
}

const EMPTY: u32 = u32::MAX;

/// A hash table with linear probing. The standard one would need an allocation for each state.
pub struct JointStates {
    words: usize,
    /// The packed states, in the order of their numbers.
    states: Vec<u64>,
    /// The states' numbers. The length is a power of two, and at least half of the slots are empty.
    slots: Vec<u32>,
}

impl JointStates {
    pub fn new(words: usize) -> Self {
        Self { words, states: Vec::new(), slots: vec![EMPTY; 16] }
    }

    pub fn len(&self) -> usize {
        self.states.len() / self.words
    }

    pub fn get(&self, number: usize) -> &[u64] {
        &self.states[number * self.words..][..self.words]
    }

    /// A state's number. A new state gets the next one.
    pub fn number(&mut self, state: &[u64]) -> usize {
        let slot = self.slot_of(state);
        if self.slots[slot] != EMPTY {
            return self.slots[slot] as usize;
        }
        let number = self.len();
        self.slots[slot] = number as u32;
        self.states.extend_from_slice(state);
        if 2 * (number + 1) > self.slots.len() {
            self.rehash(2 * self.slots.len());
        }
        number
    }

    /// Keeps the states for which `keep(number)` holds, in order, and numbers them anew.
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let words = self.words;
        let mut kept = 0;
        for number in 0..self.len() {
            if keep(number) {
                self.states.copy_within(number * words..(number + 1) * words, kept * words);
                kept += 1;
            }
        }
        let slots = (2 * self.len()).next_power_of_two().max(16);
        self.states.truncate(kept * words);
        self.rehash(slots);
    }

    fn rehash(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots, EMPTY);
        for number in 0..self.len() {
            let slot = self.slot_of(self.get(number));
            self.slots[slot] = number as u32;
        }
    }

    /// The slot that holds a state, or else the one that would.
    fn slot_of(&self, state: &[u64]) -> usize {
        // Multiplying by 2^64 over the golden ratio stirs every bit into the highest ones.
        let hash =
            state.iter().fold(0, |hash: u64, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut slot = (hash >> (u64::BITS - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != EMPTY && !self.get(self.slots[slot] as usize).iter().eq(state) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}
