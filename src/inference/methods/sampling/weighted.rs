//! Weighted runs that a question can be put to, and estimates from them with 95% bands.

use super::counts::{BATCHES, WeightedCounts, student_quantile};
use super::particle_filter::Mode;
use super::proposal::Sampler;
use super::round::{COLLAPSED, Round};
use super::{History, SEED, cost_of_a_particle};
use crate::inference::interface::cost::{check_memory, check_operations};
use crate::inference::{Failure, Job, Layout, Moment, Output, Request};
use crate::model::{Scenario, order_by};
use crate::wording::{count, rounded};

#[derive(Clone)]
pub struct WeightedRun {
    pub history: History,
    /// Its share of all the runs' weight.
    pub weight: f64,
    /// Runs of different lineages are as good as independent. They are in order.
    pub lineage: u32,
}

/// An estimate, and its 95% band.
pub type Banded = (f64, [f64; 2]);

/// Importance sampling's particles, as they stand at the last of the evidence.
pub async fn particles(
    job: &Job,
    scenario: &Scenario,
    particles: usize,
    seed: u64,
) -> Result<Vec<WeightedRun>, Failure> {
    let (jumps, each) = cost_of_a_particle(scenario, scenario.horizon());
    check_operations(particles as f64 * each, jumps)?;
    check_memory(particles as f64 * (scenario.variables().len() as f64 / 2.0 + 20.0), "use fewer runs")?;
    let mut request = Request { moments: vec![Moment::at(scenario.horizon())], ..Request::of(scenario) };
    request.settings.insert(SEED.name.into(), seed as f64);
    let sampler = Sampler::new(scenario);
    let output = Output::default();
    let round = Round::new(job, &output, &request, &sampler, particles, [0.0, 0.5]);
    let last = sampler.events.len() - 1;
    let population = round.guide_through(last, Mode::Forget).await?.population;
    let (shares, _) = population.shares().expect("some particle fits the last event");
    let run = |(particle, weight): (usize, f64)| WeightedRun {
        history: History::at(sampler.events[last].time, population.states(particle).into()),
        weight,
        lineage: population.ancestors[particle],
    };
    let runs: Vec<WeightedRun> = shares.into_iter().enumerate().map(run).collect();
    let effective = effective_size(&runs);
    if effective < COLLAPSED.min(particles as f64 / 2.0) {
        job.warn(format!(
            "Few runs fit the evidence: the {} are worth {}, so even the band may mislead.",
            count(particles as f64),
            rounded(effective, 2)
        ));
    }
    Ok(runs)
}

/// How many independent runs of equal weight these are worth.
fn effective_size(runs: &[WeightedRun]) -> f64 {
    let lineages = runs.chunk_by(|a, b| a.lineage == b.lineage);
    1.0 / lineages.map(|lineage| lineage.iter().map(|run| run.weight).sum::<f64>().powi(2)).sum::<f64>()
}

/// A value for each of some runs.
pub struct Sample<'a> {
    pub runs: &'a [WeightedRun],
    pub values: &'a [f64],
}

impl Sample<'_> {
    fn batch_of(&self, run: &WeightedRun) -> usize {
        (u64::from(run.lineage) * BATCHES / self.runs.len() as u64) as usize
    }

    /// Each run that has any weight, with its value.
    fn pairs(&self) -> impl Iterator<Item = (&WeightedRun, f64)> {
        self.runs.iter().zip(self.values.iter().copied()).filter(|(run, _)| run.weight > 0.0)
    }

    /// The chance that the value is 1, where each is 0 or 1.
    pub fn proportion(&self) -> Banded {
        let layout = Layout::with_lengths([2]);
        let mut counts = WeightedCounts::new(&layout);
        let mut batch = 0;
        for (run, value) in self.pairs() {
            if std::mem::replace(&mut batch, self.batch_of(run)) != batch {
                counts.close_batch();
            }
            counts.add(&layout, &[value as u8], libm::log(run.weight), run.lineage);
        }
        let estimate = counts.estimate(&layout, &[None]).expect("some run has weight");
        (estimate.marginals[1], estimate.band[1])
    }

    /// The band comes from the spread between batches of lineages.
    pub fn mean(&self) -> Banded {
        let mean: f64 = self.pairs().map(|(run, value)| run.weight * value).sum();
        if !mean.is_finite() {
            return (mean, [mean; 2]);
        }
        let mut deviations = [0.0; BATCHES as usize];
        let mut weights = [0.0; BATCHES as usize];
        for (run, value) in self.pairs() {
            deviations[self.batch_of(run)] += run.weight * (value - mean);
            weights[self.batch_of(run)] += run.weight;
        }
        let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
        let freedom = 1.0 / squares(&weights) - 1.0;
        let half = if freedom < 0.5 {
            f64::INFINITY
        } else {
            student_quantile(freedom) * (squares(&deviations) * (1.0 + 1.0 / freedom)).sqrt()
        };
        (mean, [mean - half, mean + half])
    }

    pub fn standard_deviation(&self) -> Banded {
        let (mean, _) = self.mean();
        if !mean.is_finite() {
            return (mean.abs(), [mean.abs(); 2]);
        }
        let squares: Vec<f64> = self.values.iter().map(|value| (value - mean).powi(2)).collect();
        let (variance, band) = Sample { values: &squares, ..*self }.mean();
        (variance.sqrt(), band.map(|end| end.max(0.0).sqrt()))
    }

    /// The band is that of the share of runs below the quantile, turned back into values (Woodruff, 1952).
    pub fn quantile(&self, p: f64) -> Banded {
        let order = order_by(self.values.len(), &|a, b| self.values[a].total_cmp(&self.values[b]));
        let at = |p: f64| {
            let mut below = 0.0;
            let found = order.iter().find(|&&run| {
                below += self.runs[run].weight;
                below >= p
            });
            found.filter(|_| p > 0.0).map_or(if p > 0.0 { f64::INFINITY } else { 0.0 }, |&run| self.values[run])
        };
        let effective = effective_size(self.runs);
        let half = student_quantile(effective) * (p * (1.0 - p) / effective).sqrt();
        (at(p), [at(p - half), at(p + half)])
    }
}
