//! The dynamic Ising networks of the paper's §6, at any size.

use std::sync::Arc;

use super::{EditError, formulas};
use crate::formats::{Document, Point, View};
use crate::model::{
    Conditional, Distribution, Draft, Observation, Parameter, RateMatrix, Rule, Scenario, Variable, limits,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Each variable follows both of its neighbours.
    Ring { size: usize },
    /// Each variable follows the one to its left and the one above.
    Toroid { rows: usize, columns: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ising {
    pub shape: Shape,
    /// How often a variable reconsiders its state.
    pub tau: f64,
    /// How strongly it follows its parents.
    pub beta: f64,
}

const ROW_HEIGHT: f64 = 98.0;

impl Ising {
    pub const PAPER_RING: Self = Self { shape: Shape::Ring { size: 20 }, tau: 4.0, beta: 1.0 };
    pub const PAPER_TOROID: Self = Self { shape: Shape::Toroid { rows: 4, columns: 5 }, ..Self::PAPER_RING };
    pub const LARGE_TOROID: Self = Self { shape: Shape::Toroid { rows: 25, columns: 40 }, ..Self::PAPER_RING };

    pub fn check(&self) -> Result<(), EditError> {
        match self.shape {
            Shape::Ring { size: ..3 } => return Err(EditError::RingTooSmall),
            Shape::Toroid { rows, columns } if rows.min(columns) < 2 => {
                return Err(EditError::ToroidTooSmall);
            }
            _ => limits::check_variables(self.size())?,
        }
        RateMatrix::check_rate(self.tau)?;
        Ok(())
    }

    fn size(&self) -> usize {
        match self.shape {
            Shape::Ring { size } => size,
            Shape::Toroid { rows, columns } => rows.saturating_mul(columns),
        }
    }

    pub fn document(&self) -> Result<Document, EditError> {
        self.check()?;
        let size = self.size();
        let variable = |index: usize| {
            let [first, second] = self.parents(index);
            // The states 0 and 1 stand for the spins −1 and 1.
            let rate = format!("τ / (1 + exp(-2 (2 x{index}' - 1) (2 x{first} + 2 x{second} - 2) β))");
            let rule = Rule { from: None, to: None, by: None, rate: formulas::parse(&rate)? };
            let on = f64::from(u8::from(self.starts_on(index)));
            Ok(Arc::new(Variable {
                name: format!("x{index}"),
                states: vec!["0".into(), "1".into()],
                rates: Conditional { parents: vec![first, second], rows: Vec::new() },
                rules: Some(vec![rule]),
                initial: Conditional::without_parents(Distribution::from_weights(vec![1.0 - on, on])?),
            }))
        };
        let (name, queried) = match self.shape {
            Shape::Ring { .. } => (format!("Ising ring of {size}"), [size / 2, size - 1]),
            Shape::Toroid { rows, columns } => {
                (format!("Ising toroid, {rows} × {columns}"), [columns + 1, rows / 2 * columns + columns.div_ceil(2)])
            }
        };
        let draft = Draft {
            title: name,
            description:
                "Each spin reconsiders its state at the rate τ, and tries to agree with its two parents, with \
                          the coupling β. The start and the evidence follow Celikkaya, Shelton and Lam (2011)."
                    .into(),
            parameters: vec![
                Parameter::new("τ", self.tau),
                Parameter { min: Some(-2.0), max: Some(2.0), ..Parameter::new("β", self.beta) },
            ],
            horizon: 1.0,
            variables: (0..size).map(variable).collect::<Result<_, EditError>>()?,
            evidence: [(0, 1), (1, 0)].map(|(variable, state)| Observation::in_state(variable, state, 0.5, 1.0)).into(),
            ..Draft::default()
        };
        let view = View {
            positions: (0..size).map(|index| Some(self.position(index))).collect(),
            compare: queried.map(|index| format!("x{index}")).into(),
            hint: match size {
                ..=100 => "Two neighbours are seen to disagree. Drag the clusters slider: the error falls.",
                _ => "Press play to watch the first spins' state spread and fade. Zoom in, or find a variable by name.",
            }
            .into(),
            ..View::default()
        };
        Ok(Document { scenario: Scenario::new(draft)?, view })
    }

    fn parents(&self, index: usize) -> [usize; 2] {
        match self.shape {
            Shape::Ring { size } => [(index + size - 1) % size, (index + 1) % size],
            Shape::Toroid { rows, columns } => {
                let row = index / columns;
                let column = index % columns;
                [row * columns + (column + columns - 1) % columns, (row + rows - 1) % rows * columns + column]
            }
        }
    }

    /// The paper starts five of twenty against the rest: a quarter of the ring, and the toroid's first row.
    fn starts_on(&self, index: usize) -> bool {
        match self.shape {
            Shape::Ring { size } => index < size.div_ceil(4),
            Shape::Toroid { columns, .. } => index >= columns,
        }
    }

    /// A ring runs round a wide rectangle, which fits the panel far better than a circle.
    fn position(&self, index: usize) -> Point {
        let (column, row) = match self.shape {
            Shape::Toroid { columns, .. } => (index % columns, index / columns),
            Shape::Ring { size } => {
                let tall = (size / 5).max(1);
                let wide = size.div_ceil(2) - tall;
                match index {
                    _ if index < wide => (index, 0),
                    _ if index < wide + tall => (wide, index - wide),
                    _ if index < 2 * wide + tall => (2 * wide + tall - index, tall),
                    _ => (0, 2 * (wide + tall) - index),
                }
            }
        };
        // A small toroid's arcs that wrap around need room between the columns.
        let column_width = if matches!(self.shape, Shape::Toroid { columns: ..=10, .. }) { 180.0 } else { 138.0 };
        Point { x: column as f64 * column_width, y: row as f64 * ROW_HEIGHT }
    }
}
