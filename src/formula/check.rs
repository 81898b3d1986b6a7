//! Gives each name in a formula its meaning.

use super::expression::{Expression, OfState, Quantity};
use super::syntax::{FUNCTIONS, Function, Kind, Node, Operator, Precedence};
use super::{Cause, Formula, FormulaError, Span, names};
use crate::wording::{decimal, suggestion};

const CONSTANTS: [(&str, f64); 4] = [("e", std::f64::consts::E), ("inf", f64::INFINITY), ("true", 1.0), ("false", 0.0)];

/// The names that a formula may use. They win over the language's constants.
pub trait Scope {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>>;

    /// The names to suggest in place of an unknown one.
    fn names(&self) -> Vec<&str>;

    /// Whether `a < b < c` compares the truth of `a < b` with `c`, as released lessons may rely on. Elsewhere it is
    /// refused, since hardly anyone means that.
    fn chains_comparisons(&self) -> bool {
        false
    }
}

pub enum Meaning<'a> {
    Parameter(usize),
    Variable(usize, &'a [String]),
    /// A [`Quantity`] without arguments.
    Quantity,
}

pub struct Checked {
    pub expression: Expression,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
}

/// A place where a formula names something.
pub struct Mention {
    pub span: Span,
    pub named: Named,
    pub is_primed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Named {
    Parameter(usize),
    Variable(usize),
    State { variable: usize, state: usize },
}

pub fn check(formula: &Formula, scope: &dyn Scope) -> Result<Checked, FormulaError> {
    let mut checker = Checker { text: formula.text(), scope, mentions: Vec::new() };
    let expression = checker.check(&formula.0.root)?;
    Ok(Checked { expression, mentions: checker.mentions })
}

struct Checker<'a> {
    text: &'a str,
    scope: &'a dyn Scope,
    mentions: Vec<Mention>,
}

/// A node that names a variable.
struct VariableNode<'a> {
    node: &'a Node,
    index: usize,
    name: &'a str,
    states: &'a [String],
    is_primed: bool,
}

impl VariableNode<'_> {
    /// The number of each state, if all of them are named by numbers.
    fn numbers(&self) -> Option<Vec<f64>> {
        self.states.iter().map(|state| decimal::parse(state.trim()).filter(|value| value.is_finite())).collect()
    }

    fn position(&self, state: &str) -> Option<usize> {
        self.states.iter().position(|other| other == state)
    }
}

impl<'a> Checker<'a> {
    fn check(&mut self, node: &'a Node) -> Result<Expression, FormulaError> {
        Ok(match &node.kind {
            Kind::Number(value) => Expression::Number(*value),
            Kind::Name { name, is_primed } => self.name(node, name, *is_primed)?,
            Kind::Parenthesized(inner) => self.check(inner)?,
            Kind::Quantity { name, arguments } => quantity(node, name, arguments),
            Kind::UnknownCall => return Err(self.unknown_function(node)),
            Kind::Call(function, arguments) => {
                let mut checked = Vec::new();
                for argument in arguments {
                    checked.push(self.check(argument)?);
                }
                Expression::Call(*function, checked)
            }
            Kind::Binary(operator, operands) => {
                let [left, right] = &**operands;
                if operator.precedence() == Precedence::Comparison
                    && let Some(comparison) = self.comparison(*operator, left, right)?
                {
                    return Ok(comparison);
                }
                Expression::binary(*operator, self.check(left)?, self.check(right)?)
            }
        })
    }

    fn mention(&mut self, node: &Node, named: Named, is_primed: bool) {
        let place = self.mentions.partition_point(|earlier| earlier.span.start < node.span.start);
        self.mentions.insert(place, Mention { span: node.span.clone(), named, is_primed });
    }

    fn name(&mut self, node: &'a Node, name: &str, is_primed: bool) -> Result<Expression, FormulaError> {
        let fault = |cause: Cause| cause.at(node.span.clone());
        if let Some(variable) = self.variable(node) {
            let not_numeric = || {
                let state = names::quoted_if_awkward(&variable.states[0]);
                fault(Cause::NotNumeric { variable: names::quoted_if_awkward(name), state })
            };
            return Ok(self.of_state(&variable, variable.numbers().ok_or_else(not_numeric)?));
        }
        let constant = CONSTANTS.iter().find(|(constant, _)| *constant == name);
        match (self.scope.meaning(name), constant) {
            (None, None) if is_primed => Err(self.unknown_variable(node, name)),
            _ if is_primed => Err(fault(Cause::StrayPrime)),
            (Some(Meaning::Parameter(index)), _) => {
                self.mention(node, Named::Parameter(index), false);
                Ok(Expression::Parameter(index))
            }
            (Some(_), _) => Ok(quantity(node, name, &[])),
            (None, Some((_, value))) => Ok(Expression::Number(*value)),
            (None, None) => {
                // A letter before a parenthesis is a factor, but a word there was meant as a function.
                let is_word = name.len() > 2 && names::canonical(name).bytes().all(|sign| sign.is_ascii_alphabetic());
                if is_word && self.text[node.span.end..].starts_with('(') {
                    return Err(self.unknown_function(node));
                }
                Err(fault(Cause::UnknownName { name: name.into(), hint: suggestion(name, self.scope.names()) }))
            }
        }
    }

    fn unknown_function(&self, node: &Node) -> FormulaError {
        let name = &self.text[node.span.clone()];
        let mut functions = self.scope.names();
        functions.retain(|name| matches!(self.scope.meaning(name), Some(Meaning::Quantity)));
        functions.extend(FUNCTIONS.map(|(name, ..)| name));
        let hint = suggestion(if name == "log" { "ln" } else { name }, functions);
        Cause::UnknownFunction { name: name.into(), hint }.at(node.span.clone())
    }

    fn unknown_variable(&self, node: &Node, name: &str) -> FormulaError {
        let mut variables = self.scope.names();
        variables.retain(|name| matches!(self.scope.meaning(name), Some(Meaning::Variable(..))));
        Cause::UnknownVariable { name: name.into(), hint: suggestion(name, variables) }.at(node.span.clone())
    }

    fn variable(&self, node: &'a Node) -> Option<VariableNode<'a>> {
        let Kind::Name { name, is_primed } = &node.kind else { return None };
        let Meaning::Variable(index, states) = self.scope.meaning(name)? else { return None };
        Some(VariableNode { node, index, name, states, is_primed: *is_primed })
    }

    fn of_state(&mut self, variable: &VariableNode, values: Vec<f64>) -> Expression {
        self.mention(variable.node, Named::Variable(variable.index), variable.is_primed);
        Expression::OfState(OfState { variable: variable.index, is_entered: variable.is_primed, values })
    }

    /// The expression for a comparison of states, or `None` for one of numbers.
    fn comparison(
        &mut self,
        operator: Operator,
        left: &'a Node,
        right: &'a Node,
    ) -> Result<Option<Expression>, FormulaError> {
        if matches!(left.kind, Kind::Binary(inner, _) if inner.precedence() == Precedence::Comparison)
            && !self.scope.chains_comparisons()
        {
            return Err(Cause::ChainedComparison.at(left.span.start..right.span.end));
        }
        if !matches!(operator, Operator::Equal | Operator::Unequal) {
            return Ok(None);
        }
        let equality = match (self.variable(left), self.variable(right), &left.kind, &right.kind) {
            (Some(variable), ..) => self.equality(&variable, right)?,
            (None, Some(variable), ..) => self.equality(&variable, left)?,
            (None, None, Kind::Name { name, .. }, Kind::Name { name: other, .. })
                if self.scope.meaning(name).is_none() && self.scope.meaning(other).is_none() =>
            {
                let is_constant = CONSTANTS.iter().any(|(constant, _)| constant == name);
                return if is_constant { Ok(None) } else { Err(self.unknown_variable(left, name)) };
            }
            _ => None,
        };
        let negated = |equality| Expression::Call(Function::Not, vec![equality]);
        Ok(if operator == Operator::Equal { equality } else { equality.map(negated) })
    }

    /// Whether a variable is in the state that `other` names, or in the same state as the variable that it names.
    fn equality(&mut self, variable: &VariableNode<'a>, other: &'a Node) -> Result<Option<Expression>, FormulaError> {
        let name = match &other.kind {
            Kind::Name { name, .. } => name,
            _ => &self.text[other.span.clone()],
        };
        let all = 0..variable.states.len();
        if let Some(state) = variable.position(name)
            && !matches!(other.kind, Kind::Name { is_primed: true, .. })
        {
            self.mention(other, Named::State { variable: variable.index, state }, false);
            return Ok(Some(self.of_state(variable, all.map(|each| f64::from(each == state)).collect())));
        }
        match self.variable(other) {
            Some(second) if variable.numbers().is_none() || second.numbers().is_none() => {
                let place = |state: &String| variable.position(state).map_or(-1.0, |place| place as f64);
                let first = self.of_state(variable, all.map(|each| each as f64).collect());
                let second = self.of_state(&second, second.states.iter().map(place).collect());
                Ok(Some(Expression::binary(Operator::Equal, first, second)))
            }
            None if variable.numbers().is_none() => {
                let hint = suggestion(name, variable.states.iter().map(String::as_str));
                let cause = Cause::UnknownState { variable: variable.name.into(), name: name.into(), hint };
                Err(cause.at(other.span.clone()))
            }
            _ => Ok(None),
        }
    }
}

fn quantity(node: &Node, name: &str, arguments: &[Span]) -> Expression {
    Expression::Quantity(Box::new(Quantity { span: node.span.clone(), name: name.into(), arguments: arguments.into() }))
}
