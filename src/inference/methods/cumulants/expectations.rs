//! The expectations `E[f · 1_S]` of a function `f` of a few variables, the *scope*, for all the kept sets `S` it affects.
//!
//! Both the slope and conditioning are made of these. Split `S` into its part `B` in the scope and the rest, `T`. With
//! the states of `B` fixed, `f` is a polynomial in the indicators of the scope's other variables, `Σ_C f_C · 1_C`, so
//!
//! ```text
//! E[f · 1_S] = Σ_C f_C · m_{B∪C∪T}
//! ```
//!
//! The coefficients do not depend on `T`. So the moments form a matrix, with a row for each moment within the scope and
//! a column for each outside it, and each row of results is a combination of its rows. Only the rows with a coefficient
//! are needed: rates that add up the parents' effects, as in an epidemic, need few moments that are not kept.

use std::ops::Range;

use super::batch::Batch;
use super::indicators::Ranks;
use super::sets::{EMPTY, Set, Sets};
use crate::inference::Job;
use crate::inference::linalg::factor::{Axes, Factor};
use crate::model::Network;

/// A coefficient below this share of the values that it comes from is only their rounding.
const ROUNDING: f64 = f64::EPSILON;

#[derive(Clone, Default)]
struct Row {
    /// The places of its moments in the first few columns, which belong to so many of the sets outside.
    places: Vec<u32>,
    sets: usize,
    /// Its part of the matrix that is gathered.
    gathered: Range<usize>,
}

/// One row of results.
struct Combination {
    row: usize,
    /// In the later columns, `S` would be too large to be kept.
    columns: usize,
    terms: Range<usize>,
}

pub struct Expectations {
    /// It has no variable with one state. Rows count through the [ranks](Ranks), and rank 0 means absent.
    pub scope: Axes,
    /// If so, every `S` holds the scope's first variable, whose indicator picks `f` and is no factor of `1_S`.
    is_for_jumps: bool,
    /// The sets `T`, smallest first, and how many columns those of up to each size have.
    outside: Vec<Set>,
    columns_up_to: Vec<usize>,
    rows: Vec<Row>,
    rows_read: Vec<usize>,
    combinations: Vec<Combination>,
    /// Where a row starts in the matrix that is gathered, and its coefficient.
    terms: Vec<(usize, f64)>,
    /// The sets in the matrix that are not kept.
    pub closed_sets: Vec<Set>,
}

impl Expectations {
    /// For the moments that change when the first variable of a family jumps, which are those that hold it.
    pub fn for_jumps(network: &Network, sets: &Sets, family: &[usize]) -> Self {
        let outside = sets.kept_holding(family[0]).iter().map(|&set| sets.without(set, family[0])).collect();
        Self { is_for_jumps: true, ..Self::new(network, sets, family, outside) }
    }

    /// For the moments that change with evidence on a scope, which are those that hold a variable in or `around` it.
    pub fn for_evidence(network: &Network, sets: &Sets, scope: &[usize], around: &[usize]) -> Self {
        let outside = around.iter().flat_map(|&variable| sets.kept_holding(variable)).copied().chain([EMPTY]);
        Self::new(network, sets, scope, outside.collect())
    }

    fn new(network: &Network, sets: &Sets, scope: &[usize], mut outside: Vec<Set>) -> Self {
        let scope = Axes::new(network, scope.iter().copied().filter(|&member| sets.indicators[member] > 0).collect());
        // The sets come in a few sorted runs, which this sort only has to merge.
        outside.sort();
        outside.dedup();
        outside.retain(|&set| !sets.members(set).iter().any(|member| scope.variables.contains(member)));
        let mut columns_up_to = vec![0; sets.order() + 1];
        for &set in &outside {
            for columns in &mut columns_up_to[sets.members(set).len()..] {
                *columns += sets.moments(set).len();
            }
        }
        Self {
            rows: vec![Row::default(); scope.entries()],
            scope,
            is_for_jumps: false,
            outside,
            columns_up_to,
            rows_read: Vec::new(),
            combinations: Vec::new(),
            terms: Vec::new(),
            closed_sets: Vec::new(),
        }
    }

    /// A table's value at the states of each row. It may have no variable outside the scope but those with one state.
    pub fn by_row(&self, ranks: &Ranks, table: &Factor) -> Vec<f64> {
        let mut offsets = vec![0];
        for &variable in &self.scope.variables {
            let stride = table.stride(variable);
            let states = ranks.states(variable).iter();
            offsets = states.flat_map(|state| offsets.iter().map(move |offset| offset + state * stride)).collect();
        }
        offsets.into_iter().map(|offset| table.values[offset]).collect()
    }

    /// Sets the function, as `f(row of the result, row of the states)`. Returns whether more sets must now be closed.
    pub async fn set_function(&mut self, job: &Job, sets: &mut Sets, f: &dyn Fn(usize, usize) -> f64) -> bool {
        let closed_before = self.closed_sets.len();
        self.combinations.clear();
        let mut terms = Vec::new();
        let mut columns_read = vec![0; self.rows.len()];
        let mut polynomial = Polynomial::default();
        for row in 0..self.rows.len() {
            let size = self.ranks_in(row).filter(|&(_, rank)| rank > 0).count();
            if size > sets.order() || (self.is_for_jumps && row.is_multiple_of(self.scope.sizes[0])) {
                continue;
            }
            let columns = self.columns_up_to[sets.order() - size];
            self.expand(row, f, &mut polynomial);
            let first_term = terms.len();
            for term in &polynomial.terms {
                if term.coefficient.abs() > ROUNDING * term.magnitude {
                    terms.push((term.row, term.coefficient));
                    columns_read[term.row] = columns.max(columns_read[term.row]);
                }
            }
            self.combinations.push(Combination { row, columns, terms: first_term..terms.len() });
            self.list_places(job, sets, row, columns).await;
            job.spend(10 * polynomial.terms.len() + 100).await;
        }

        self.rows_read = (0..self.rows.len()).filter(|&row| columns_read[row] > 0).collect();
        let mut gathered = 0;
        for index in 0..self.rows_read.len() {
            let row = self.rows_read[index];
            self.list_places(job, sets, row, columns_read[row]).await;
            self.rows[row].gathered = gathered..gathered + columns_read[row];
            gathered += columns_read[row];
        }
        self.terms = terms.into_iter().map(|(row, coefficient)| (self.rows[row].gathered.start, coefficient)).collect();
        self.closed_sets.len() > closed_before
    }

    /// Each variable of the scope, with its rank in a row.
    fn ranks_in(&self, mut row: usize) -> impl Iterator<Item = (usize, usize)> {
        self.scope.variables.iter().zip(&self.scope.sizes).map(move |(&variable, size)| {
            let rank = row % size;
            row /= size;
            (variable, rank)
        })
    }

    /// Writes `f` as a polynomial, with the states fixed that a row of results has.
    fn expand(&self, result: usize, f: &dyn Fn(usize, usize) -> f64, Polynomial { terms, free }: &mut Polynomial) {
        let fixed = result - if self.is_for_jumps { result % self.scope.sizes[0] } else { 0 };
        let value_in = |row| {
            let value = f(result, row);
            Monomial { row, coefficient: value, magnitude: value.abs() }
        };
        terms.clear();
        terms.push(value_in(fixed));
        free.clear();
        let mut stride = 1;
        for ((_, rank), &size) in self.ranks_in(fixed).zip(&self.scope.sizes) {
            if rank == 0 {
                let slab = terms.len();
                for index in slab..slab * size {
                    terms.push(value_in(terms[index - slab].row + stride));
                }
                free.push([slab, size]);
            }
            stride *= size;
        }
        // Along each axis, an indicator's coefficient is the difference from the state that is left out.
        for &[slab, size] in &*free {
            for block in terms.chunks_exact_mut(slab * size) {
                let (left_out, indicated) = block.split_at_mut(slab);
                for (term, base) in indicated.iter_mut().zip(left_out.iter().cycle()) {
                    term.coefficient -= base.coefficient;
                    term.magnitude += base.magnitude;
                }
            }
        }
    }

    /// Makes sure that a row has the places of its first so many columns.
    async fn list_places(&mut self, job: &Job, sets: &mut Sets, row: usize, columns: usize) {
        if self.rows[row].places.len() >= columns {
            return;
        }
        let mut chosen = std::mem::take(&mut sets.chosen);
        let mut members = Vec::new();
        for (variable, rank) in self.ranks_in(row).filter(|&(_, rank)| rank > 0) {
            chosen[variable] = rank - 1;
            members.push(variable);
        }
        members.sort_unstable();
        let row = &mut self.rows[row];
        let known = row.places.len();
        row.places.reserve_exact(columns - known);
        while row.places.len() < columns {
            let outside = self.outside[row.sets];
            let whole = sets.union(outside, &members);
            if !sets.kept().contains(&whole) {
                self.closed_sets.push(whole);
            }
            for place in sets.moments(outside) {
                sets.choose(outside, place, &mut chosen);
                row.places.push(sets.place(whole, &chosen) as u32);
            }
            row.sets += 1;
        }
        sets.chosen = chosen;
        job.spend(100 * (columns - known)).await;
    }

    /// Makes the expectations the batch's next group. Their places are those of their sets `S`.
    ///
    /// Some places may lie past the kept moments. For evidence, the very first result is `E[f]`.
    pub fn add_to(&self, batch: &mut Batch) {
        for &row in &self.rows_read {
            let Row { places, gathered, .. } = &self.rows[row];
            batch.gather(&places[..gathered.len()]);
        }
        for Combination { row, columns, terms } in &self.combinations {
            batch.combine(&self.rows[*row].places[..*columns], &self.terms[terms.clone()]);
        }
        batch.end_group();
    }
}

#[derive(Default)]
struct Polynomial {
    terms: Vec<Monomial>,
    /// For each of its variables, the stride among the terms and the number of states.
    free: Vec<[usize; 2]>,
}

struct Monomial {
    row: usize,
    coefficient: f64,
    /// The sum of the sizes of the values that make up the coefficient.
    magnitude: f64,
}
