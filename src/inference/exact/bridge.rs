//! The smoothed belief anywhere inside one piece.
//!
//! With `f` the filtered belief at the piece's start and `b` the likelihood of later evidence at its end, the belief in
//! between is a mixture of the products `(f·M^j) ⊙ (M^k·b)`, for `j` jumps before the time and `k` after it. Only their
//! marginals are kept, so reading a time does no work on the joint space.

use super::joint::Marginals;
use super::propagator::Propagator;
use crate::inference::factor::add_scaled;
use crate::inference::job::Job;

pub struct Bridge {
    marginals: Marginals,
    /// `sums[j]` has the unscaled marginals for `k` = 0, 1, … end to end, as far as `j + k` may go.
    sums: Vec<Vec<f64>>,
}

impl Bridge {
    /// `window` has the first backward terms `M^k·b`. Later ones take their place, so that no more memory is needed.
    pub async fn build(
        job: &Job,
        marginals: Marginals,
        [forward, backward]: [&Propagator; 2],
        filtered: &[f64],
        mut window: Vec<Vec<f64>>,
        most_jumps: usize,
    ) -> Self {
        let mut sums = vec![Vec::new(); most_jumps + 1];
        let (mut scratch, mut pair) = (vec![0.0; filtered.len()], Vec::new());
        for first_k in (0..=most_jumps).step_by(window.len()) {
            if first_k > 0 {
                for slot in 0..window.len() {
                    backward.multiply(job, &window[(slot + window.len() - 1) % window.len()], &mut scratch).await;
                    std::mem::swap(&mut window[slot], &mut scratch);
                }
            }
            let mut term = filtered.to_vec();
            for (j, sums) in sums[..=most_jumps - first_k].iter_mut().enumerate() {
                if j > 0 {
                    forward.multiply(job, &term, &mut scratch).await;
                    std::mem::swap(&mut term, &mut scratch);
                }
                for later in window.iter().take(most_jumps - first_k - j + 1) {
                    scratch.iter_mut().zip(&term).zip(later).for_each(|((product, f), b)| *product = f * b);
                    marginals.write_sums(&mut scratch, &mut pair);
                    sums.extend_from_slice(&pair);
                    job.spend(3 * term.len() + 10 * pair.len()).await;
                }
            }
        }
        Self { marginals, sums }
    }

    /// The marginals at a time with so many expected jumps of the piece before it, and so many after.
    pub async fn read(&self, job: &Job, before: f64, after: f64) -> Vec<f64> {
        let width = self.sums[self.sums.len() - 1].len();
        let mut mixture = vec![0.0; width];
        for (row, earlier) in self.sums.iter().zip(poisson_shape(before)) {
            for (sums, later) in row.chunks_exact(width.max(1)).zip(poisson_shape(after)) {
                add_scaled(&mut mixture, earlier * later, sums);
            }
            job.spend(row.len() + 10 * self.sums.len()).await;
        }
        self.marginals.normalize(&mut mixture);
        mixture
    }
}

/// `mean^k / k!` for `k` = 0, 1, …
fn poisson_shape(mean: f64) -> impl Iterator<Item = f64> {
    (1..).scan(1.0, move |weight, k| Some(std::mem::replace(weight, *weight * mean / f64::from(k))))
}
