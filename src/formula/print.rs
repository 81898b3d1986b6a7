//! An expression in the parameters as text: in this language, or in one that models are exported to.

use super::Expression;
use super::syntax::{FUNCTIONS, Function, Operator, Precedence};
use crate::wording::rounded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Formula,
    Latex,
    /// Needs the module `math`.
    Python,
    Prism,
}

pub struct Printer<'a> {
    pub dialect: Dialect,
    /// Each parameter's name, as the dialect writes it.
    pub parameters: &'a [String],
    /// Writes a finite number that is not negative.
    pub number: &'a dyn Fn(f64) -> String,
}

impl Expression {
    /// As a formula, with these names for the parameters. Its numbers lose the last digit, which rounding has spoilt.
    pub fn written(&self, parameters: &[String]) -> String {
        Printer { dialect: Dialect::Formula, parameters, number: &|value| rounded(value, 15) }.print(self)
    }
}

/// Some text, and how tightly it holds together.
type Printed = (String, Precedence);

impl Printer<'_> {
    /// The expression must name no state and no quantity, which [`Expression::in_states`] sees to.
    pub fn print(&self, expression: &Expression) -> String {
        self.printed(expression).0
    }

    /// Like [`Self::print`], with a sum or a condition in parentheses.
    pub fn term(&self, expression: &Expression) -> String {
        self.at_least(Precedence::Product, expression)
    }

    /// The text, in parentheses if it is looser than this.
    fn at_least(&self, precedence: Precedence, expression: &Expression) -> String {
        let (text, own) = self.printed(expression);
        if own >= precedence { text } else { format!("({text})") }
    }

    fn printed(&self, expression: &Expression) -> Printed {
        match expression {
            Expression::Number(value) => self.signed_number(*value),
            Expression::Parameter(index) => (self.parameters[*index].clone(), Precedence::Atom),
            Expression::Binary(operator, operands) if operator.precedence() <= Precedence::Comparison => {
                self.condition(*operator, &operands[0], &operands[1])
            }
            Expression::Binary(operator, operands) => self.arithmetic(*operator, &operands[0], &operands[1]),
            Expression::Call(function, arguments) => self.call(*function, arguments),
            Expression::OfState(_) | Expression::Quantity(_) => ("?".into(), Precedence::Atom),
        }
    }

    fn signed_number(&self, value: f64) -> Printed {
        let size = match self.dialect {
            _ if value.is_finite() => (self.number)(value.abs()),
            Dialect::Python => if value.is_nan() { "math.nan" } else { "math.inf" }.into(),
            _ if value.is_nan() => "(0/0)".into(),
            Dialect::Formula => "inf".into(),
            Dialect::Latex => r"\infty".into(),
            Dialect::Prism => "(1/0)".into(),
        };
        let precedence = if size.contains(r"\cdot") { Precedence::Product } else { Precedence::Atom };
        if value < 0.0 { (format!("-{size}"), Precedence::Product) } else { (size, precedence) }
    }

    fn arithmetic(&self, operator: Operator, left: &Expression, right: &Expression) -> Printed {
        let precedence = operator.precedence();
        let a = || self.at_least(if operator == Operator::Power { Precedence::Atom } else { precedence }, left);
        let b = || self.at_least(operator.precedence_on_the_right(), right);
        match (operator, self.dialect) {
            (Operator::Divide, Dialect::Latex) => {
                (format!(r"\frac{{{}}}{{{}}}", self.print(left), self.print(right)), Precedence::Power)
            }
            (Operator::Power, Dialect::Latex) => (format!("{{{}}}^{{{}}}", a(), self.print(right)), precedence),
            (Operator::Power, Dialect::Prism) => {
                (self.applied("pow", &[self.print(left), self.print(right)]), Precedence::Atom)
            }
            (Operator::Power, Dialect::Python) => (format!("{}**{}", a(), b()), precedence),
            (Operator::Power | Operator::Divide, _) => (format!("{}{}{}", a(), operator.sign(), b()), precedence),
            (Operator::Multiply, Dialect::Formula | Dialect::Latex) => (self.product(left, &a(), &b()), precedence),
            _ => (format!("{} {} {}", a(), operator.sign(), b()), precedence),
        }
    }

    /// Leaves out the sign where a reader and the parser can both do without it, as in `2λ` and `λ μ`.
    fn product(&self, left: &Expression, a: &str, b: &str) -> String {
        let first = b.trim_start_matches('{').chars().next().unwrap_or('-');
        let needs_sign = first.is_ascii_digit() || first == '-';
        let sign = match self.dialect {
            Dialect::Latex if needs_sign || b.starts_with(r"\frac") => r" \cdot ",
            Dialect::Latex => r"\,",
            _ if needs_sign || a.contains('/') || (first == '(' && left.number().is_none()) => " * ",
            _ if left.number().is_some() && !first.is_ascii() => "",
            _ => " ",
        };
        format!("{a}{sign}{b}")
    }

    /// In other languages a condition is no number, so it is turned into one.
    fn condition(&self, operator: Operator, left: &Expression, right: &Expression) -> Printed {
        let is_logic = operator.precedence() < Precedence::Comparison;
        let operand = |operand: &Expression| match self.dialect {
            Dialect::Python | Dialect::Prism if is_logic => self.truth(operand),
            _ => self.at_least(operator.precedence_on_the_right(), operand),
        };
        let sign = match (self.dialect, operator) {
            (Dialect::Python, Operator::Equal) => "==",
            (Dialect::Prism, Operator::And) => "&",
            (Dialect::Prism, Operator::Or) => "|",
            (Dialect::Latex, Operator::And) => r"\land",
            (Dialect::Latex, Operator::Or) => r"\lor",
            (Dialect::Latex, Operator::Unequal) => r"\ne",
            (Dialect::Latex, Operator::AtMost) => r"\le",
            (Dialect::Latex, Operator::AtLeast) => r"\ge",
            _ => operator.sign(),
        };
        self.indicator(format!("{} {sign} {}", operand(left), operand(right)), operator.precedence())
    }

    fn truth(&self, expression: &Expression) -> String {
        format!("({} != 0)", self.at_least(Precedence::Sum, expression))
    }

    fn indicator(&self, condition: String, precedence: Precedence) -> Printed {
        match self.dialect {
            Dialect::Formula => (condition, precedence),
            Dialect::Latex => (format!("[{condition}]"), Precedence::Atom),
            Dialect::Python => (format!("float({condition})"), Precedence::Atom),
            Dialect::Prism => (format!("({condition} ? 1.0 : 0.0)"), Precedence::Atom),
        }
    }

    fn applied(&self, name: &str, arguments: &[String]) -> String {
        format!("{name}({})", arguments.join(", "))
    }

    fn call(&self, function: Function, arguments: &[Expression]) -> Printed {
        let first = &arguments[0];
        match (function, self.dialect) {
            (Function::Negate, _) => (format!("-{}", self.at_least(Precedence::Product, first)), Precedence::Product),
            (Function::Not, _) => self.condition(Operator::Equal, first, &Expression::Number(0.0)),
            (Function::If, Dialect::Python | Dialect::Prism) => {
                let condition = self.truth(first);
                let [then, otherwise] = [1, 2].map(|branch| self.print(&arguments[branch]));
                let choice = match self.dialect {
                    Dialect::Python => format!("({then} if {condition} else {otherwise})"),
                    _ => format!("({condition} ? {then} : {otherwise})"),
                };
                (choice, Precedence::Atom)
            }
            _ => {
                let arguments: Vec<String> = arguments.iter().map(|argument| self.print(argument)).collect();
                (self.named_call(function, &arguments), Precedence::Atom)
            }
        }
    }

    fn named_call(&self, function: Function, arguments: &[String]) -> String {
        let name = FUNCTIONS.iter().find(|(_, other, _)| *other == function).map_or("", |(name, ..)| name);
        let first = &arguments[0];
        let e = std::f64::consts::E;
        match (function, self.dialect) {
            (Function::Sqrt, Dialect::Latex) => format!(r"\sqrt{{{first}}}"),
            (Function::Abs, Dialect::Latex) => format!("|{first}|"),
            (Function::If, Dialect::Latex) => self.applied(r"\mathrm{if}", arguments),
            (_, Dialect::Latex) => self.applied(&format!(r"\{name}"), arguments),
            (Function::Ln, Dialect::Python) => self.applied("math.log", arguments),
            (Function::Exp | Function::Sqrt, Dialect::Python) => self.applied(&format!("math.{name}"), arguments),
            (Function::Exp, Dialect::Prism) => format!("pow({e}, {first})"),
            (Function::Ln, Dialect::Prism) => format!("log({first}, {e})"),
            (Function::Sqrt, Dialect::Prism) => format!("pow({first}, 0.5)"),
            // The square keeps the text from doubling with each level of nesting.
            (Function::Abs, Dialect::Prism) => format!("pow(pow({first}, 2), 0.5)"),
            _ => self.applied(name, arguments),
        }
    }
}
