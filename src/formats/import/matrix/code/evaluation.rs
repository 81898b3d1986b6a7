//! Works out what an expression comes to, from the variables that earlier statements have set.

use std::collections::HashMap;

use super::calls::Call;
use super::syntax::{Expression, Form, Item, List, MINUSES};
use super::tokens::MAX_TOKENS;
use super::values::{Entry, MatrixValue, Value, calculates};
use crate::formats::import::answer::is_among;
use crate::formats::import::matrix::too_large;
use crate::formats::import::refusal::{Refusal, Span, clip};
use crate::formats::import::rows::Cell;
use crate::formula::names::quoted_if_awkward;
use crate::model::{Parameter, find_parameter};

/// Variables may be copied into one another, so the cells that come of a text need a limit of their own.
const MAX_CELLS: usize = 4 * MAX_TOKENS;
const MAX_NESTING: usize = 8;
const MAX_NAMED_NUMBERS: usize = 200;

pub struct Evaluation<'a> {
    pub text: &'a str,
    pub variables: HashMap<String, Value<'a>>,
    /// Each name that was given a plain number, with the first that it got. These may become parameters.
    pub named_numbers: Vec<Parameter>,
    /// Whether the present statement has used a variable that holds a matrix.
    pub has_used_matrix: bool,
    /// What the present statement does that was not followed.
    pub notes: Vec<String>,
    cells: usize,
}

impl<'a> Evaluation<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            variables: HashMap::new(),
            named_numbers: Vec::new(),
            has_used_matrix: false,
            notes: Vec::new(),
            cells: 0,
        }
    }

    pub fn unknown(&self, span: &Span) -> Value<'a> {
        Value::Scalar(Cell::within(self.text, span.clone()))
    }

    /// What a variable holds once it is assigned a value. Its first number keeps the variable's name.
    pub fn named(&mut self, name: &str, value: Value<'a>) -> Value<'a> {
        let (Value::Scalar(cell), Some(number)) = (&value, value.number()) else { return value };
        if self.has_named_number(name) || self.named_numbers.len() == MAX_NAMED_NUMBERS || name.is_empty() {
            return value;
        }
        self.named_numbers.push(Parameter::new(name, number));
        Value::formula(&quoted_if_awkward(name), Some(number), &cell.span)
    }

    fn has_named_number(&self, name: &str) -> bool {
        find_parameter(&self.named_numbers, name).is_ok()
    }

    /// Counts a value that is about to be copied or made.
    fn within_limit(&mut self, value: Value<'a>) -> Value<'a> {
        self.cells += value.size();
        if self.cells > MAX_CELLS { Value::refused(too_large()) } else { value }
    }

    pub fn is_over_limit(&self) -> bool {
        self.cells > MAX_CELLS
    }

    pub fn value(&mut self, Expression { span, form }: &Expression<'a>) -> Value<'a> {
        match form {
            Form::Number(cell) if cell.text.contains(|c: char| c.is_alphabetic() && !c.is_ascii()) => {
                self.glued_product(cell)
            }
            // R marks a whole number with an L.
            Form::Number(cell) => {
                Value::Scalar(Cell { text: cell.text.trim_end_matches('L').replace('−', "-").into(), ..cell.clone() })
            }
            Form::Quoted(cell) => Value::Text(cell.clone()),
            Form::Nothing => self.unknown(span),
            Form::Name(name) => self.look_up(name),
            Form::List(list) => self.list(list, false),
            Form::Member(base, name) => {
                let base = self.value(base);
                self.call(format!(".{}", name.text), vec![Entry { name: None, value: base }], span)
            }
            Form::Applied(function, list) => self.applied(function, list, span),
            Form::Unary(operator, operand) => {
                let operand = self.value(operand);
                let sign = if operator.text == "+" { 1.0 } else { -1.0 };
                let operator = if sign > 0.0 || MINUSES.contains(&&*operator.text) { "*" } else { "" };
                self.combine(operator, [Value::computed(sign, span), operand], span)
            }
            Form::Binary(operator, operands) => {
                let values = [self.value(&operands[0]), self.value(&operands[1])];
                let is_diagonal = self.is_diagonal_matrix(&operands[1]) && MINUSES.contains(&&*operator.text);
                match values {
                    [matrix @ Value::Matrix(_), _] if is_diagonal => matrix,
                    values => self.combine(&operator.text, values, span),
                }
            }
        }
    }

    /// Julia writes a product as `2λ`.
    fn glued_product(&mut self, cell: &Cell<'a>) -> Value<'a> {
        let (digits, name) = cell.text.split_at(cell.text.find(|c: char| !c.is_ascii()).unwrap_or(0));
        let [digits, name] = [digits, name].map(|text| Cell { text: text.to_owned().into(), span: cell.span.clone() });
        let name = self.look_up(&name);
        self.combine("*", [Value::Scalar(digits), name], &cell.span)
    }

    /// Whether it is like `diag(rowSums(q))`, which a matrix's rows need taken off to sum to zero.
    fn is_diagonal_matrix(&self, expression: &Expression) -> bool {
        let Form::Applied(function, _) = &expression.form else { return false };
        is_among(&self.text[function.span.clone()], "diag np.diag Diagonal diagm")
            && self.text[expression.span.clone()].to_lowercase().contains("sum")
    }

    fn look_up(&mut self, name: &Cell<'a>) -> Value<'a> {
        if !self.is_over_limit()
            && let Some(value) = self.variables.get(&*name.text).cloned()
        {
            self.has_used_matrix |= matches!(value, Value::Matrix(_));
            return self.within_limit(match value {
                Value::Formula(cell, value) => Value::Formula(Cell { span: name.span.clone(), ..cell }, value),
                value => value,
            });
        }
        match self.receiver(name) {
            Some((base, member)) => self.call(member, vec![Entry { name: None, value: base }], &name.span),
            None if name.text.ends_with(".nan") => Value::Scalar(Cell { text: "nan".into(), ..name.clone() }),
            // The name has lost its number, so it must not pass for the parameter.
            None if self.has_named_number(&name.text) => {
                Value::Scalar(Cell { text: format!("{}?", name.text).into(), ..name.clone() })
            }
            None => Value::Scalar(name.clone()),
        }
    }

    /// For a name such as `Q.T`, the variable's value and the rest, with its dot.
    fn receiver(&mut self, name: &Cell<'a>) -> Option<(Value<'a>, String)> {
        let dot = name.text.rfind('.').filter(|&dot| self.variables.contains_key(&name.text[..dot]))?;
        let base = Cell { text: name.text[..dot].to_owned().into(), ..name.clone() };
        Some((self.look_up(&base), name.text[dot..].to_owned()))
    }

    fn entries(&mut self, list: &List<'a>, are_rows: bool) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        for item in list.rows.iter().flatten() {
            let value = match &item.value.form {
                Form::List(inner) if are_rows => self.list(inner, true),
                _ => self.value(&item.value),
            };
            entries.push(Entry { name: item.name.clone(), value });
        }
        entries
    }

    /// Within another list, a line's end only wraps a row.
    fn list(&mut self, list: &List<'a>, is_nested: bool) -> Value<'a> {
        let mut entries = self.entries(list, true);
        if let Some(refused) = entries.iter().find(|entry| matches!(entry.value, Value::Refused(_))) {
            return refused.value.clone();
        }
        if entries.len() == 1
            && ((list.bracket == '(' && !list.has_commas) || matches!(entries[0].value, Value::Matrix(_)))
        {
            return entries.remove(0).value;
        }
        if entries.iter().any(|entry| nesting(&entry.value) > MAX_NESTING) {
            return Value::refused(too_large());
        }
        // Julia puts vectors side by side, as columns, where only spaces stand between them.
        let is_vector =
            |item: &Item| matches!(&item.value.form, Form::List(inner) if inner.has_commas && inner.bracket == '[');
        if let ([row], false, '[') = (&list.rows[..], list.has_commas, list.bracket)
            && row.len() > 1
            && row.iter().all(is_vector)
            && let Some(columns) = MatrixValue::of_rows(&entries)
        {
            return columns.swapped();
        }
        let flat = Value::List(entries);
        match flat.numbers() {
            Some(cells) if !is_nested && list.rows.len() > 1 && list.rows.len() < cells.len() => {
                let mut cells = cells.into_iter();
                MatrixValue::new(list.rows.iter().map(|row| cells.by_ref().take(row.len()).collect()).collect())
                    .into_value()
            }
            _ => flat,
        }
    }

    fn applied(&mut self, function: &Expression<'a>, list: &List<'a>, span: &Span) -> Value<'a> {
        let (receiver, name) = match &function.form {
            Form::Member(base, name) => (Some(self.value(base)), format!(".{}", name.text)),
            // A part of a variable is not followed. R finds its functions, such as `t` and `c`, past any variable.
            Form::Name(name) if self.variables.contains_key(&*name.text) && list.bracket != '(' => {
                self.look_up(name);
                return self.unknown(span);
            }
            // Julia writes the type of the entries before a matrix.
            Form::Name(name) if is_among(&name.text, "Float64 Float32 Int Rational") && list.bracket == '[' => {
                return self.list(list, false);
            }
            Form::Name(name) => {
                self.receiver(name).map_or((None, name.text.to_string()), |(base, member)| (Some(base), member))
            }
            _ => {
                let base = self.value(function);
                return self.combine("", [base, self.unknown(span)], span);
            }
        };
        let mut arguments = Vec::from_iter(receiver.map(|value| Entry { name: None, value }));
        arguments.append(&mut self.entries(list, false));
        if is_among(&name, "rbind cbind data.frame") {
            // R names a row after the variable that it came from.
            for (argument, item) in arguments.iter_mut().zip(list.rows.iter().flatten()) {
                if let (None, Form::Name(own), Value::List(_)) = (&argument.name, &item.value.form, &argument.value) {
                    argument.name = Some(own.clone());
                }
            }
        }
        self.call(name, arguments, span)
    }

    fn call(&mut self, name: String, arguments: Vec<Entry<'a>>, span: &Span) -> Value<'a> {
        if let Some(refused) = arguments.iter().find(|entry| matches!(entry.value, Value::Refused(_))) {
            return if self.has_used_matrix { self.unknown(span) } else { refused.value.clone() };
        }
        if self.is_over_limit() || arguments.iter().any(|entry| nesting(&entry.value) > MAX_NESTING) {
            return Value::refused(too_large());
        }
        if let [Entry { name: None, value }] = &arguments[..]
            && let Some(result) = elementary_function(&name, value, span)
        {
            return result;
        }
        let mut call = Call { name, arguments: arguments.clone(), span: span.clone() };
        if let Some(value) = call.evaluate() {
            if let (Value::Matrix(_), Some(left)) = (&value, call.arguments.first()) {
                let which = left.name.as_ref().map_or("an argument".into(), |name| format!("\"{}\"", clip(&name.text)));
                self.notes.push(format!("{which} of {} was not understood, and was left out", clip(&call.name)));
            }
            return self.within_limit(value);
        }
        // A matrix that is written out among the arguments is still the one that is meant.
        let mut values = arguments.into_iter().map(|entry| (entry.name.is_some(), entry.value.settled()));
        match values.find(|(_, value)| matches!(value, Value::Matrix(_))).filter(|_| !self.has_used_matrix) {
            Some((true, matrix)) => {
                self.notes
                    .push(format!("the matrix was taken from the call of {}, which was not run", clip(&call.name)));
                matrix
            }
            Some(_) => Value::refused(calculates(span)),
            None => self.unknown(span),
        }
    }

    pub fn combine(&mut self, operator: &str, operands: [Value<'a>; 2], span: &Span) -> Value<'a> {
        let [left, right] = operands.map(Value::settled);
        let is_product = is_among(operator, "* .* × ·");
        let is_quotient = is_among(operator, "/ ./ //");
        if left.is_symbolic() || right.is_symbolic() {
            let sign = match operator {
                "+" => "+",
                "^" | "**" => "^",
                _ if MINUSES.contains(&operator) => "-",
                _ if is_product => "*",
                _ if is_quotient => "/",
                _ => "",
            };
            if let Some(value) = self.combine_symbols(sign, [&left, &right], span) {
                return value;
            }
        }
        match (left.number(), right.number(), left, right) {
            (_, _, refused @ Value::Refused(_), _) | (_, _, _, refused @ Value::Refused(_)) => refused,
            (Some(a), Some(b), ..) => match operator {
                "+" => Value::computed(a + b, span),
                "^" | "**" => Value::computed(a.powf(b), span),
                ":" => self.range(a, b, span),
                _ if MINUSES.contains(&operator) => Value::computed(a - b, span),
                _ if is_product => Value::computed(a * b, span),
                _ if is_quotient => Value::computed(a / b, span),
                _ => self.unknown(span),
            },
            (Some(factor), _, _, value) | (_, Some(factor), value, _) if is_product => self.scaled(value, factor, span),
            (_, Some(divisor), value, _) if is_quotient => self.scaled(value, 1.0 / divisor, span),
            (_, _, Value::Matrix(_), _) | (_, _, _, Value::Matrix(_)) => Value::refused(calculates(span)),
            _ => self.unknown(span),
        }
    }

    /// Arithmetic in which a name takes part, and stays a name. `sign` is the operator as a formula writes it.
    fn combine_symbols(&mut self, sign: &str, [left, right]: [&Value<'a>; 2], span: &Span) -> Option<Value<'a>> {
        let (factor, scaled) = match (left.operand(), right.operand(), sign) {
            (_, _, "") => return None,
            (Some(a), Some(b), _) => {
                let numbers = left.number().zip(right.number());
                let value = numbers.and_then(|(a, b)| {
                    self.combine(sign, [a, b].map(|each| Value::computed(each, span)), span).number()
                });
                return Some(Value::formula(&format!("{a} {sign} {b}"), value, span));
            }
            (Some(_), None, "*") => (left.clone(), right),
            (None, Some(_), "*") => (right.clone(), left),
            (None, Some(_), "/") => (self.combine(sign, [Value::computed(1.0, span), right.clone()], span), left),
            _ => return None,
        };
        match scaled {
            // A name without a value may be another matrix.
            Value::Matrix(found) if factor.number().is_some() || !factor.operand()?.contains(char::is_uppercase) => {
                Some(found.clone().scaled_by_formula(&factor.operand()?))
            }
            Value::List(entries) if entries.iter().all(|entry| entry.value.operand().is_some()) => {
                let mut entries = entries.clone();
                for Entry { value, .. } in &mut entries {
                    let own = value.cell()?.span.clone();
                    *value = self.combine("*", [value.clone(), factor.clone()], &own);
                }
                Some(self.within_limit(Value::List(entries)))
            }
            _ => None,
        }
    }

    fn range(&mut self, first: f64, last: f64, span: &Span) -> Value<'a> {
        let count = (last - first + 1.0).clamp(0.0, super::MAX_ROWS as f64) as usize;
        let entry = |step: usize| Entry { name: None, value: Value::computed(first + step as f64, span) };
        self.within_limit(Value::List((0..count).map(entry).collect()))
    }

    fn scaled(&mut self, value: Value<'a>, factor: f64, span: &Span) -> Value<'a> {
        match value {
            Value::Matrix(_) if !factor.is_finite() => Value::refused(Refusal::at(span, "this factor is not finite")),
            Value::Matrix(found) => found.scaled(factor),
            Value::List(mut entries) if entries.iter().all(|entry| entry.value.operand().is_some()) => {
                for Entry { value, .. } in &mut entries {
                    let own = value.cell().map_or(span, |cell| &cell.span).clone();
                    *value = self.combine("*", [Value::computed(factor, &own), value.clone()], &own);
                }
                Value::List(entries)
            }
            _ => self.unknown(span),
        }
    }
}

/// The value of `exp`, `log` or `sqrt`, under any package's name.
fn elementary_function<'a>(name: &str, argument: &Value<'a>, span: &Span) -> Option<Value<'a>> {
    let (name, apply): (_, fn(f64) -> f64) = match name.rsplit('.').next()? {
        "exp" => ("exp", f64::exp),
        "log" => ("ln", f64::ln),
        "sqrt" => ("sqrt", f64::sqrt),
        _ => return None,
    };
    Some(Value::formula(&format!("{name}{}", argument.operand()?), argument.number().map(apply), span))
}

/// How many lists lie within one another.
fn nesting(value: &Value) -> usize {
    let Value::List(entries) = value else { return 0 };
    1 + entries.iter().map(|entry| nesting(&entry.value)).max().unwrap_or(0)
}
