//! The likelihood-ratio test of two fits to the same data.

use super::fit::Fitted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LikelihoodRatio {
    /// Twice what the fit with more values gains in log-likelihood. Of two with as many, it is twice the difference.
    pub statistic: f64,
    /// How many more values that fit has.
    pub degrees_of_freedom: usize,
    /// From the χ² distribution, which holds only if the smaller model is a special case of the larger.
    ///
    /// `None` where it surely is not one.
    pub p_value: Option<f64>,
}

impl LikelihoodRatio {
    pub fn of(a: &Fitted, b: &Fitted) -> Self {
        const ROUNDING: f64 = 1e-4;
        let key = |fit: &Fitted| (fit.estimates.len(), fit.log_likelihood);
        let (smaller, larger) = if key(a) < key(b) { (a, b) } else { (b, a) };
        let statistic = 2.0 * (larger.log_likelihood - smaller.log_likelihood);
        let degrees_of_freedom = larger.estimates.len() - smaller.estimates.len();
        let may_be_nested = degrees_of_freedom > 0 && statistic > -ROUNDING;
        let p_value = may_be_nested.then(|| chi_squared_tail(statistic.max(0.0), degrees_of_freedom));
        Self { statistic, degrees_of_freedom, p_value }
    }
}

/// `P(χ² > x)`, which for a whole number of degrees is a finite sum of positive terms.
fn chi_squared_tail(x: f64, degrees: usize) -> f64 {
    let half = x / 2.0;
    if half == 0.0 {
        return 1.0;
    }
    let is_odd = degrees % 2 == 1;
    let term = |index: usize| {
        let power = index as f64 + if is_odd { 0.5 } else { 0.0 };
        (power * half.ln() - half - libm::lgamma(power + 1.0)).exp()
    };
    let first = if is_odd { libm::erfc(half.sqrt()) } else { 0.0 };
    (first + (0..degrees / 2).map(term).sum::<f64>()).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::chi_squared_tail;

    #[test]
    fn the_tabulated_five_percent_points() {
        for (x, degrees) in [(3.841459, 1), (5.991465, 2), (7.814728, 3), (18.307038, 10), (124.342113, 100)] {
            assert!((chi_squared_tail(x, degrees) - 0.05).abs() < 1e-7, "{degrees} degrees");
        }
    }
}
