//! What an expression can come to.

use crate::formats::import::matrix::grid::Grid;
use crate::formats::import::matrix::symbols::{FORMULA_MARK, formula_in};
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::Cell;
use crate::formula::MAX_CHARACTERS;
use crate::formula::names::quoted_if_awkward;
use crate::wording::{decimal, number};

#[derive(Clone)]
pub enum Value<'a> {
    /// A number, or else the source of something that is not understood.
    Scalar(Cell<'a>),
    /// A formula in named numbers, with its value if they all have one. Its text starts with [`FORMULA_MARK`].
    Formula(Cell<'a>, Option<f64>),
    Text(Cell<'a>),
    List(Vec<Entry<'a>>),
    Matrix(Box<MatrixValue<'a>>),
    /// A matrix with which something was done that is not understood.
    Refused(Box<Refusal>),
}

#[derive(Clone)]
pub struct Entry<'a> {
    pub name: Option<Cell<'a>>,
    pub value: Value<'a>,
}

#[derive(Clone, Default)]
pub struct MatrixValue<'a> {
    pub grid: Grid<'a>,
    /// The index of the first row, if the function that made the matrix shows the language.
    pub first_index: Option<usize>,
    /// What the present statement has done to its numbers.
    pub changes: Vec<&'static str>,
}

/// The refusal of code that changes a matrix in a way that is not followed.
pub fn calculates(span: &Span) -> Refusal {
    Refusal::at(span, "this calculates with the matrix, and code is not run here; print the result and paste that")
}

impl<'a> Value<'a> {
    pub fn computed(value: f64, span: &Span) -> Self {
        Self::Scalar(Cell { text: number(value).into(), span: span.clone() })
    }

    pub fn refused(refusal: Refusal) -> Self {
        Self::Refused(Box::new(refusal))
    }

    /// A formula that has grown too long gives way to its value.
    pub fn formula(text: &str, value: Option<f64>, span: &Span) -> Self {
        match value {
            Some(value) if text.len() > MAX_CHARACTERS / 2 => Self::computed(value, span),
            None if text.len() > MAX_CHARACTERS / 2 => Self::Scalar(Cell { text: "…".into(), span: span.clone() }),
            _ => Self::Formula(Cell { text: format!("{FORMULA_MARK}{text}").into(), span: span.clone() }, value),
        }
    }

    pub fn number(&self) -> Option<f64> {
        let value = match self {
            Self::Scalar(cell) => decimal::parse(&cell.text),
            Self::Formula(_, value) => *value,
            _ => None,
        };
        value.filter(|value| value.is_finite())
    }

    /// Whether it is a formula, or a name that has no value.
    pub fn is_symbolic(&self) -> bool {
        match self {
            Self::Scalar(cell) => quoted_if_awkward(&cell.text) == cell.text && formula_in(cell).is_some(),
            _ => matches!(self, Self::Formula(..)),
        }
    }

    /// Its text as a part of a formula, if it is a number or is symbolic.
    pub fn operand(&self) -> Option<String> {
        let text = self.cell()?.text.trim_start_matches(FORMULA_MARK);
        (self.is_symbolic() || self.number().is_some()).then(|| format!("({text})"))
    }

    pub fn truth(&self) -> Option<bool> {
        let Self::Scalar(cell) = self else { return None };
        match &*cell.text {
            "TRUE" | "T" | "True" | "true" | "1" => Some(true),
            "FALSE" | "F" | "False" | "false" | "0" => Some(false),
            _ => None,
        }
    }

    pub fn cell(&self) -> Option<&Cell<'a>> {
        match self {
            Self::Scalar(cell) | Self::Formula(cell, _) | Self::Text(cell) => Some(cell),
            _ => None,
        }
    }

    /// The cells of a flat list.
    pub fn cells(&self) -> Option<Vec<Cell<'a>>> {
        let Self::List(entries) = self else { return None };
        entries.iter().map(|entry| entry.value.cell().cloned()).collect()
    }

    /// The cells of a flat list that holds a number or a formula, and no text.
    pub fn numbers(&self) -> Option<Vec<Cell<'a>>> {
        let Self::List(entries) = self else { return None };
        let has_number =
            entries.iter().any(|entry| entry.value.number().is_some() || matches!(entry.value, Self::Formula(..)));
        self.cells().filter(|_| {
            has_number && entries.iter().all(|entry| matches!(entry.value, Self::Scalar(_) | Self::Formula(..)))
        })
    }

    /// The cells of a flat list that holds only text.
    pub fn texts(&self) -> Option<Vec<Cell<'a>>> {
        let Self::List(entries) = self else { return None };
        self.cells().filter(|_| entries.iter().all(|entry| matches!(entry.value, Self::Text(_))))
    }

    /// A list of lists of numbers becomes the matrix with those rows.
    pub fn settled(self) -> Self {
        let Self::List(entries) = &self else { return self };
        MatrixValue::of_rows(entries).map_or(self, MatrixValue::into_value)
    }

    /// Roughly how many cells it holds.
    pub fn size(&self) -> usize {
        match self {
            Self::List(entries) => 1 + entries.iter().map(|entry| entry.value.size()).sum::<usize>(),
            Self::Matrix(found) => found.grid.rows.iter().map(Vec::len).sum(),
            _ => 1,
        }
    }
}

/// The entries' names, if each has one.
pub fn names_of<'a>(entries: &[Entry<'a>]) -> Vec<Cell<'a>> {
    entries.iter().map(|entry| entry.name.clone()).collect::<Option<_>>().unwrap_or_default()
}

impl<'a> MatrixValue<'a> {
    pub fn new(rows: Vec<Vec<Cell<'a>>>) -> Self {
        Self { grid: Grid { rows, separator: b',', is_from_code: true, ..Grid::default() }, ..Self::default() }
    }

    /// `None` unless each entry is a flat list, and some hold numbers. Rows whose entries have names must agree on them.
    pub fn of_rows(rows: &[Entry<'a>]) -> Option<Self> {
        rows.iter().find_map(|row| row.value.numbers())?;
        let mut found = Self::new(rows.iter().map(|row| row.value.cells()).collect::<Option<_>>()?);
        found.grid.labels = names_of(rows);
        for row in rows {
            let Value::List(entries) = &row.value else { continue };
            let names = names_of(entries);
            if found.grid.header.is_empty() {
                found.grid.header = names;
            } else if names.iter().zip(&found.grid.header).any(|(name, first)| name.text != first.text) {
                return None;
            }
        }
        Some(found)
    }

    pub fn into_value(self) -> Value<'a> {
        Value::Matrix(Box::new(self))
    }

    /// Swaps rows and columns, with their names.
    pub fn swapped(mut self) -> Value<'a> {
        if let Err(refusal) = self.grid.check_shape() {
            return Value::refused(refusal);
        }
        self.grid.transpose();
        std::mem::swap(&mut self.grid.labels, &mut self.grid.header);
        self.into_value()
    }

    pub fn transposed(mut self) -> Value<'a> {
        self.changes.push("transposed");
        self.swapped()
    }

    pub fn scaled_by_formula(mut self, factor: &str) -> Value<'a> {
        self.changes.push("scaled");
        self.grid.multiply_by_formula(factor);
        self.into_value()
    }

    pub fn scaled(mut self, factor: f64) -> Value<'a> {
        self.changes.push("scaled");
        self.grid.factor = Some(self.grid.factor.unwrap_or(1.0) * factor);
        self.into_value()
    }
}
