//! From weighted particles to marginals and their bands.
//!
//! Resampling correlates the particles of one lineage, but lineages with different first ancestors stay as good as
//! independent (Chan and Lai, 2013). The variance is therefore measured between batches, each a fixed run of lineages.

use crate::inference::{Estimate, Layout};

/// Enough batches that their spread is well measured, and few enough that closing each costs little.
pub const BATCHES: u64 = 128;
const NORMAL_QUANTILE: f64 = 1.96;
/// Weights are kept below `exp` of this, so that their squares stay in range.
const HEADROOM: f64 = 100.0;

/// The particles at one moment. They must be added in the order of their ancestors.
pub struct WeightedCounts {
    /// The log of the unit in which weights are counted.
    unit: f64,
    particles: Groups,
    lineages: Groups,
    batches: Groups,
    ancestor: u32,
    /// For each state, its weight in the present batch.
    in_batch: Vec<f64>,
    /// For each state, sums over the closed batches: of that weight, of its square, and of it times the batch's.
    sums: Vec<[f64; 3]>,
}

/// The weights of some groups of particles.
#[derive(Default)]
struct Groups {
    open: f64,
    total: f64,
    squares: f64,
}

impl Groups {
    fn close(&mut self) {
        let weight = std::mem::take(&mut self.open);
        self.total += weight;
        self.squares += weight * weight;
    }

    /// How many equal groups they are worth.
    fn effective(&self) -> f64 {
        self.total * self.total / self.squares
    }
}

impl WeightedCounts {
    pub fn new(layout: &Layout) -> Self {
        Self {
            unit: f64::NEG_INFINITY,
            particles: Groups::default(),
            lineages: Groups::default(),
            batches: Groups::default(),
            ancestor: 0,
            in_batch: vec![0.0; layout.width()],
            sums: vec![[0.0; 3]; layout.width()],
        }
    }

    pub fn add(&mut self, layout: &Layout, states: &[u8], log_weight: f64, ancestor: u32) {
        if log_weight == f64::NEG_INFINITY {
            return;
        }
        if log_weight > self.unit + HEADROOM {
            self.change_unit(log_weight);
        }
        if std::mem::replace(&mut self.ancestor, ancestor) != ancestor {
            self.lineages.close();
        }
        let weight = libm::exp(log_weight - self.unit);
        for groups in [&mut self.particles, &mut self.lineages, &mut self.batches] {
            groups.open += weight;
        }
        self.particles.close();
        for (range, &state) in layout.ranges().zip(states) {
            self.in_batch[range.start + usize::from(state)] += weight;
        }
    }

    pub fn close_batch(&mut self) {
        for ([sum, squares, products], weight) in self.sums.iter_mut().zip(&mut self.in_batch) {
            let weight = std::mem::take(weight);
            *sum += weight;
            *squares += weight * weight;
            *products += weight * self.batches.open;
        }
        self.lineages.close();
        self.batches.close();
    }

    fn change_unit(&mut self, unit: f64) {
        let scale = libm::exp(std::mem::replace(&mut self.unit, unit) - unit);
        for Groups { open, total, squares } in [&mut self.particles, &mut self.lineages, &mut self.batches] {
            *open *= scale;
            *total *= scale;
            *squares = *squares * scale * scale;
        }
        for weight in &mut self.in_batch {
            *weight *= scale;
        }
        for sums in &mut self.sums {
            *sums = [sums[0] * scale, sums[1] * scale * scale, sums[2] * scale * scale];
        }
    }

    /// The estimate's log-likelihood is the log of the total weight. `None` if there is no weight.
    pub fn estimate(mut self, layout: &Layout, known: &[Option<usize>]) -> Option<Estimate> {
        self.close_batch();
        let Groups { total, squares: batch_squares, .. } = self.batches;
        if total == 0.0 {
            return None;
        }
        let freedom = self.batches.effective() - 1.0;
        // A lineage's particles have since diverged, so a rare state has had more tries than there are lineages.
        let tries = (self.particles.effective() * self.lineages.effective()).sqrt();
        let mut marginals = Vec::new();
        let mut band = Vec::new();
        for (range, known) in layout.ranges().zip(known) {
            let own_total: f64 = self.sums[range.clone()].iter().map(|sums| sums[0]).sum();
            let is_certain = known.is_some() || range.len() == 1;
            for &[sum, squares, products] in &self.sums[range] {
                let p = sum / own_total;
                let scatter = (squares - 2.0 * p * products + p * p * batch_squares).max(0.0) / (total * total);
                marginals.push(p);
                band.push(if is_certain { [p, p] } else { interval(p, scatter, freedom, tries) });
            }
        }
        let gauges = vec![self.lineages.effective()];
        Some(Estimate { marginals: marginals.into(), log_likelihood: self.unit + libm::log(total), gauges, band })
    }
}

/// The 97.5% point of Student's distribution, by its Cornish–Fisher series in `1/freedom`.
pub fn student_quantile(freedom: f64) -> f64 {
    [1.59, 2.556, 2.823, 2.372, NORMAL_QUANTILE].iter().fold(0.0, |sum, term| sum / freedom + term)
}

/// Agresti and Coull's interval, with a measured variance and Student's quantile. It has width even at 0 and 1.
fn interval(p: f64, scatter: f64, freedom: f64, tries: f64) -> [f64; 2] {
    if freedom < 0.5 {
        return [0.0, 1.0];
    }
    let quantile = student_quantile(freedom);
    let variance = scatter * (1.0 + 1.0 / freedom);
    let added = quantile * quantile / tries;
    let centre = (p + added / 2.0) / (1.0 + added);
    let spread = quantile * quantile * variance + added * added * (0.5 + added / 4.0);
    let half = (spread / (1.0 + added)).sqrt() / (1.0 + added);
    [(centre - half).clamp(0.0, p), (centre + half).clamp(p, 1.0)]
}

/// The KL that noise alone puts between a sampled marginal and the true one, on average, from its band.
///
/// A KL measured against that marginal says nothing unless it is well above this.
pub fn noise_floor(band: &[[f64; 2]]) -> f64 {
    let uncertain = band.iter().filter(|[lower, upper]| upper > lower);
    uncertain
        .fold(0.0, |sum, [lower, upper]| sum + ((upper - lower) / (2.0 * NORMAL_QUANTILE)).powi(2) / (lower + upper))
}
