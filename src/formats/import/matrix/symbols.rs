//! A matrix with named rates: finding one among rows of text, and turning its names into parameters.

use super::grid::Grid;
use crate::formats::import::numbers::is_number;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::{Cell, Row};
use crate::formats::import::{Answer, Reader};
use crate::formats::number;
use crate::formula::names::{canonical, quoted_if_awkward};
use crate::formula::{Cause, Expression, Formula, FormulaError, Inputs, Meaning, Scope};
use crate::model::{self, Parameter, find_parameter, limits, parameter_values};

/// Starts the text of a cell that code has worked out as a formula.
pub const FORMULA_MARK: char = '=';

/// The formula in a cell that holds no number. A name need not have a value.
pub fn formula_in(cell: &Cell) -> Option<Formula> {
    let is_numeric = cell.is_missing() || is_number(cell) || cell.text.trim().parse::<f64>().is_ok();
    let text = cell.text.trim().trim_start_matches(FORMULA_MARK);
    // Outside code, "0.1 (0.05)" is an estimate and its error, and "1-2" a range. Only a name makes them arithmetic.
    let formula = Formula::parse(text).ok().filter(|_| !is_numeric)?;
    (cell.text.starts_with(FORMULA_MARK) || !names_in(&formula).ok()?.is_empty()).then_some(formula)
}

/// The square of rates in these rows, if some are formulas. Words could be anything, so it must look just like one.
pub fn arrange<'a>(rows: &[Row<'a>], separator: u8) -> Option<Grid<'a>> {
    let size = rows.len();
    if !(2..=super::MAX_ROWS).contains(&size) || rows.iter().any(|row| row.cells.len() > size) {
        return None;
    }
    let square = |first: usize| -> Vec<Vec<Cell<'a>>> {
        rows[first..].iter().map(|row| (first..size).map(|column| row.cell(column)).collect()).collect()
    };
    let is_symbolic = |square: &[Vec<Cell>]| {
        let is_rate = |cell: &Cell| cell.is_missing() || is_number(cell) || formula_in(cell).is_some();
        let is_diagonal = |cell: &Cell| cell.is_missing() || cell.text == "0" || cell.text.starts_with(['-', '−']);
        square.iter().enumerate().all(|(state, row)| is_diagonal(&row[state]))
            && square.iter().flatten().any(|cell| formula_in(cell).is_some())
            && square.iter().flatten().all(is_rate)
    };
    let corner = rows[0].cell(0);
    let header: Vec<Cell> = (1..size).map(|column| rows[0].cell(column)).collect();
    let labels: Vec<Cell> = rows[1..].iter().map(|row| row.cell(0)).collect();
    let is_rate_in_corner = !corner.is_missing() && (corner.text == "0" || corner.text.starts_with(['-', '−']));
    let column_of = |label: &Cell| header.iter().position(|name| name.text == label.text);
    let has_names = size > 2 && !is_rate_in_corner && labels.iter().all(|label| column_of(label).is_some());
    if has_names {
        let rates = square(1);
        let reorder =
            |row: &Vec<Cell<'a>>| labels.iter().filter_map(|label| Some(row[column_of(label)?].clone())).collect();
        let in_order: Vec<Vec<Cell>> = rates.iter().map(reorder).collect();
        return is_symbolic(&in_order).then(|| Grid { rows: rates, labels, header, separator, ..Grid::default() });
    }
    // A blank corner above words is a table's, whose names along the two sides differ.
    let is_blank_diagonal = (0..size).all(|state| rows[state].cell(state).is_missing());
    let has_rates_on_top = size == 2 || header.iter().any(is_number) || is_symbolic(&square(1));
    let grid = Grid { rows: square(0), separator, ..Grid::default() };
    (is_symbolic(&grid.rows) && (is_rate_in_corner || (is_blank_diagonal && has_rates_on_top))).then_some(grid)
}

/// The values that equations such as `λ = 3` give. `plain` takes any markup out of a side of one.
///
/// A name that is given two values gets none.
pub fn values_in(text: &str, plain: &dyn Fn(&str) -> String) -> Vec<Parameter> {
    const MAX_SIDE: usize = 200;
    const ENDS: [&str; 14] =
        ["$", "\n", "\r", ", ", ",\\", ";", "\t", "&", "\\q", "\\\\", "\\]", "\\)", "\\text", "\\end"];
    let sides: Vec<&str> = text.splitn(limits::NAMES, '=').collect();
    let mut values: Vec<Parameter> = Vec::new();
    let mut contested = Vec::new();
    let mut later_value = None;
    for pair in sides.windows(2).rev() {
        let right = &pair[1][..ENDS.iter().filter_map(|end| pair[1].find(end)).min().unwrap_or(pair[1].len())];
        let start = pair[0]
            .trim_end_matches([' ', '&'])
            .rfind([' ', '$', '\n', '\r', '\t', ',', ';', '(', '['])
            .map_or(0, |at| at + 1);
        let name = plain(pair[0][start..].trim_end_matches([' ', '&']));
        let is_name = |text: &str| text.len() < MAX_SIDE && !text.is_empty() && quoted_if_awkward(text) == text;
        // In `λ = μ = 1`, the first name takes the value of the second.
        let is_chained = right.len() == pair[1].len() && is_name(&plain(right));
        later_value = if is_chained {
            later_value
        } else {
            (right.len() < MAX_SIDE).then(|| leading_value(&plain(right))).flatten()
        };
        let is_whole_side = !pair[0][..start].trim_end().ends_with(['+', '-', '*', '/', '·']);
        let Some(value) = later_value.filter(|_| is_name(&name) && is_whole_side) else { continue };
        match find_parameter(&values, &name) {
            Ok(index) if values[index].value != value => contested.push(canonical(&name)),
            Ok(_) => {}
            Err(_) => values.push(Parameter::new(&canonical(&name), value)),
        }
    }
    values.retain(|parameter| !contested.contains(&parameter.name));
    values
}

/// The number that a text starts with, if only words such as a unit follow it.
fn leading_value(text: &str) -> Option<f64> {
    const SCALES: [&str; 6] = ["hundred", "thousand", "million", "cent", "percent", "times"];
    let words: Vec<&str> = text.trim_end_matches(['.', ',', ':', ')']).split_whitespace().collect();
    let (number, rest) = words.split_first()?;
    let is_word = |word: &str| {
        word.len() > 1 && word.trim_end_matches(['.', ',', ':']).bytes().all(|sign| sign.is_ascii_alphabetic())
    };
    // After "and" comes the next equation.
    let mut own = rest.iter().take_while(|word| !matches!(**word, "and" | "with"));
    let is_plain = own.all(|word| is_word(word) && !SCALES.contains(word) && canonical(word) == *word);
    number::parse(number.trim_end_matches(['.', ','])).ok().filter(|_| is_plain)
}

/// A scope of parameters alone.
struct Parameters<'a>(&'a [Parameter]);

impl Scope for Parameters<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        find_parameter(self.0, name).ok().map(Meaning::Parameter)
    }

    fn names(&self) -> Vec<&str> {
        Vec::new()
    }
}

/// The names that a formula uses, apart from the language's own.
pub fn names_in(formula: &Formula) -> Result<Vec<String>, FormulaError> {
    let mut found = Vec::new();
    loop {
        match formula.check(&Parameters(&found)) {
            Ok(_) => return Ok(found.into_iter().map(|parameter| parameter.name).collect()),
            Err(FormulaError { cause: Cause::UnknownName { name, .. }, .. }) => {
                found.push(Parameter::new(&canonical(&name), 0.0))
            }
            Err(error) => return Err(error),
        }
    }
}

/// The parameters of one matrix, as its formulas come to name them.
pub struct Symbols {
    /// The values that the user, the text or the present scenario gives, in that order.
    known: Vec<Parameter>,
    pub used: Vec<Parameter>,
    /// The names without a value, and the first cell that has one: what to say of it, and where it is.
    missing: Vec<String>,
    first_missing: Option<(String, Span)>,
}

impl Symbols {
    pub fn new(reader: &Reader, grid: &Grid) -> Self {
        let told = reader
            .answers
            .iter()
            .rev()
            .filter_map(|answer| if let Answer::Values(values) = answer { Some(values) } else { None });
        let mut known: Vec<Parameter> = told.flatten().map(|(name, value)| Parameter::new(name, *value)).collect();
        known.extend_from_slice(&grid.values);
        known.extend_from_slice(reader.present.map_or(&[], |present| present.parameters()));
        Self { known, used: Vec::new(), missing: Vec::new(), first_missing: None }
    }

    pub fn has_value(&self, name: &str) -> bool {
        find_parameter(&self.known, name).is_ok()
    }

    /// A formula's value, with the formula in its simplest form. `complaint` starts the refusal if a name has no value.
    pub fn cell(&mut self, formula: &Formula, span: &Span, complaint: &str) -> Result<model::Cell, FormulaError> {
        // A name such as `e` is a parameter only where it has been given a value.
        let constants = ["e", "inf"].into_iter().filter(|name| self.has_value(name)).map(String::from);
        for name in names_in(formula)?.into_iter().chain(Vec::from_iter(constants)) {
            if find_parameter(&self.used, &name).is_ok() {
                continue;
            }
            let value = find_parameter(&self.known, &name).ok().map(|index| self.known[index].value);
            if value.is_none() {
                self.missing.push(name.clone());
                self.first_missing.get_or_insert_with(|| (complaint.into(), span.clone()));
            }
            self.used.push(Parameter::new(&name, value.unwrap_or(1.0)));
        }
        let expression: Expression = formula.check(&Parameters(&self.used))?.expression;
        let value = expression.evaluate_unsigned(&Inputs::of(&parameter_values(&self.used)));
        let spellings: Vec<String> = self.used.iter().map(|parameter| quoted_if_awkward(&parameter.name)).collect();
        Ok(model::Cell { value, ..model::Cell::of(&expression.in_states(&Inputs::of(&[])), &spellings)? })
    }

    /// The value of a formula on the diagonal, unless it has names of its own, such as `q_1` for a row's sum.
    pub fn diagonal(&self, formula: &Formula) -> Option<f64> {
        let all = [&self.used[..], &self.known].concat();
        Some(formula.check(&Parameters(&all)).ok()?.expression.evaluate(&Inputs::of(&parameter_values(&all))))
    }

    /// Asks for the values that are missing.
    pub fn check_complete(&self) -> Result<(), Refusal> {
        let Some((complaint, span)) = &self.first_missing else { return Ok(()) };
        let names = self.missing.join(", ");
        let request = match self.missing.len() {
            1 => format!("if {names} is a parameter, give its value"),
            _ => format!("if {names} are parameters, give their values"),
        };
        let values = self.missing.iter().map(|name| (name.clone(), 1.0)).collect();
        Err(Refusal::at(span, format!("{complaint}; {request}")).offering(Answer::Values(values)))
    }
}
