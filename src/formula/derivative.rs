//! The derivative of an expression by one of its parameters, by the chain rule from the leaves up.

use super::expression::{Expression, Inputs, is_true};
use super::syntax::{Function, Operator};

impl Expression {
    /// Conditions and quantities count as constant. At a kink, the slope is that of the branch which gives the value.
    pub fn derivative(&self, inputs: &Inputs, parameter: usize) -> f64 {
        self.value_and_slope(inputs, parameter).1
    }

    fn value_and_slope(&self, inputs: &Inputs, parameter: usize) -> (f64, f64) {
        let of = |operand: &Self| operand.value_and_slope(inputs, parameter);
        // A constant adds no slope, even where its factor is infinite, as that of `sqrt(N)` is at 0.
        let times = |slope: f64, factor: f64| if slope == 0.0 { 0.0 } else { slope * factor };
        match self {
            Self::Parameter(index) => (inputs.parameters[*index], f64::from(*index == parameter)),
            Self::Number(_) | Self::OfState(_) | Self::Quantity(_) => (self.evaluate(inputs), 0.0),
            Self::Binary(operator, operands) => {
                let (a, da) = of(&operands[0]);
                let (b, db) = of(&operands[1]);
                let value = operator.apply(a, b);
                let slope = match operator {
                    Operator::Add => da + db,
                    Operator::Subtract => da - db,
                    Operator::Multiply => times(da, b) + times(db, a),
                    Operator::Divide => times(da, 1.0 / b) - times(db, value / b),
                    Operator::Power => times(da * b, a.powf(b - 1.0)) + times(db * value, a.ln()),
                    _ => 0.0,
                };
                (value, slope)
            }
            Self::Call(function, arguments) => {
                let (a, da) = of(&arguments[0]);
                match function {
                    Function::Negate => (-a, -da),
                    Function::Not => (f64::from(!is_true(a)), 0.0),
                    Function::Exp => (a.exp(), times(da, a.exp())),
                    Function::Ln => (a.ln(), times(da, 1.0 / a)),
                    Function::Sqrt => (a.sqrt(), times(da, 0.5 / a.sqrt())),
                    Function::Abs => (a.abs(), times(da, a.signum())),
                    Function::If => of(&arguments[if is_true(a) { 1 } else { 2 }]),
                    Function::Min | Function::Max => {
                        let value = self.evaluate(inputs);
                        arguments.iter().map(of).find(|&(own, _)| own == value).unwrap_or((value, f64::NAN))
                    }
                }
            }
        }
    }
}
