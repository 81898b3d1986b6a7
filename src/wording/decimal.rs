//! Decimal text to `f64`.
//!
//! `str::parse::<f64>` has 13 kB of tables, which a first visit need not download: its numbers are all short.

use crate::split::deferred;

/// Whole numbers up to this one, and powers of ten up to that one, are exact in `f64`.
const MAX_EXACT_WHOLE: u64 = 1 << 53;
const MAX_EXACT_POWER: u32 = 22;

/// Accepts what `str::parse::<f64>` accepts, and gives the same value.
pub fn parse(text: &str) -> Option<f64> {
    parse_short(text).or_else(|| deferred(|| text.parse().ok()))
}

fn parse_short(text: &str) -> Option<f64> {
    let magnitude = text.strip_prefix('-').unwrap_or(text);
    let (significand, exponent) = magnitude.split_once('e').unwrap_or((magnitude, "0"));
    let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
    let mut digits = whole.chars().chain(fraction.chars());
    let digits = digits.try_fold(0_u64, |sum, digit| sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let value = scaled(digits, exponent).filter(|_| !whole.is_empty())?;
    Some(if text.starts_with('-') { -value } else { value })
}

/// `digits` times a power of ten, if both are exact in `f64`. One operation then rounds correctly (Clinger's fast path).
fn scaled(digits: u64, exponent: i32) -> Option<f64> {
    (digits <= MAX_EXACT_WHOLE && exponent.unsigned_abs() <= MAX_EXACT_POWER).then(|| {
        let power = (0..exponent.unsigned_abs()).fold(1.0, |power, _| power * 10.0);
        if exponent < 0 { digits as f64 / power } else { digits as f64 * power }
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64;

    fn assert_as_the_standard_library(text: &str) {
        let expected = text.parse::<f64>().ok();
        assert_eq!(super::parse(text).map(f64::to_bits), expected.map(f64::to_bits), "{text}");
    }

    #[test]
    fn edge_cases() {
        let huge = ["1e999", "1e99999999999", "0e99999999999", "1e-99999999999", "1.7976931348623159e308"];
        let small = ["-0", "4.9e-324", "2.4703282292062327e-324", "2.2250738585072011e-308"];
        let others = ["", ".", "+", "e1", "1e", "5.", "007", "+-1", "1 ", "NaN", "-Infinity", "9007199254740993"];
        for text in huge.into_iter().chain(small).chain(others) {
            assert_as_the_standard_library(text);
        }
    }

    #[test]
    fn random_texts_and_numbers() {
        let mut random = Pcg64::seed_from_u64(1);
        let alphabet = b"00123456789..eE+-";
        for _ in 0..20_000 {
            let length = random.random_range(1..9);
            let text: String = (0..length).map(|_| alphabet[random.random_range(0..alphabet.len())] as char).collect();
            assert_as_the_standard_library(&text);
            let value = f64::from_bits(random.random());
            assert_as_the_standard_library(&format!("{value:.*e}", random.random_range(0..30)));
            assert_as_the_standard_library(&value.to_string());
        }
    }
}
