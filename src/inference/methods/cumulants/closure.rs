//! The moments of sets that are not kept, from the assumption that their cumulants are zero.
//!
//! One identity serves both ways: `m_S = Σ κ_B · m_{S∖B}`, over the kept `B ⊆ S` that hold the first member of `S`.
//! For a kept set, whose moment is known, it is solved for `κ_S`. For any other, it gives `m_S`.
#![allow(unsafe_code, reason = "bounds checks on each term would slow the method's innermost loop")]

use super::sets::{EMPTY, Set, Sets};
use crate::inference::Job;

/// One product `κ_B · m_{S∖B}`, as the places of its two factors.
#[derive(Clone, Copy)]
struct Term {
    cumulant: u32,
    moment: u32,
}

/// The identity for each of some consecutive moments, without the term in which `B` is all of `S`.
#[derive(Clone, Copy)]
struct Formula {
    first_moment: u32,
    moments: u32,
    first_term: u32,
    terms_each: u32,
}

/// The formulas that lead to the moments of some sets, each after those that it uses.
#[derive(Default)]
pub struct Plan(Vec<Formula>);

#[derive(Default)]
pub struct Closure {
    /// The moments of every set. Those that are not kept are up to date only just after a plan with them was followed.
    pub moments: Vec<f64>,
    /// The cumulants of the kept sets, in the same places.
    cumulants: Vec<f64>,
    formulas: Vec<Option<Formula>>,
    terms: Vec<Term>,
    /// Scratch: the sets that the plan under way has, one set's splits, and an indicator for each variable.
    is_planned: Vec<bool>,
    splits: Vec<Split>,
    chosen: Vec<usize>,
}

impl Closure {
    /// Makes room for every set that there is by now.
    pub fn grow(&mut self, sets: &Sets) {
        self.moments.resize(sets.width(0..sets.count()), 0.0);
        self.cumulants.resize(sets.width(sets.kept()), 0.0);
        self.formulas.resize(sets.count(), None);
        self.is_planned.resize(sets.count(), false);
        self.chosen.resize(sets.indicators.len(), 0);
    }

    /// Plans for the `wanted` sets and their subsets.
    ///
    /// A set with a `held` variable is left out and set to zero, since all the indicators of that variable are zero.
    pub async fn plan(
        &mut self,
        job: &Job,
        sets: &Sets,
        wanted: &mut dyn Iterator<Item = Set>,
        held: &dyn Fn(usize) -> bool,
    ) -> Plan {
        self.grow(sets);
        let mut needed = Vec::new();
        for set in wanted {
            self.mark(set, &mut needed);
        }
        let mut explored = 0;
        while let Some(&set) = needed.get(explored) {
            for face in sets.faces(set) {
                self.mark(face, &mut needed);
            }
            explored += 1;
            job.spend(30).await;
        }
        // By size, formulas of one length come together, and the processor foresees where each loop ends.
        let mut by_size: Vec<Vec<Set>> = Vec::new();
        for set in needed {
            let size = sets.members(set).len();
            by_size.resize_with(by_size.len().max(size + 1), Vec::new);
            by_size[size].push(set);
        }
        let mut plan = Plan::default();
        for set in by_size.into_iter().flatten() {
            self.is_planned[set] = false;
            if sets.members(set).iter().any(|&member| held(member)) {
                self.moments[sets.moments(set)].fill(0.0);
            } else if set != EMPTY {
                let known_terms = self.terms.len();
                plan.0.push(self.formula(sets, set));
                job.spend(50 + 20 * (self.terms.len() - known_terms)).await;
            }
        }
        plan
    }

    fn mark(&mut self, set: Set, needed: &mut Vec<Set>) {
        if !std::mem::replace(&mut self.is_planned[set], true) {
            needed.push(set);
        }
    }

    fn formula(&mut self, sets: &Sets, set: Set) -> Formula {
        if let Some(formula) = self.formulas[set] {
            return formula;
        }
        let splits = &mut self.splits;
        list_splits(sets, set, splits);
        let places = sets.moments(set);
        let formula = Formula {
            first_moment: places.start as u32,
            moments: places.len() as u32,
            first_term: self.terms.len() as u32,
            terms_each: splits.len() as u32,
        };
        for place in places {
            sets.choose(set, place, &mut self.chosen);
            let place_in = |set| sets.place(set, &self.chosen) as u32;
            let terms =
                splits.iter().map(|split| Term { cumulant: place_in(split.block), moment: place_in(split.rest) });
            self.terms.extend(terms);
        }
        let fits = |term: &Term| {
            (term.cumulant as usize) < self.cumulants.len() && (term.moment as usize) < self.moments.len()
        };
        assert!(self.terms[formula.first_term as usize..].iter().all(fits));
        *self.formulas[set].insert(formula)
    }

    /// Brings the moments of a plan's sets up to date with those of the kept ones.
    pub async fn follow(&mut self, job: &Job, plan: &Plan) {
        for formulas in plan.0.chunks(256) {
            let operations = self.evaluate(formulas);
            job.spend(operations).await;
        }
    }

    /// Returns the operations that it took.
    fn evaluate(&mut self, formulas: &[Formula]) -> usize {
        let moments = &mut self.moments[..];
        let cumulants = &mut self.cumulants[..];
        let mut operations = 0;
        for formula in formulas {
            let mut first = formula.first_term as usize;
            let mut place = formula.first_moment as usize;
            while place < (formula.first_moment + formula.moments) as usize {
                let terms = &self.terms[first..first + formula.terms_each as usize];
                // SAFETY: `Self::formula` checked each term against these two vectors, which never shrink.
                let sum = unsafe { sum_of_products(terms, cumulants, moments) };
                if place < cumulants.len() {
                    cumulants[place] = moments[place] - sum;
                } else {
                    moments[place] = sum;
                }
                first += terms.len();
                place += 1;
            }
            operations += formula.moments as usize * (formula.terms_each as usize + 4);
        }
        operations
    }
}

/// # Safety
///
/// Each term's places lie within the two vectors.
#[inline(always)]
unsafe fn sum_of_products(terms: &[Term], cumulants: &[f64], moments: &[f64]) -> f64 {
    macro_rules! product {
        ($index:expr) => {
            unsafe {
                let Term { cumulant, moment } = *terms.as_ptr().add($index);
                *cumulants.as_ptr().add(cumulant as usize) * *moments.as_ptr().add(moment as usize)
            }
        };
    }
    let mut sum = 0.0;
    let mut next = 0;
    // An addition takes several cycles, so most of them do not wait for the sum.
    while next + 4 <= terms.len() {
        sum += (product!(next) + product!(next + 1)) + (product!(next + 2) + product!(next + 3));
        next += 4;
    }
    while next < terms.len() {
        sum += product!(next);
        next += 1;
    }
    sum
}

/// A set `S` as a kept `B` and `S∖B`.
#[derive(Clone, Copy)]
struct Split {
    block: Set,
    rest: Set,
    /// How many members the block has, and the position in `S` just after its last.
    size: usize,
    end: usize,
}

/// The splits in which the block holds the first member, and is not the whole set.
fn list_splits(sets: &Sets, set: Set, splits: &mut Vec<Split>) {
    let members = sets.members(set);
    let alone = sets.kept_holding(members[0])[0];
    splits.clear();
    splits.push(Split { block: alone, rest: sets.face(set, 0), size: 1, end: 1 });
    let mut explored = 0;
    while let Some(&Split { block, rest, size, end }) = splits.get(explored).filter(|split| split.size < sets.order()) {
        for (position, &member) in members.iter().enumerate().skip(end) {
            if let Some(block) = sets.kept_extension(block, member) {
                splits.push(Split { block, rest: sets.face(rest, position - size), size: size + 1, end: position + 1 });
            }
        }
        explored += 1;
    }
    // The blocks come smallest first.
    splits.pop_if(|split| split.rest == EMPTY);
}
