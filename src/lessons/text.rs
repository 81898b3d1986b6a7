//! A piece of a lesson's file, in which the engine fills in each `{{ expression }}`.

use super::fields::Mistakes;
use super::{Context, LessonError, markup};
use crate::hood::Halt;
use crate::wording::{count, round_to_digits, rounded};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    /// Where it starts in the file.
    pub line: usize,
    pub source: String,
}

impl Text {
    /// The Markdown with its numbers in, and why any of them is missing.
    pub fn filled(&self, context: Context) -> (String, Option<Halt>) {
        let mut first_halt = None;
        let filled = self.fill(&mut |_, expression| {
            expression.and_then(|expression| evaluate(expression, context)).unwrap_or_else(|halt| {
                let stand_in = if halt == Halt::Waiting { "…" } else { "?" };
                first_halt.get_or_insert(halt);
                stand_in.into()
            })
        });
        (filled, first_halt)
    }

    /// Adds a later part of the file. Blank lines stand for what lies between, so each line keeps its number.
    pub(super) fn append(&mut self, later: Self) {
        if self.source.is_empty() {
            self.line = later.line;
        }
        self.source += &"\n".repeat(later.line - self.line - self.source.lines().count());
        self.source += &later.source;
    }

    /// Finds whatever would go wrong in showing it.
    pub(super) fn check_prose(&self, context: Context, mistakes: &mut Mistakes) {
        let filled = self.fill(&mut |line, expression| {
            mistakes
                .note(line, expression.and_then(|expression| evaluate(expression, context)))
                .unwrap_or_else(|| "0".into())
        });
        for (line, cause) in markup::mistakes(&filled) {
            mistakes.add(self.line + line, cause);
        }
    }

    pub(super) fn check_expression(&self, context: Context, mistakes: &mut Mistakes) {
        mistakes.note(self.line, context.evaluate(&self.source));
    }

    /// `value` is given each expression with its line, or the reason why one cannot be told from its text.
    fn fill(&self, value: &mut dyn FnMut(usize, Result<&str, Halt>) -> String) -> String {
        let mut filled = String::new();
        for (line, mut rest) in (self.line..).zip(self.source.lines()) {
            while let Some((before, opened)) = rest.split_once("{{") {
                let (expression, after) = match opened.split_once("}}") {
                    Some((expression, after)) => (Ok(expression), after),
                    None => (Err(LessonError::UnclosedBraces.into()), opened),
                };
                filled += before;
                // Markdown would take "3." at the start of a line for a list, so an invisible sign goes first.
                if after.starts_with(['.', ')'])
                    && filled.rsplit('\n').next().is_some_and(|line| line.trim().is_empty())
                {
                    filled.push('\u{2060}');
                }
                filled += &value(line, expression);
                rest = after;
            }
            filled.extend([rest, "\n"]);
        }
        filled
    }
}

fn evaluate(expression: &str, context: Context) -> Result<String, Halt> {
    match expression.trim().strip_suffix('%') {
        Some(share) => Ok(write_number(100.0 * context.evaluate(share)?) + "%"),
        None => context.evaluate(expression).map(write_number),
    }
}

/// Three digits, or all those of a whole number.
pub fn write_number(value: f64) -> String {
    let text = match round_to_digits(value, 3).abs() {
        size if size.is_nan() => return "undefined".into(),
        f64::INFINITY => "∞".into(),
        1000.0..1e15 => count(value.abs()),
        size if size == 0.0 || (1e-4..1000.0).contains(&size) => rounded(size, 3),
        size => {
            let raise = |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
            let text = rounded(size, 2);
            let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            format!("{digits} × 10{}", String::from_iter(exponent.chars().map(|digit| raise(digit).unwrap_or('⁻'))))
        }
    };
    if value < 0.0 { format!("−{text}") } else { text }
}
