//! The one formula language, for rates, sensors, questions and lessons. `docs/formulas.md` describes it.
//!
//! Text is parsed into a [`Formula`], whose names mean nothing yet. [`Formula::check`] looks them up in a [`Scope`]
//! and gives an [`Expression`], which can be evaluated, differentiated and printed.

mod check;
mod derivative;
mod error;
mod expression;
pub mod names;
mod print;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use std::ops::Range;
use std::sync::Arc;

pub use check::{Checked, Meaning, Mention, Named, Scope};
pub use error::{Cause, FormulaError};
pub use expression::{Expression, Inputs, Quantity, is_true};
pub use print::{Dialect, Printer};
pub use syntax::{FUNCTIONS, Function, Operator};
use syntax::{Kind, Node};

/// A part of a formula's text, in bytes.
pub type Span = Range<usize>;

/// Bounds the depth of a tree too, and so that of every recursion over one.
pub const MAX_CHARACTERS: usize = 2000;
/// How deep parentheses, signs and powers may nest.
pub const MAX_DEPTH: usize = 300;

/// A formula as it was written, with its syntax tree. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Formula(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    text: String,
    root: Node,
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.text() == other.text()
    }
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::parse_with(text, &|_| false)
    }

    /// Also takes calls of the caller's own [quantities](Quantity), such as a lesson's `P(…)`.
    pub fn parse_with(text: &str, is_quantity: &dyn Fn(&str) -> bool) -> Result<Self, FormulaError> {
        let root = syntax::parse(text, is_quantity)?;
        Ok(Self(Arc::new(Parsed { text: text.into(), root })))
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The number of its parts, which is about the work of evaluating it.
    pub fn size(&self) -> usize {
        self.0.root.size()
    }

    pub fn check(&self, scope: &dyn Scope) -> Result<Checked, FormulaError> {
        check::check(self, scope)
    }

    /// The formula with other text in some places, which must be in order and apart.
    pub fn replacing(&self, replacements: &[(Span, String)]) -> Result<Self, FormulaError> {
        if replacements.is_empty() { Ok(self.clone()) } else { Self::parse(&replaced(self.text(), replacements)) }
    }

    /// The name that is all of the formula, without any quotes.
    pub fn as_name(&self) -> Option<&str> {
        if let Kind::Name { name, is_primed: false } = &self.0.root.kind { Some(name) } else { None }
    }

    /// The places of the two sides of a formula such as `μ = 2λ`.
    pub fn as_equation(&self) -> Option<[Span; 2]> {
        let Kind::Binary(Operator::Equal, sides) = &self.0.root.kind else { return None };
        Some([sides[0].span.clone(), sides[1].span.clone()])
    }

    /// The name and the number of a formula such as `λ = 3`.
    pub fn as_assignment(&self) -> Option<(&str, f64)> {
        let Kind::Binary(Operator::Equal, sides) = &self.0.root.kind else { return None };
        match (&sides[0].kind, &sides[1].kind) {
            (Kind::Name { name, is_primed: false }, Kind::Number(value)) => Some((name, *value)),
            _ => None,
        }
    }

    /// Whether it calls a function that the language lacks, as R's `rbind(a, b)` does.
    pub fn has_unknown_call(&self) -> bool {
        self.nodes().any(|node| matches!(node.kind, Kind::UnknownCall))
    }

    fn nodes(&self) -> impl Iterator<Item = &Node> {
        let mut unvisited = vec![&self.0.root];
        std::iter::from_fn(move || unvisited.pop().inspect(|node| unvisited.extend(node.children())))
    }

    /// Points out a product without a sign that follows a division, which many would read as part of the divisor.
    pub fn caution(&self) -> Option<String> {
        for node in self.nodes() {
            if let Kind::Binary(Operator::Multiply, factors) = &node.kind
                && let Kind::Binary(Operator::Divide, _) = factors[0].kind
                && self.text()[factors[0].span.end..factors[1].span.start].trim().is_empty()
            {
                let quotient = &self.text()[factors[0].span.clone()];
                let factor = &self.text()[factors[1].span.clone()];
                return Some(format!("this is read as ({quotient}) * {factor}; use parentheses to divide by {factor}"));
            }
        }
        None
    }
}

/// A formula's text with other text in some places, which must be in order and apart.
pub fn replaced(text: &str, replacements: &[(Span, String)]) -> String {
    let mut text = text.to_owned();
    for (span, replacement) in replacements.iter().rev() {
        // A new name must not run into its neighbours, as `e1` would after the `2` of `2λ`.
        let touches = text[..span.start].ends_with(char::is_alphanumeric) && replacement.is_ascii();
        text.replace_range(span.clone(), &format!("{}{replacement}", if touches { " " } else { "" }));
    }
    text
}
