//! The values that a fit starts from.

use super::unknowns::Unknowns;
use crate::inference::methods::sampling::Random;
use crate::wording::round_to_digits;

/// The present values, moved a little where they leave a fitted rate or chance at 0, from which no climb can start.
pub fn inside(unknowns: &Unknowns, time_scale: f64) -> Vec<f64> {
    let mut values = unknowns.start.clone();
    for cell in &unknowns.cells {
        let typical = if cell.diagonal.is_some() { time_scale.recip() } else { 1.0 };
        for term in &cell.terms {
            if term.value(&values) != Some(0.0) {
                continue;
            }
            let steps = [0.1, 0.01, 1e-4].into_iter().flat_map(|size| [size * typical, -size * typical]);
            let moved = |step: f64, chosen: &[usize]| {
                let mut moved = values.clone();
                for &unknown in chosen {
                    moved[unknown] += step;
                }
                moved
            };
            let choices = || term.unknowns.chunks(1).chain([&term.unknowns[..]]);
            let mut trials = steps.flat_map(|step| choices().map(move |chosen| moved(step, chosen)));
            let keeps_signs =
                |trial: &[f64]| term.unknowns.iter().all(|&own| trial[own] > 0.0 || !unknowns.is_positive[own]);
            let found = trials
                .find(|trial| term.value(trial) > Some(0.0) && keeps_signs(trial) && unknowns.tables(trial).is_some());
            values = found.unwrap_or(values);
        }
    }
    values
}

/// The values, each moved at random: a positive one by a factor of up to `e^spread` either way.
pub fn scattered(unknowns: &Unknowns, values: &[f64], spread: f64, random: &mut Random) -> Vec<f64> {
    const MAX_TRIALS: i32 = 40;
    let mut trial = |attempt: i32| {
        let mut moved = values.to_vec();
        for &unknown in &unknowns.fitted {
            let step = spread * 0.8_f64.powi(attempt) * (2.0 * random.uniform() - 1.0);
            let value = values[unknown];
            let new = if unknowns.is_positive[unknown] {
                value * libm::exp(step)
            } else {
                value + step * value.abs().max(0.5)
            };
            moved[unknown] = round_to_digits(new, 4);
        }
        unknowns.tables(&moved).map(|_| moved)
    };
    (0..MAX_TRIALS).find_map(&mut trial).unwrap_or_else(|| values.to_vec())
}

/// Values that say nothing of the present ones, for a student who is to find those again.
///
/// The chances of a sensor are only [scattered], since they must still tell its states apart.
pub fn uninformed(unknowns: &Unknowns, time_scale: f64, seed: u64) -> Vec<f64> {
    let mut values = scattered(unknowns, &unknowns.start, 1.5, &mut Random::keyed(seed, &[]));
    let mut is_of_sensor = vec![false; values.len()];
    for term in unknowns.cells.iter().filter(|cell| cell.diagonal.is_none()).flat_map(|cell| &cell.terms) {
        for &unknown in &term.unknowns {
            is_of_sensor[unknown] = true;
        }
    }
    let mut plain = values.clone();
    for &unknown in unknowns.fitted.iter().filter(|&&unknown| !is_of_sensor[unknown]) {
        plain[unknown] = if unknowns.is_positive[unknown] { round_to_digits(time_scale.recip(), 1) } else { 0.0 };
    }
    if unknowns.tables(&plain).is_some() {
        values = plain;
    }
    values
}
