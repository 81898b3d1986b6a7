//! A checked formula, and its value. True is 1 and false is 0.

use super::Span;
use super::syntax::{Function, Operator};

/// Two numbers are equal if they differ by no more than this share of the larger.
const EQUAL_WITHIN: f64 = 1e-7;
/// A difference of at most this share of its terms may be nothing but rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    Parameter(usize),
    OfState(OfState),
    Quantity(Box<Quantity>),
    Binary(Operator, Box<[Expression; 2]>),
    Call(Function, Vec<Expression>),
}

/// A value for each state of a variable: the state's number, or whether it is the one that was named.
#[derive(Clone, Debug, PartialEq)]
pub struct OfState {
    pub variable: usize,
    /// Whether the state that is entered counts, in place of the present one.
    pub is_entered: bool,
    pub values: Vec<f64>,
}

/// A call of a function that the language leaves to its user, such as a lesson's `P(A = a0, 1)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// The place of the whole call in its formula's text, and below, those of its arguments.
    pub span: Span,
    pub name: String,
    pub arguments: Vec<Span>,
}

/// What the names of an expression stand for.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub parameters: &'a [f64],
    /// The state of each variable.
    pub states: &'a [usize],
    /// The state that a rule's variable enters.
    pub entered: usize,
    pub quantities: &'a dyn Fn(&Quantity) -> f64,
}

impl<'a> Inputs<'a> {
    pub fn of(parameters: &'a [f64]) -> Self {
        Self { parameters, states: &[], entered: 0, quantities: &|_| f64::NAN }
    }
}

impl OfState {
    fn value(&self, inputs: &Inputs) -> f64 {
        self.values[if self.is_entered { inputs.entered } else { inputs.states[self.variable] }]
    }
}

pub fn is_true(value: f64) -> bool {
    value.abs() > 0.0
}

fn is_equal(a: f64, b: f64) -> bool {
    a == b || ((a - b).is_finite() && (a - b).abs() <= EQUAL_WITHIN * a.abs().max(b.abs()))
}

impl Operator {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Or => f64::from(is_true(a) || is_true(b)),
            Self::And => f64::from(is_true(a) && is_true(b)),
            Self::Equal => f64::from(is_equal(a, b)),
            Self::Unequal => f64::from(!is_equal(a, b)),
            Self::Less => f64::from(a < b && !is_equal(a, b)),
            Self::AtMost => f64::from(a <= b || is_equal(a, b)),
            Self::Greater => f64::from(a > b && !is_equal(a, b)),
            Self::AtLeast => f64::from(a >= b || is_equal(a, b)),
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => a.powf(b),
        }
    }
}

impl Function {
    /// Its value for so many arguments, of which it asks only for those that it needs.
    pub fn apply(self, count: usize, argument: impl Fn(usize) -> f64) -> f64 {
        let first = argument(0);
        match self {
            Self::Negate => -first,
            Self::Not => f64::from(!is_true(first)),
            Self::Exp => first.exp(),
            Self::Ln => first.ln(),
            Self::Sqrt => first.sqrt(),
            Self::Abs => first.abs(),
            Self::If => argument(if is_true(first) { 1 } else { 2 }),
            Self::Min | Self::Max => (1..count).map(argument).fold(first, |best, value| {
                // Unlike `f64::min`, this does not hide a NaN.
                let is_better = if self == Self::Min { value < best } else { value > best };
                if is_better || value.is_nan() { value } else { best }
            }),
        }
    }
}

impl Expression {
    pub(super) fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub fn evaluate(&self, inputs: &Inputs) -> f64 {
        self.value(inputs, 0.0)
    }

    /// The value of a rate or a probability, for which `0.3 - 3 * 0.1` must come to 0 and not to just below it.
    pub fn evaluate_unsigned(&self, inputs: &Inputs) -> f64 {
        let value = self.evaluate(inputs);
        if value < 0.0 && self.value(inputs, ROUNDING) == 0.0 { 0.0 } else { value }
    }

    /// A sum or difference that is at most the share `noise` of its first term counts as 0.
    fn value(&self, inputs: &Inputs, noise: f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Parameter(index) => inputs.parameters[*index],
            Self::OfState(table) => table.value(inputs),
            Self::Quantity(quantity) => (inputs.quantities)(quantity),
            Self::Binary(operator, operands) => {
                let left = operands[0].value(inputs, noise);
                let value = operator.apply(left, operands[1].value(inputs, noise));
                let is_noise =
                    matches!(operator, Operator::Add | Operator::Subtract) && value.abs() < noise * left.abs();
                if is_noise { 0.0 } else { value }
            }
            Self::Call(function, arguments) => {
                function.apply(arguments.len(), |index| arguments[index].value(inputs, noise))
            }
        }
    }

    /// The expression and all that it is made of, each part before its own parts.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || unvisited.pop().inspect(|part| unvisited.extend(part.operands().iter().rev())))
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Binary(_, operands) => &operands[..],
            Self::Call(_, arguments) => arguments,
            _ => &[],
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(value) = self { Some(*value) } else { None }
    }

    /// What is left once the states are put in: a formula in the parameters alone, with all else worked out.
    pub fn in_states(&self, inputs: &Inputs) -> Self {
        match self {
            Self::OfState(table) => Self::Number(table.value(inputs)),
            Self::Binary(operator, operands) => {
                Self::simplified(*operator, operands[0].in_states(inputs), operands[1].in_states(inputs))
            }
            Self::Call(function, arguments) => {
                let mut arguments: Vec<Self> = arguments.iter().map(|argument| argument.in_states(inputs)).collect();
                if let (Function::If, Some(condition)) = (function, arguments[0].number()) {
                    return arguments.swap_remove(if is_true(condition) { 1 } else { 2 });
                }
                let is_constant = arguments.iter().all(|argument| argument.number().is_some());
                let call = Self::Call(*function, arguments);
                if is_constant { Self::Number(call.evaluate(inputs)) } else { call }
            }
            Self::Number(_) | Self::Parameter(_) | Self::Quantity(_) => self.clone(),
        }
    }

    pub fn sum(mut terms: Vec<Self>) -> Self {
        // A longer chain of additions would be too deep to recurse over.
        const MAX_IN_A_ROW: usize = 300;
        if terms.len() > MAX_IN_A_ROW {
            let later = terms.split_off(terms.len() / 2);
            terms = vec![Self::sum(terms), Self::sum(later)];
        }
        terms.into_iter().fold(Self::Number(0.0), |sum, term| Self::simplified(Operator::Add, sum, term))
    }

    pub fn negated(self) -> Self {
        Self::simplified(Operator::Subtract, Self::Number(0.0), self)
    }

    /// An operation, less the zeros and ones that nobody would write.
    fn simplified(operator: Operator, left: Self, right: Self) -> Self {
        use Operator::{Add, And, Divide, Multiply, Or, Power, Subtract};
        match (operator, left.number(), right.number()) {
            (_, Some(a), Some(b)) => Self::Number(operator.apply(a, b)),
            (Multiply | Divide | And, Some(0.0), _) | (Multiply | And, _, Some(0.0)) => Self::Number(0.0),
            (Power, _, Some(0.0)) | (Or, Some(1.0), _) | (Or, _, Some(1.0)) => Self::Number(1.0),
            (Add, Some(0.0), _) | (Multiply, Some(1.0), _) => right,
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => left,
            (Subtract, Some(0.0), _) | (Multiply, Some(-1.0), _) => Self::Call(Function::Negate, vec![right]),
            (Multiply, None, Some(_)) => Self::simplified(Multiply, right, left),
            (Multiply, Some(a), None) => match right {
                Self::Binary(Multiply, factors) if factors[0].number().is_some() => {
                    let [b, rest] = *factors;
                    Self::simplified(Multiply, Self::Number(a * b.number().unwrap_or(1.0)), rest)
                }
                _ => Self::binary(Multiply, left, right),
            },
            _ => Self::binary(operator, left, right),
        }
    }
}
