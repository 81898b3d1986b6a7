//! Linear combinations of moments, laid end to end so that those of thousands of variables are read in one sweep.
#![allow(unsafe_code, reason = "a bounds check on each moment that is gathered would double the time of that loop")]

use crate::inference::linalg::factor::{Lanes, widened};

/// The columns whose sums stay in the registers together.
const STRIP: usize = 8;

/// One row of results.
#[derive(Clone, Copy)]
struct Combination {
    columns: u32,
    terms: u32,
}

/// How far each list of a [`Batch`] has come.
#[derive(Clone, Copy, Default)]
struct Position {
    reads: usize,
    combinations: usize,
    terms: usize,
    places: usize,
}

/// A list of *groups*. Each gathers some moments into a matrix, and combines that matrix's rows.
#[derive(Default)]
pub struct Batch {
    ends: Vec<Position>,
    /// The places of the moments to gather, all of which are below `moments_needed`.
    reads: Vec<u32>,
    moments_needed: usize,
    combinations: Vec<Combination>,
    /// Where a row starts in its group's matrix, and its coefficient.
    terms: Vec<(usize, f64)>,
    /// The places that the results belong to.
    places: Vec<u32>,
    matrix: Vec<f64>,
    results: Vec<f64>,
}

impl Batch {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.reads.clear();
        self.combinations.clear();
        self.terms.clear();
        self.places.clear();
    }

    /// Adds a row to the matrix of the group under way.
    pub fn gather(&mut self, places: &[u32]) {
        self.reads.extend_from_slice(places);
        self.moments_needed = self.moments_needed.max(places.iter().max().map_or(0, |&last| last as usize + 1));
    }

    /// Adds a row of results to the group under way.
    pub fn combine(&mut self, places: &[u32], terms: &[(usize, f64)]) {
        self.combinations.push(Combination { columns: places.len() as u32, terms: terms.len() as u32 });
        self.places.extend_from_slice(places);
        self.terms.extend_from_slice(terms);
        self.results.resize(self.results.len().max(places.len() + STRIP), 0.0);
    }

    pub fn end_group(&mut self) {
        let gathered = self.reads.len() - self.ends.last().map_or(0, |end| end.reads);
        // The last strip of a row may reach past its end.
        self.matrix.resize(self.matrix.len().max(gathered + STRIP), 0.0);
        self.ends.push(Position {
            reads: self.reads.len(),
            combinations: self.combinations.len(),
            terms: self.terms.len(),
            places: self.places.len(),
        });
    }

    /// Works out a group's results, a row at a time, and gives `visit` their places with them.
    ///
    /// Returns roughly the operations that it took.
    pub fn evaluate(&mut self, group: usize, moments: &[f64], visit: &mut dyn FnMut(&[u32], &[f64])) -> usize {
        let mut next = group.checked_sub(1).map_or(Position::default(), |before| self.ends[before]);
        let end = self.ends[group];
        let reads = &self.reads[next.reads..end.reads];
        assert!(self.moments_needed <= moments.len());
        // SAFETY: every place that is read lies below `moments_needed`.
        unsafe { gather(reads, moments, &mut self.matrix) };
        let mut operations = reads.len() + 20;
        for &Combination { columns, terms } in &self.combinations[next.combinations..end.combinations] {
            let terms = &self.terms[next.terms..][..terms as usize];
            let places = &self.places[next.places..][..columns as usize];
            combine(terms, &self.matrix, &mut self.results[..places.len().next_multiple_of(STRIP)]);
            visit(places, &self.results[..places.len()]);
            next.terms += terms.len();
            next.places += places.len();
            operations += (places.len() / 4 + 4) * (terms.len() + 8);
        }
        operations
    }
}

/// # Safety
///
/// Each place lies within `moments`.
unsafe fn gather(places: &[u32], moments: &[f64], matrix: &mut [f64]) {
    let matrix = &mut matrix[..places.len()];
    let mut index = 0;
    while index < places.len() {
        matrix[index] = unsafe { *moments.as_ptr().add(places[index] as usize) };
        index += 1;
    }
}

fn combine(terms: &[(usize, f64)], matrix: &[f64], results: &mut [f64]) {
    widened(
        results.len(),
        #[inline(always)]
        || {
            let strips = results.as_chunks_mut::<STRIP>().0;
            let mut strip = 0;
            while strip < strips.len() {
                let mut low = Lanes::splat(0.0);
                let mut high = low;
                let mut term = 0;
                while term < terms.len() {
                    let (start, coefficient) = terms[term];
                    let entries = matrix[start + STRIP * strip..][..STRIP].as_chunks().0;
                    low = low + Lanes::splat(coefficient) * Lanes::load(&entries[0]);
                    high = high + Lanes::splat(coefficient) * Lanes::load(&entries[1]);
                    term += 1;
                }
                let halves = strips[strip].as_chunks_mut().0;
                low.store(&mut halves[0]);
                high.store(&mut halves[1]);
                strip += 1;
            }
        },
    );
}
