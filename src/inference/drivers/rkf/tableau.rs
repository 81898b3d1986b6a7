//! Fehlberg's pair of orders 4 and 5, and a polynomial of order 4 for reading between its steps.

/// Six slopes make a step. The seventh, at its end, is also the first of the next step.
pub const SLOPES: usize = 7;

/// Row `s` mixes the slopes so far into the point for slope `s`. The last row is the result, of order 5.
pub const POINTS: [&[f64]; SLOPES] = [
    &[],
    &[1. / 4.],
    &[3. / 32., 9. / 32.],
    &[1932. / 2197., -7200. / 2197., 7296. / 2197.],
    &[439. / 216., -8., 3680. / 513., -845. / 4104.],
    &[-8. / 27., 2., -3544. / 2565., 1859. / 4104., -11. / 40.],
    &[16. / 135., 0., 6656. / 12825., 28561. / 56430., -9. / 50., 2. / 55.],
];

/// The result of order 5 less that of order 4.
pub const ERROR: [f64; 6] = [1. / 360., 0., -128. / 4275., -2197. / 75240., 1. / 50., 2. / 55.];

/// Solves the order conditions for the coefficient of `s⁴`, which a cubic through the two ends misses.
const QUARTIC: [f64; SLOPES] = [-7. / 8., 0., 1024. / 285., -2197. / 456., 8. / 5., -2., 5. / 2.];

/// The mix of slopes that leads a share `s` of the way through a step.
pub fn between(s: f64) -> [f64; SLOPES] {
    let rest = 1.0 - s;
    let mut mix = QUARTIC.map(|weight| weight * (s * rest).powi(2));
    for (mixed, weight) in mix.iter_mut().zip(POINTS[SLOPES - 1]) {
        *mixed += weight * s * s * (1.0 + 2.0 * rest);
    }
    mix[0] += s * rest * rest;
    mix[SLOPES - 1] -= s * s * rest;
    mix
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error a share `s` into one step of `y′ = y²` from `y = 1`, whose solution is `1/(1 − t)`.
    fn error(h: f64, s: f64) -> f64 {
        let point = |mix: &[f64], slopes: &[f64]| 1.0 + h * mix.iter().zip(slopes).map(|(a, k)| a * k).sum::<f64>();
        let mut slopes = Vec::new();
        POINTS.iter().for_each(|mix| slopes.push(point(mix, &slopes).powi(2)));
        (point(&between(s), &slopes) - 1.0 / (1.0 - s * h)).abs()
    }

    #[test]
    fn one_steps_error_falls_as_the_fifth_power_inside_it_and_the_sixth_at_its_end() {
        let order = |s| (error(0.02, s) / error(0.01, s)).log2();
        assert!([0.2, 0.5, 0.8].iter().all(|&s| order(s) > 4.7) && order(1.0) > 5.7);
    }
}
