//! The terms of Eq. 1 as whole joint vectors, for filtering, smoothing, squaring and the bounds.

use std::convert::Infallible;

use super::marginals::Marginals;
use super::matrix::Matrix;
use super::pass::{BlockSums, Chunk, Pass};
use crate::inference::Job;
use crate::inference::drivers::uniformization::{Cutoff, NextTerm, Poisson, Series, Terms};
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Axes, add_scaled, blend, multiply, sum};
use crate::inference::linalg::kernel::Direction;
use crate::model::Network;

/// The expected jumps in a piece. Long pieces spend fewer terms on the tail, and `e^200` is still far from overflow.
pub const MAX_JUMPS: f64 = 200.0;

/// Two vectors of scratch, of any length.
pub type Workspace = [Vec<f64>; 2];

/// Multiplies joint vectors by the `M` of one stretch.
#[derive(Default)]
pub struct Propagator {
    pub matrix: Matrix,
    pub marginals: Marginals,
    pub(super) pass: Pass,
}

impl Propagator {
    /// For the stretches in which these variables are held. Its `α` is at least `least_alpha`.
    pub async fn new(
        job: &Job,
        network: &Network,
        held: &[Option<usize>],
        direction: Direction,
        least_alpha: f64,
    ) -> Self {
        let marginals = Marginals::new(network, held);
        let matrix = Matrix::new(job, network, &marginals.free, held, direction, least_alpha).await;
        Self::with(matrix, marginals)
    }

    /// Multiplies by the rates of `Q` off its diagonal, with nothing held. It is of no use for a series.
    pub async fn of_rates(job: &Job, network: &Network, direction: Direction) -> Self {
        let marginals = Marginals::new(network, &vec![None; network.variables().len()]);
        Self::with(Matrix::off_diagonal(job, network, &marginals.free, direction).await, marginals)
    }

    fn with(matrix: Matrix, marginals: Marginals) -> Self {
        let block = matrix.kernel.block();
        let cost_of_block = matrix.kernel.cost_of_block();
        Self { pass: Pass { entries: marginals.free.entries(), block, cost_of_block }, matrix, marginals }
    }

    pub fn is_for(&self, held: &[Option<usize>]) -> bool {
        self.marginals.held == held
    }

    pub fn axes(&self) -> &Axes {
        &self.marginals.free
    }

    /// `product = scale · v·M`.
    pub async fn multiply(&self, job: &Job, v: &[f64], scale: f64, product: &mut [f64]) {
        let kernel = &self.matrix.kernel;
        self.pass.run(job, [product, &mut []], &|chunk| kernel.multiply(v, scale, chunk.start, chunk.written[0])).await;
    }

    /// `product = v·M`, with `finish(start, chunk)` applied to each chunk while that is in the cache.
    pub async fn multiply_then(
        &self,
        job: &Job,
        v: &[f64],
        product: &mut [f64],
        finish: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) {
        let work = |chunk: &mut Chunk| {
            self.matrix.kernel.multiply(v, 1.0, chunk.start, chunk.written[0]);
            finish(chunk.start, chunk.written[0]);
        };
        self.pass.run(job, [product, &mut []], &work).await;
    }

    /// The sums of `a ⊙ b`.
    pub async fn sum_product(&self, job: &Job, a: &[f64], b: &[f64]) -> BlockSums {
        let length = self.pass.block;
        let pass = Pass { cost_of_block: 2 * length, ..self.pass };
        let work = |chunk: &mut Chunk| {
            let mut block = vec![0.0; length];
            for start in (chunk.start..chunk.end).step_by(length) {
                block.copy_from_slice(&a[start..start + length]);
                multiply(&mut block, &b[start..]);
                chunk.sums.add(&block);
            }
        };
        pass.run(job, [&mut [], &mut []], &work).await
    }

    /// Starts the series that takes `v` through so many expected jumps, at most [`MAX_JUMPS`].
    pub async fn series<'a>(
        &'a self,
        job: &'a Job,
        [term, next]: &'a mut Workspace,
        v: &'a mut [f64],
        mean_jumps: f64,
        tail: f64,
    ) -> JointSeries<'a> {
        let term = chunked::aligned(job, term, v.len()).await;
        let next = chunked::aligned(job, next, v.len()).await;
        let pass = Pass { cost_of_block: 2 * self.pass.block, ..self.pass };
        let copy = |chunk: &mut Chunk| {
            chunk.written[0].copy_from_slice(&v[chunk.start..chunk.end]);
            for block in chunk.written[0].chunks_exact(pass.block) {
                chunk.sums.add(block);
            }
        };
        let sums = pass.run(job, [term, &mut []], &copy).await;
        let mass = sum(&sums.slow);
        let terms = JointTerms {
            propagator: self,
            term,
            next,
            mixture: v,
            is_term_pending: false,
            sums,
            mass_of_term: mass,
            mass_of_mixture: mass,
            kept: 1.0,
        };
        JointSeries { job, series: Series::new(mean_jumps, Cutoff::Tail(tail)), terms }
    }

    /// Takes `v` through a length of time and scales it to sum to one.
    ///
    /// Returns the log of the scale, which leaves out the matrix's least leak.
    pub async fn propagate(&self, job: &Job, work: &mut Workspace, v: &mut [f64], length: f64, tail: f64) -> f64 {
        let jumps = self.matrix.alpha * length;
        let pieces = (jumps / MAX_JUMPS).ceil();
        let mut log_mass = 0.0;
        for _ in 0..pieces as u64 {
            let mut series = self.series(job, work, v, jumps / pieces, tail).await;
            while series.advance().await {}
            log_mass += series.finish().await;
        }
        log_mass
    }
}

/// A [`Series`] of joint vectors under way.
pub struct JointSeries<'a> {
    job: &'a Job,
    series: Series,
    pub terms: JointTerms<'a>,
}

impl JointSeries<'_> {
    /// Adds the next term, and returns `false` if the series is complete instead.
    pub async fn advance(&mut self) -> bool {
        let Ok(has_added) = self.series.advance(self.job, &mut self.terms).await;
        has_added
    }

    pub fn weights(&self) -> &Poisson {
        self.series.weights()
    }

    pub fn share_done(&self) -> f64 {
        self.series.share_done()
    }

    /// Scales the sum to one, and returns the log of the mass that did not leak.
    pub async fn finish(self) -> f64 {
        let JointTerms { propagator, mixture, mass_of_mixture, .. } = self.terms;
        chunked::divide(self.job, mixture, mass_of_mixture).await;
        if propagator.matrix.leaks.is_empty() { 0.0 } else { (mass_of_mixture / self.series.weights().total()).ln() }
    }
}

pub struct JointTerms<'a> {
    propagator: &'a Propagator,
    /// `v·M^k · mean^k / k!`. With its weight folded in, an entry underflows only once it no longer matters.
    pub term: &'a mut [f64],
    next: &'a mut [f64],
    /// The sum of the terms so far.
    mixture: &'a mut [f64],
    /// Whether the latest term has yet to join the mixture. Terms join in pairs, which halves the trips to memory.
    is_term_pending: bool,
    /// The block sums of the latest term, from which its marginals follow.
    pub sums: BlockSums,
    mass_of_term: f64,
    mass_of_mixture: f64,
    /// The share of its mass that the last multiplication kept.
    pub kept: f64,
}

impl Terms for JointTerms<'_> {
    type Error = Infallible;

    async fn add_next(
        &mut self,
        job: &Job,
        NextTerm { weight_ratio, tolerance }: NextTerm,
    ) -> Result<bool, Infallible> {
        let Propagator { matrix, pass, .. } = self.propagator;
        let term = &*self.term;
        let was_pending = self.is_term_pending;
        self.is_term_pending = !was_pending && tolerance.is_none();
        let work = |Chunk { start, end, written: [next, mixture], sums }: &mut Chunk| {
            matrix.kernel.multiply_and_visit(term, weight_ratio, *start..*end, next, &mut |offset, block| {
                let mixture = &mut mixture[offset..offset + block.len()];
                if was_pending {
                    add_scaled(mixture, 1.0, &term[*start + offset..]);
                }
                if let Some(tolerance) = tolerance {
                    sums.has_unsettled_entry |= blend(mixture, [1.0, 1.0], block, tolerance) > 0.0;
                } else if was_pending {
                    add_scaled(mixture, 1.0, block);
                }
                sums.add(block);
            });
        };
        self.sums = pass.run(job, [self.next, self.mixture], &work).await;
        std::mem::swap(&mut self.term, &mut self.next);

        let mass = sum(&self.sums.slow);
        self.kept = if mass == 0.0 {
            0.0
        } else if matrix.leaks.is_empty() {
            1.0
        } else {
            mass / self.mass_of_term / weight_ratio
        };
        self.mass_of_term = mass;
        self.mass_of_mixture += mass;
        Ok(!self.sums.has_unsettled_entry)
    }
}
