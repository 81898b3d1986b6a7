//! Decimal text to `f64`.
//!
//! `str::parse::<f64>` would add 13 kB of tables to the page's first download, which has serde_json's correctly rounded
//! parser already. Code that runs on a first visit therefore parses here.

/// Accepts what `str::parse::<f64>` accepts, and gives the same value.
pub fn parse(text: &str) -> Option<f64> {
    let magnitude = parse_unsigned(without_sign(text))?;
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn parse_unsigned(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    match text.as_str() {
        "inf" | "infinity" => return Some(f64::INFINITY),
        "nan" => return Some(f64::NAN),
        _ => {}
    }
    let (significand, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
    if !is_digits(&[whole, fraction].concat()) || !is_digits(without_sign(exponent)) {
        return None;
    }
    // JSON wants digits on both sides of the point, and no leading zero.
    let whole = Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    // The syntax is right by now, so the only error left is overflow.
    Some(serde_json::from_str(&format!("{whole}.{fraction}0e{exponent}")).unwrap_or(f64::INFINITY))
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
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
