//! The words, numbers and signs of a formula, read one at a time.

use super::{Cause, FormulaError, Span};
use crate::wording::decimal;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Number(f64),
    /// A name without quotes, which may be a function's.
    Word,
    Quoted(String),
    /// An operator or a mark of punctuation, in its plainest spelling.
    Sign(&'static str),
    /// A power in raised digits, as in `λ²`.
    Superscript(f64),
    End,
}

/// Each spelling and what it stands for. A longer one comes before any that it starts with.
const SIGNS: [(&str, &str); 28] = [
    ("<=", "<="),
    (">=", ">="),
    ("!=", "!="),
    ("==", "="),
    ("**", "^"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "!="),
    ("<", "<"),
    (">", ">"),
    ("=", "="),
    ("+", "+"),
    ("-", "-"),
    ("−", "-"),
    ("–", "-"),
    ("*", "*"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("/", "/"),
    ("÷", "/"),
    ("^", "^"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("'", "'"),
    ("′", "'"),
    ("’", "'"),
];
const KEYWORDS: [&str; 3] = ["and", "or", "not"];
const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a str,
    /// Where the last token ended.
    pub position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub fn peek(mut self) -> Result<(Token, Span), FormulaError> {
        self.next()
    }

    pub fn next(&mut self) -> Result<(Token, Span), FormulaError> {
        let rest = self.text[self.position..].trim_start();
        let start = self.text.len() - rest.len();
        let (token, length) = first_token(rest).map_err(|(cause, length)| cause.at(start..start + length))?;
        self.position = start + length;
        Ok((token, start..self.position))
    }
}

/// The token that a text starts with, or why there is none. Either comes with its length.
fn first_token(text: &str) -> Result<(Token, usize), (Cause, usize)> {
    let Some(first) = text.chars().next() else { return Ok((Token::End, 0)) };
    if let Some((spelling, sign)) = SIGNS.iter().find(|(spelling, _)| text.starts_with(spelling)) {
        return Ok((Token::Sign(sign), spelling.len()));
    }
    if matches!(first, '"' | '“') {
        return quoted(text, first);
    }
    if first.is_ascii_digit() || first == '.' {
        let digits = &text[..number_length(text)];
        let value = decimal::parse(digits).ok_or_else(|| (Cause::NotANumber(digits.into()), digits.len()))?;
        return Ok((Token::Number(value), digits.len()));
    }
    if RAISED_DIGITS.contains(first) {
        let raised = &text[..length_while(text, &|sign| RAISED_DIGITS.contains(sign))];
        let digit = |sign: char| RAISED_DIGITS.chars().take_while(|&other| other != sign).count() as f64;
        return Ok((
            Token::Superscript(raised.chars().fold(0.0, |power, sign| 10.0 * power + digit(sign))),
            raised.len(),
        ));
    }
    if !text.strip_prefix('\\').unwrap_or(text).starts_with(char::is_alphabetic) {
        return Err((Cause::Unexpected(first.into()), first.len_utf8()));
    }
    let word = &text[..word_length(text)];
    Ok((KEYWORDS.iter().find(|keyword| **keyword == word).map_or(Token::Word, |sign| Token::Sign(sign)), word.len()))
}

fn length_while(text: &str, goes_on: &dyn Fn(char) -> bool) -> usize {
    text.chars().take_while(|&sign| goes_on(sign)).map(char::len_utf8).sum()
}

/// An `e` belongs to a number only if digits follow, so `2e-3` is a number and `2e^x` a product.
fn number_length(text: &str) -> usize {
    let significand = length_while(text, &|sign| sign.is_ascii_digit() || sign == '.');
    let Some(exponent) = text[significand..].strip_prefix(['e', 'E']) else { return significand };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    match length_while(digits, &|sign| sign.is_ascii_digit()) {
        0 => significand,
        length => text.len() - digits.len() + length,
    }
}

/// A word may start with LaTeX's backslash, and end with its subscript in braces.
fn word_length(text: &str) -> usize {
    let is_letter = |sign: char| (sign.is_alphanumeric() && !RAISED_DIGITS.contains(sign)) || sign == '_';
    let start = usize::from(text.starts_with('\\'));
    let end = start + length_while(&text[start..], &is_letter);
    if let Some(subscript) = text[end..].strip_prefix('{').filter(|_| text[..end].ends_with('_')) {
        let length = length_while(subscript, &is_letter);
        if subscript[length..].starts_with('}') {
            return end + length + 2;
        }
    }
    end
}

/// A quotation mark inside the name is doubled. Phones type curly marks.
fn quoted(text: &str, opening: char) -> Result<(Token, usize), (Cause, usize)> {
    let closing = if opening == '"' { '"' } else { '”' };
    let mut name = String::new();
    let mut signs = text.char_indices().skip(1).peekable();
    while let Some((index, sign)) = signs.next() {
        if sign == closing && signs.next_if(|&(_, next)| next == closing).is_none() {
            return Ok((Token::Quoted(name), index + closing.len_utf8()));
        }
        name.push(sign);
    }
    Err((Cause::Unclosed('"'), text.len()))
}
