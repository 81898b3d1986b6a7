//! How far an approximate marginal is from the exact one.

/// The exact method's default tolerance. A series that is cut off there may leave a smaller probability at zero.
const NEGLIGIBLE: f64 = 1e-10;

/// `KL(exact ‖ approximate)` in nats. It is infinite if the approximation rules out a possible state.
pub fn kl(exact: &[f64], approximate: &[f64]) -> f64 {
    // The extra `q − p` sums to zero, and makes every term positive, so that tiny errors are not lost in cancellation.
    let term = |(&p, &q): (&f64, &f64)| match (p > 0.0, q > 0.0) {
        (true, true) if (p - q).abs() < q / 2.0 => p * ((p - q) / q).ln_1p() + (q - p),
        (true, true) => p * (p.ln() - q.ln()) + (q - p),
        (true, false) if p > NEGLIGIBLE => f64::INFINITY,
        _ => q,
    };
    exact.iter().zip(approximate).map(term).sum::<f64>().max(0.0)
}

#[cfg(test)]
mod tests {
    use super::kl;

    #[test]
    fn matches_the_definition() {
        assert!((kl(&[0.5, 0.5], &[0.9, 0.1]) - (5.0_f64 / 3.0).ln()).abs() < 1e-15);
        assert!((kl(&[1.0, 0.0], &[0.8, 0.2]) + 0.8_f64.ln()).abs() < 1e-15);
        assert_eq!(kl(&[0.3, 0.7], &[0.3, 0.7]), 0.0);
    }

    #[test]
    fn keeps_its_digits_when_tiny() {
        assert!((kl(&[0.5 + 1e-8, 0.5 - 1e-8], &[0.5, 0.5]) / 2e-16 - 1.0).abs() < 1e-6);
    }

    #[test]
    fn is_infinite_only_when_a_possible_state_is_ruled_out() {
        assert_eq!(kl(&[0.9, 0.1], &[1.0, 0.0]), f64::INFINITY);
        assert!(kl(&[1.0, 1e-20], &[1.0, 0.0]) < 1e-15);
    }
}
