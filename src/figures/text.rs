//! Names, messages and numbers as the page shows them.

use crate::wording::{round_to_digits, rounded};

/// At most `length` characters, for places where text cannot wrap.
pub fn shorten(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text.chars().take(length - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

/// A message of the core as a sentence of its own. A leading name keeps its case, as nothing marks it as a word.
pub fn sentence(message: &str) -> String {
    let first_word = message.split(' ').next().unwrap_or_default();
    let is_common =
        ["a", "at", "impossible", "it", "the", "there", "this", "two", "type", "one", "row"].contains(&first_word);
    let (head, tail) = message.split_at(usize::from(is_common));
    format!("{}{tail}{}", head.to_ascii_uppercase(), if message.ends_with(['.', '?']) { "" } else { "." })
}

/// A quantity to three digits, short enough for a legend.
pub fn brief(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => "∞".into(),
        size if size == 0.0 || (1e-3..1e6).contains(&size) => {
            rounded(value, 3 + (size.log10() - 2.0).max(0.0) as usize)
        }
        _ => format!("{value:.1e}").replace(".0e", "e"),
    }
    .replace('-', "−")
}

/// An answer to six digits, which is enough to hand in. One just short of 1 also keeps three digits of what it lacks.
pub fn answer(value: f64) -> String {
    const MAX_DIGITS: f64 = 12.0;
    let text = match value.abs() {
        0.999..1.0 => rounded(value, (2.0 - (1.0 - value.abs()).log10().floor()).min(MAX_DIGITS) as usize),
        ..1e6 => rounded(value, 6),
        ..1e9 => format!("{value:.0}"),
        _ => format!("{:e}", round_to_digits(value, 6)),
    };
    text.replace("inf", "∞").replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_starts_with_a_capital_unless_it_starts_with_a_name() {
        assert_eq!(sentence("the rate is missing"), "The rate is missing.");
        assert_eq!(sentence("x1 has no state; did you mean \"on\"?"), "x1 has no state; did you mean \"on\"?");
    }

    #[test]
    fn an_answer_keeps_six_digits_and_the_nines_of_an_availability() {
        let numbers = [0.810_810_81, 1_420_000.4, -1.000_000_2e19, 0.999_998_439_4, 1.0 - 1e-16, f64::INFINITY];
        assert_eq!(numbers.map(answer), ["0.810811", "1420000", "−1e19", "0.99999844", "1", "∞"]);
    }

    #[test]
    fn brief_numbers_keep_three_digits_or_all_whole_ones() {
        let numbers = [0.0, 0.123_45, -12.345, 12_345.6, 2e-7, f64::INFINITY];
        assert_eq!(numbers.map(brief), ["0", "0.123", "−12.3", "12346", "2e−7", "∞"]);
    }
}
