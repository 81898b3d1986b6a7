use crate::formula::{Expression, Formula, FormulaError};
use crate::wording::number;

/// An entry of a table: a number, or a formula in the parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// A formula's value is filled in when its scenario is built.
    pub value: f64,
    pub formula: Option<Formula>,
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self { value, formula: None }
    }
}

impl From<Formula> for Cell {
    fn from(formula: Formula) -> Self {
        Self { value: 0.0, formula: Some(formula) }
    }
}

impl Cell {
    /// The cell for an expression in the parameters, which are spelt as given. It is too long at worst.
    pub fn of(expression: &Expression, spellings: &[String]) -> Result<Self, FormulaError> {
        match expression.number() {
            Some(value) => Ok(value.into()),
            None => Formula::parse(&expression.written(spellings)).map(Self::from),
        }
    }

    pub fn text(&self) -> String {
        self.formula.as_ref().map_or_else(|| number(self.value), |formula| formula.text().into())
    }

    /// Whether it is the number 0, whatever the parameters are.
    pub fn is_zero(&self) -> bool {
        self.value == 0.0 && self.formula.is_none()
    }
}
