//! Assignments to a part of a matrix: to its names, its diagonal or one entry.

use super::calls::{with_dimnames, with_names};
use super::evaluation::Evaluation;
use super::syntax::{Expression, Form, List, MINUSES};
use super::values::{MatrixValue, Value, calculates};
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::Cell;

pub enum Part<'e, 'a> {
    /// Those of the rows, or else those of the columns.
    Names {
        of_rows: bool,
    },
    BothNames,
    Diagonal,
    Entry {
        indices: [&'e Expression<'a>; 2],
        bracket: char,
    },
    Other,
}

/// The variable that a target such as `rownames(q)` or `q[1, 2]` is a part of, if that holds a matrix.
pub fn part_of<'e, 'a>(evaluation: &Evaluation<'a>, target: &'e Expression<'a>) -> Option<(String, Part<'e, 'a>)> {
    let source = |expression: &Expression| &evaluation.text[expression.span.clone()];
    let holds_matrix = |name: &str| matches!(evaluation.variables.get(name), Some(Value::Matrix(_)));
    let items = |list: &'e List<'a>| Vec::from_iter(list.rows.iter().flatten().map(|item| &item.value));
    let named = match &target.form {
        Form::Name(name) => match name.text.rsplit_once('.')? {
            (base, "index") => Some((base, Part::Names { of_rows: true })),
            (base, "columns") => Some((base, Part::Names { of_rows: false })),
            _ => None,
        },
        Form::Applied(base, list) => match (source(base), &items(list)[..]) {
            (name, [row, column]) if holds_matrix(name) => {
                let is_diagonal = source(row) == source(column) && matches!(row.form, Form::Name(_) | Form::Number(_));
                Some((
                    name,
                    if is_diagonal {
                        Part::Diagonal
                    } else {
                        Part::Entry { indices: [row, column], bracket: list.bracket }
                    },
                ))
            }
            (name, [only]) if holds_matrix(name) && source(only).contains("diag") => Some((name, Part::Diagonal)),
            ("rownames" | "row.names", [name]) => Some((source(name), Part::Names { of_rows: true })),
            ("colnames" | "names", [name]) => Some((source(name), Part::Names { of_rows: false })),
            ("dimnames", [name]) => Some((source(name), Part::BothNames)),
            ("diag", [name]) => Some((source(name), Part::Diagonal)),
            _ => None,
        },
        _ => None,
    };
    let mut words = source(target).split(|c: char| !c.is_alphanumeric() && !"_.".contains(c));
    let is_part = |word: &str| {
        [word, word.split('.').next().unwrap_or(word)].into_iter().find(|name| holds_matrix(name)).map(String::from)
    };
    match named.filter(|(name, _)| holds_matrix(name)) {
        Some((name, part)) => Some((name.into(), part)),
        None => Some((words.find_map(is_part)?, Part::Other)),
    }
}

/// The matrix after an assignment to a part of it. `source` is the text of the value.
pub fn assign<'a>(
    evaluation: &mut Evaluation<'a>,
    mut found: Box<MatrixValue<'a>>,
    part: &Part<'_, 'a>,
    (value, source): (&Value<'a>, &str),
    span: &Span,
) -> Result<Value<'a>, Refusal> {
    match *part {
        Part::Names { of_rows } => {
            let names = if of_rows { [value.cells(), None] } else { [None, value.cells()] };
            return Ok(with_names(Value::Matrix(found), names));
        }
        Part::BothNames => return Ok(with_dimnames(Value::Matrix(found), Some(value.clone()))),
        // A diagonal of rates is derived anyway. Any other would make these probabilities.
        Part::Diagonal if MINUSES.iter().any(|minus| source.starts_with(minus)) || is_among(source, "0 NA") => {
            for (state, row) in found.grid.rows.iter_mut().enumerate() {
                if let Some(cell) = row.get_mut(state) {
                    cell.text = "".into();
                }
            }
        }
        Part::Entry { indices, bracket } if !found.grid.is_scaled() => {
            // Only MATLAB puts indices in round brackets.
            let first = if bracket == '(' { Some(1) } else { found.first_index };
            let [row, column] = indices.map(|index| evaluation.value(index));
            let row = position(&row, &found.grid.labels, first);
            let column = position(&column, &found.grid.header, first);
            let cell = row.zip(column).and_then(|(row, column)| found.grid.rows.get_mut(row)?.get_mut(column));
            *cell.ok_or_else(|| calculates(span))? = value.cell().ok_or_else(|| calculates(span))?.clone();
        }
        _ => return Err(calculates(span)),
    }
    Ok(Value::Matrix(found))
}

fn position(index: &Value, names: &[Cell], first: Option<usize>) -> Option<usize> {
    match index {
        Value::Text(name) => names.iter().position(|other| other.text == name.text),
        _ => (index.number().filter(|number| *number >= 0.0 && number.fract() == 0.0)? as usize).checked_sub(first?),
    }
}
