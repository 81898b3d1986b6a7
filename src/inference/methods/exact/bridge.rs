//! The smoothed belief anywhere inside one piece.
//!
//! With `f` the filtered belief at the piece's start and `b` the backward message at its end, the belief in
//! between is a mixture of the products `(f·M^j) ⊙ (M^k·b)`, for `j` jumps before the time and `k` after it. Only their
//! marginals are kept, so reading a time does no work on the joint space.

use crate::inference::Job;
use crate::inference::joint::marginals::Marginals;
use crate::inference::joint::propagator::{Propagator, Workspace};
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::add_scaled;

pub struct Bridge {
    /// `sums[j]` has the unscaled marginals for `k` = 0, 1, … end to end, as far as `j + k` may go.
    ///
    /// Both terms of a product are weighted as if they spanned the whole piece.
    sums: Vec<Vec<f64>>,
}

impl Bridge {
    /// `window` has the first backward terms. Later ones take their place, so that no more memory is needed.
    pub async fn build(
        job: &Job,
        [forward, backward]: [&Propagator; 2],
        [term, scratch]: &mut Workspace,
        filtered: &[f64],
        mut window: Vec<Vec<f64>>,
        mean_jumps: f64,
        most_jumps: usize,
    ) -> Self {
        chunked::resize(job, term, filtered.len()).await;
        chunked::resize(job, scratch, filtered.len()).await;
        let mut sums = vec![Vec::new(); most_jumps + 1];
        for first_k in (0..=most_jumps).step_by(window.len()) {
            for slot in (0..window.len()).filter(|slot| first_k > 0 && first_k + slot <= most_jumps) {
                let previous = &window[(slot + window.len() - 1) % window.len()];
                backward.multiply(job, previous, mean_jumps / (first_k + slot) as f64, scratch).await;
                std::mem::swap(&mut window[slot], scratch);
            }
            chunked::for_each(job, term, &mut |start, chunk| chunk.copy_from_slice(&filtered[start..][..chunk.len()]))
                .await;
            for (j, sums) in sums[..=most_jumps - first_k].iter_mut().enumerate() {
                if j > 0 {
                    forward.multiply(job, term, mean_jumps / j as f64, scratch).await;
                    std::mem::swap(term, scratch);
                }
                for later in window.iter().take(most_jumps - first_k - j + 1) {
                    sums.append(&mut forward.marginals.sums(&mut forward.sum_product(job, term, later).await));
                    job.spend(10 * forward.marginals.layout.width()).await;
                }
            }
        }
        Self { sums }
    }

    /// The marginals at a time that has this share of the piece before it.
    pub async fn read(&self, job: &Job, marginals: &Marginals, before: f64) -> Vec<f64> {
        let width = marginals.layout.width();
        let mut mixture = vec![0.0; width];
        let mut earlier = 1.0;
        for row in &self.sums {
            let mut weight = earlier;
            for sums in row.chunks_exact(width.max(1)) {
                add_scaled(&mut mixture, weight, sums);
                weight *= 1.0 - before;
            }
            earlier *= before;
            job.spend(row.len() + 10 * self.sums.len()).await;
        }
        marginals.normalize(&mut mixture);
        mixture
    }
}
