//! Eq. 1 on whole joint vectors. Filtering, smoothing, squaring and the bounds all sum their series here.

use super::large;
use super::marginals::Marginals;
use super::matrix::Matrix;
use super::pass::{Chunk, Sweep, Tally};
use crate::inference::drivers::uniformization::Poisson;
use crate::inference::interface::job::Job;
use crate::inference::linalg::factor::{Axes, add_scaled, blend, multiply, sum};
use crate::inference::linalg::kernel::Direction;
use crate::model::Scenario;

/// The expected jumps in a piece. Long pieces spend fewer terms on the tail, and `e^200` is still far from overflow.
pub const MAX_JUMPS: f64 = 200.0;

/// Two vectors of scratch, of any length.
pub type Workspace = [Vec<f64>; 2];

pub struct Propagator {
    pub matrix: Matrix,
    pub marginals: Marginals,
    sweep: Sweep,
}

impl Propagator {
    /// For the stretches in which these variables are held. Its `α` is `least_alpha` if that is enough.
    pub async fn new(
        job: &Job,
        scenario: &Scenario,
        held: &[Option<usize>],
        direction: Direction,
        least_alpha: f64,
    ) -> Self {
        let marginals = Marginals::new(scenario, held);
        let matrix = Matrix::new(job, scenario, &marginals.free, held, direction, least_alpha).await;
        let (block, cost_of_block) = (matrix.kernel.block(), matrix.kernel.cost_of_block());
        Self { sweep: Sweep { entries: marginals.free.entries(), block, cost_of_block }, matrix, marginals }
    }

    pub fn axes(&self) -> &Axes {
        &self.marginals.free
    }

    /// `product = scale · v·M`.
    pub async fn multiply(&self, job: &Job, v: &[f64], scale: f64, product: &mut [f64]) {
        let kernel = &self.matrix.kernel;
        self.sweep
            .run(job, [product, &mut []], &|chunk| kernel.multiply(v, scale, chunk.start, chunk.written[0]))
            .await;
    }

    /// The sums of `a ⊙ b`.
    pub async fn tally_product(&self, job: &Job, a: &[f64], b: &[f64]) -> Tally {
        let length = self.sweep.block;
        let sweep = Sweep { cost_of_block: 2 * length, ..self.sweep };
        let work = |chunk: &mut Chunk| {
            let mut block = vec![0.0; length];
            for start in (chunk.start..chunk.end).step_by(length) {
                block.copy_from_slice(&a[start..start + length]);
                multiply(&mut block, &b[start..]);
                chunk.tally.add(&block);
            }
        };
        sweep.run(job, [&mut [], &mut []], &work).await
    }

    /// Starts the series that carries `v` through so many expected jumps, at most [`MAX_JUMPS`].
    pub async fn series<'a>(
        &'a self,
        job: &'a Job,
        [term, next]: &'a mut Workspace,
        v: &'a mut [f64],
        jumps: f64,
        tolerance: f64,
    ) -> Terms<'a> {
        let (term, next) = (large::aligned(job, term, v.len()).await, large::aligned(job, next, v.len()).await);
        let (first, sweep) = (&*v, Sweep { cost_of_block: 2 * self.sweep.block, ..self.sweep });
        let copy = |chunk: &mut Chunk| {
            chunk.written[0].copy_from_slice(&first[chunk.start..chunk.end]);
            chunk.written[0].chunks_exact(sweep.block).for_each(|block| chunk.tally.add(block));
        };
        let tally = Tally { is_flagged: jumps > 0.0, ..sweep.run(job, [term, &mut []], &copy).await };
        let (mass, poisson) = (sum(&tally.slow), Poisson::new(jumps));
        let (total, kept, is_owed) = (mass, 1.0, false);
        Terms { job, propagator: self, term, next, mixture: v, is_owed, poisson, tolerance, tally, mass, total, kept }
    }

    /// Carries `v` through a length of time and scales it to sum to one.
    ///
    /// Returns the log of the scale, which leaves out the matrix's least leak.
    pub async fn carry(&self, job: &Job, work: &mut Workspace, v: &mut [f64], length: f64, tolerance: f64) -> f64 {
        let jumps = self.matrix.alpha * length;
        let (pieces, mut log_mass) = ((jumps / MAX_JUMPS).ceil(), 0.0);
        for _ in 0..pieces as u64 {
            let mut terms = self.series(job, work, v, jumps / pieces, tolerance).await;
            while terms.advance().await {}
            log_mass += terms.finish().await;
        }
        log_mass
    }
}

/// A series under way.
pub struct Terms<'a> {
    job: &'a Job,
    propagator: &'a Propagator,
    /// `v·M^k · mean^k / k!`. With its weight folded in, an entry underflows only once it no longer matters.
    pub term: &'a mut [f64],
    next: &'a mut [f64],
    mixture: &'a mut [f64],
    /// Whether the term has yet to join the mixture. Terms join in pairs, which halves the trips to memory.
    is_owed: bool,
    pub poisson: Poisson,
    tolerance: f64,
    /// The term's. Once the Poisson tail is small, it is flagged unless every entry of the mixture has settled.
    pub tally: Tally,
    /// The sums of the term and of the mixture.
    mass: f64,
    total: f64,
    /// The share of its mass that the last multiplication kept.
    pub kept: f64,
}

impl Terms<'_> {
    /// Adds the next term, or returns `false` if none is needed.
    ///
    /// A small Poisson tail is not enough: later evidence may pick out a state that only late terms reach. So each
    /// entry must also have settled relative to its own size.
    pub async fn advance(&mut self) -> bool {
        let (Propagator { matrix, sweep, .. }, tolerance) = (self.propagator, self.tolerance);
        if !self.tally.is_flagged && self.poisson.is_spent(tolerance) {
            return false;
        }
        let (term, scale, was_owed) = (&*self.term, self.poisson.ratio(), self.is_owed);
        self.poisson.advance(1.0);
        let may_be_last = self.poisson.is_spent(tolerance);
        self.is_owed = !was_owed && !may_be_last;
        let work = |Chunk { start, written: [next, mixture], tally, .. }: &mut Chunk| {
            matrix.kernel.multiply_and_visit(term, scale, *start, next, &mut |offset, block| {
                let mixture = &mut mixture[offset..offset + block.len()];
                if was_owed {
                    add_scaled(mixture, 1.0, &term[*start + offset..]);
                }
                if may_be_last {
                    tally.is_flagged |= blend(mixture, [1.0, 1.0], block, tolerance) > 0.0;
                } else if was_owed {
                    add_scaled(mixture, 1.0, block);
                }
                tally.add(block);
            });
        };
        self.tally = sweep.run(self.job, [self.next, self.mixture], &work).await;
        std::mem::swap(&mut self.term, &mut self.next);
        let mass = sum(&self.tally.slow);
        self.kept = match mass > 0.0 {
            true if matrix.leaks.is_empty() => 1.0,
            true => mass / self.mass / scale,
            false => 0.0,
        };
        (self.mass, self.total) = (mass, self.total + mass);
        true
    }

    /// Scales the mixture to sum to one, and returns the log of the mass that did not leak.
    pub async fn finish(self) -> f64 {
        large::divide(self.job, self.mixture, self.total).await;
        if self.propagator.matrix.leaks.is_empty() { 0.0 } else { (self.total / self.poisson.total()).ln() }
    }
}
