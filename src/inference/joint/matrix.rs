//! `M = I + Q/α` for one stretch, as a [`Kernel`] over the variables that are not held.

use crate::inference::Job;
use crate::inference::linalg::factor::{Axes, Factor, divide};
use crate::inference::linalg::kernel::{Direction, Kernel, Part, merge_scopes};
use crate::model::{Network, RateMatrix};

#[derive(Default)]
pub struct Matrix {
    pub kernel: Kernel,
    /// At least the exit rate of any joint state, less `least_leak`. In a small joint space, it is the largest.
    pub alpha: f64,
    /// The rate at which held variables leak mass from every state alike. It changes no belief, so `M` leaves it out.
    pub least_leak: f64,
    /// What each held variable leaks beyond `least_leak`, over its parents. If there is none, the rows of `M` sum to one.
    pub leaks: Vec<Factor>,
}

impl Matrix {
    /// The matrix for beliefs over `axes`, which has the variables that are not `held`.
    pub async fn new(
        job: &Job,
        network: &Network,
        axes: &Axes,
        held: &[Option<usize>],
        direction: Direction,
        least_alpha: f64,
    ) -> Self {
        let mut matrix = Self::default();
        let mut exits = Vec::new();
        let mut parts = Vec::new();
        let mut rows = Vec::new();
        for (index, variable) in network.variables().iter().enumerate() {
            let mut own = Factor::over_family(network, index, RateMatrix::exit_rate).given(|other| held[other]);
            if held[index].is_some() {
                let least = own.values.iter().copied().fold(f64::INFINITY, f64::min);
                for rate in &mut own.values {
                    *rate -= least;
                }
                matrix.least_leak += least;
            }
            job.spend(4 * variable.rate_count() + 200).await;
            if own.values.iter().all(|&rate| rate == 0.0) {
                continue;
            }
            if held[index].is_some() {
                matrix.leaks.push(own.clone());
            } else {
                parts.push(Part::jumps(own.axes.clone(), variable, direction));
                rows.push((&variable.rates.rows, Factor::row_numbers(network, index).given(|other| held[other])));
            }
            exits.push(own);
        }

        // The diagonal is the sum of a few tables, none with a negative entry, so that no product can have one.
        let (scopes, homes) = merge_scopes(&mut exits.iter().map(|own| &own.axes));
        let mut totals: Vec<Factor> =
            scopes.into_iter().map(|scope| Factor::filled(network, scope.variables, 0.0)).collect();
        for (own, &home) in exits.iter().zip(&homes) {
            totals[home].add(own);
            job.spend(2 * totals[home].values.len()).await;
        }
        for total in &mut totals {
            let most = total.values.iter().copied().fold(0.0, f64::max);
            for exit in &mut total.values {
                *exit = most - *exit;
            }
            matrix.alpha += most;
            parts.push(Part::diagonal(total.axes.clone()));
        }
        let spare = (least_alpha - matrix.alpha).max(0.0);
        matrix.alpha = matrix.alpha.max(least_alpha);
        // If nothing moves, `M` is `I`.
        let (spare, alpha) = if matrix.alpha > 0.0 { (spare, matrix.alpha) } else { (1.0, 1.0) };
        for stay in &mut totals[0].values {
            *stay += spare;
        }

        matrix.kernel = Kernel::new(axes, &parts);
        set_jumps(job, &mut matrix.kernel, &rows, direction, alpha).await;
        for (index, total) in totals.iter_mut().enumerate() {
            divide(&mut total.values, alpha);
            matrix.kernel.set_diagonal(rows.len() + index, &total.values);
            job.spend(4 * total.values.len()).await;
        }
        matrix
    }

    /// In place of `M`, the rates of `Q` off its diagonal, over all the variables.
    pub async fn off_diagonal(job: &Job, network: &Network, axes: &Axes, direction: Direction) -> Self {
        let mut parts = Vec::new();
        let mut rows = Vec::new();
        for (index, variable) in network.variables().iter().enumerate().filter(|(_, own)| own.fastest_exit(None) > 0.0)
        {
            let family = Axes::new(network, [&[index], &variable.rates.parents[..]].concat());
            parts.push(Part::jumps(family, variable, direction));
            rows.push((&variable.rates.rows, Factor::row_numbers(network, index)));
        }
        let mut kernel = Kernel::new(axes, &parts);
        set_jumps(job, &mut kernel, &rows, direction, 1.0).await;
        Self { kernel, ..Self::default() }
    }
}

/// Sets the kernel's first parts to rates over `alpha`. Each has a variable's matrices, and which of them applies where.
async fn set_jumps(
    job: &Job,
    kernel: &mut Kernel,
    rows: &[(&Vec<RateMatrix>, Factor)],
    direction: Direction,
    alpha: f64,
) {
    for (part, (matrices, numbers)) in rows.iter().enumerate() {
        kernel.set_jumps(part, numbers.values.len(), &|parents, state, other| {
            let q = &matrices[numbers.values[parents] as usize];
            match direction {
                Direction::Forward => q.rate(other, state) / alpha,
                Direction::Backward => q.rate(state, other) / alpha,
            }
        });
        job.spend(10 * numbers.values.len() * matrices[0].states().pow(2)).await;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn the_papers_joint_matrix() {
        let scenario = paper_example();
        let network = scenario.network();
        let axes = Axes::new(network, vec![0, 1]);
        let matrix =
            Job::at_once(async |job| Matrix::new(job, network, &axes, &[None, None], Direction::Forward, 0.0).await);
        assert_eq!(matrix.alpha, 8.0);
        let m = [[0.5, 0.125, 0.375, 0.], [0.25, 0.125, 0., 0.625], [0.5, 0., 0.375, 0.125], [0., 0.75, 0.25, 0.]];
        for (state, expected) in m.iter().enumerate() {
            let (mut v, mut row) = ([0.0; 4], [0.0; 4]);
            v[state] = 1.0;
            matrix.kernel.multiply(&v, 1.0, 0, &mut row);
            assert_eq!(&row, expected);
        }
    }
}
