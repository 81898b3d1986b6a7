//! Numbers as people type them.

use crate::model::wording::number;

/// Reads `0.5`, `0,5`, `1e-3`, `1/3` and a Unicode minus. The result is finite.
pub fn parse(text: &str) -> Result<f64, String> {
    let text = text.trim();
    if text.is_empty() {
        return Err("type a number, such as 0.5 or 1/3".into());
    }
    if let Some((whole, rest)) = text.split_once(',')
        && (rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit()))
        && whole.parse::<i16>().is_ok_and(|whole| (1..1000).contains(&whole.unsigned_abs()))
    {
        return Err(format!("\"{text}\" could mean {whole}{rest} or {whole}.{rest}; write one of those"));
    }
    let plain: String = text.chars().map(plain_character).collect();
    let part = |part: &str| part.trim().parse::<f64>().ok();
    let value = match plain.split_once('/') {
        Some((numerator, denominator)) => part(numerator).zip(part(denominator)).map(|(a, b)| a / b),
        None => part(&plain),
    };
    match value {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(format!("\"{text}\" is not a finite number")),
        None => Err(format!("\"{text}\" is not a number; try 0.5, 1/3 or 1e-3")),
    }
}

fn plain_character(character: char) -> char {
    match character {
        '−' | '–' | '‐' | '‑' => '-',
        ',' => '.',
        '⁄' => '/',
        // The full-width forms of East Asian keyboards.
        '！'..='～' => char::from((u32::from(character) - 0xFEE0) as u8),
        _ => character,
    }
}

/// Reads a time that lies on the timeline.
pub fn parse_time(text: &str, horizon: f64) -> Result<f64, String> {
    let time = Some(parse(text)? + 0.0).filter(|time| (0.0..=horizon).contains(time));
    time.ok_or_else(|| format!("the timeline runs from 0 to {}", number(horizon)))
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn usual_spellings() {
        let spellings = [" 0,5 ", "0,125", "1/4", "−2", "1e-3", "+3", ".5"];
        assert_eq!(spellings.map(|text| parse(text).unwrap()), [0.5, 0.125, 0.25, -2.0, 0.001, 3.0, 0.5]);
    }

    #[test]
    fn anything_doubtful_is_refused() {
        for text in ["", "1e", "1/", "1/0", "nan", "inf", "1e999", "1,500", "1,2,3", "two"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
