//! Numbers as people type them.

use crate::wording::{decimal, number};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NumberError {
    #[error("type a number, such as 0.5 or 1/3")]
    Blank,
    /// A comma that may set off thousands or decimals.
    #[error("\"{whole},{rest}\" could mean {whole}{rest} or {whole}.{rest}; write one of those")]
    Ambiguous { whole: String, rest: String },
    #[error("\"{0}\" is not a finite number")]
    NotFinite(String),
    #[error("\"{0}\" is not a number; try 0.5, 1/3 or 1e-3")]
    NotANumber(String),
    #[error("the timeline runs from 0 to {}", number(*.horizon))]
    OffTheTimeline { horizon: f64 },
}

/// Reads `0.5`, `0,5`, `1e-3`, `1/3` and a Unicode minus. The result is finite.
pub fn parse(text: &str) -> Result<f64, NumberError> {
    let text = text.trim();
    if text.is_empty() {
        return Err(NumberError::Blank);
    }
    if let Some((whole, rest)) = text.split_once(',')
        && (rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit()))
        && whole.parse::<i16>().is_ok_and(|whole| (1..1000).contains(&whole.unsigned_abs()))
    {
        return Err(NumberError::Ambiguous { whole: whole.into(), rest: rest.into() });
    }
    let plain: String = text.chars().map(plain_character).collect();
    let part = |part: &str| decimal::parse(part.trim());
    let value = match plain.split_once('/') {
        Some((numerator, denominator)) => part(numerator).zip(part(denominator)).map(|(a, b)| a / b),
        None => part(&plain),
    };
    match value {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(NumberError::NotFinite(text.into())),
        None => Err(NumberError::NotANumber(text.into())),
    }
}

/// The ASCII character that a typographic or full-width one stands for in a number.
pub fn plain_character(character: char) -> char {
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
pub fn parse_time(text: &str, horizon: f64) -> Result<f64, NumberError> {
    let time = Some(parse(text)? + 0.0).filter(|time| (0.0..=horizon).contains(time));
    time.ok_or(NumberError::OffTheTimeline { horizon })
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
