//! A matrix as a program writes it, in R, Python, MATLAB, Julia or Mathematica.
//!
//! The text is parsed into statements, and those that build the matrix are followed: lists, the usual functions with
//! their named arguments, plain arithmetic and assignments. Whatever else would change the matrix is refused.

mod assignment;
mod calls;
mod evaluation;
mod syntax;
mod tokens;
mod values;

use assignment::Part;
use evaluation::Evaluation;
use syntax::{ASSIGNMENTS, Expression, Form, UPDATES};
use tokens::{Kind, MAX_TOKENS, Token};
use values::{MatrixValue, Value, calculates};

use super::grid::Grid;
use super::{MAX_ROWS, SECOND_MATRIX, too_large};
use crate::formats::import::Reader;
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::{Refusal, Span, clip};
use crate::formats::import::rows::Cell;

/// `None` if the text holds no code for a matrix.
pub fn grid<'a>(reader: &mut Reader<'a>) -> Result<Option<Grid<'a>>, Refusal> {
    let tokens = tokens::of(reader.text);
    if !has_list_of_numbers(&tokens) && !has_list_of_names(&tokens) {
        return Ok(None);
    } else if tokens.len() == MAX_TOKENS {
        return Err(too_large());
    }
    let mut program = Program::new(reader.text);
    for statement in syntax::statements(&tokens) {
        program.run(statement)?;
        if program.evaluation.is_over_limit() {
            return Err(too_large());
        }
    }
    let Some((grid, notes)) = program.finish()? else { return Ok(None) };
    if let Some(gap) = grid.rows.iter().flatten().find(|cell| cell.text == "...") {
        return Err(left_out(gap));
    } else if grid.rows.len() > MAX_ROWS {
        return Err(too_large());
    }
    for note in notes {
        reader.note(note);
    }
    Ok(Some(grid))
}

fn left_out(gap: &Cell) -> Refusal {
    Refusal::at(&gap.span, "the printout leaves entries out; print it whole, or save it as CSV")
}

/// Whether some brackets hold a number and another value.
fn has_list_of_numbers(tokens: &[Token]) -> bool {
    let mut depth = 0_usize;
    let mut values = 0;
    let mut numbers = 0;
    tokens.iter().any(|token| {
        depth = (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
        let is_inside = usize::from(depth > 0);
        values = is_inside * (values + usize::from(matches!(token.kind, Kind::Number | Kind::Name)));
        numbers = is_inside * (numbers + usize::from(token.kind == Kind::Number));
        values > 1 && numbers > 0
    })
}

/// Whether a list starts with a negated name, as a matrix of nothing but symbols does.
fn has_list_of_names(tokens: &[Token]) -> bool {
    tokens.windows(3).enumerate().any(|(index, three)| {
        let is_list =
            three[0].cell.text == "[" || (three[0].cell.text == "(" && index > 0 && tokens[index - 1].cell.text == "c");
        is_list && three[1].is_operator(&syntax::MINUSES) && matches!(three[2].kind, Kind::Name | Kind::Open)
    })
}

/// The variable under which a matrix is kept that the code gives no name.
const UNNAMED: &str = "";

struct Program<'a> {
    evaluation: Evaluation<'a>,
    /// The variable that holds the matrix.
    holder: Option<String>,
    /// The flat lists of numbers, and of text, that whole statements came to.
    vectors: Vec<Vec<Cell<'a>>>,
    names: Vec<Vec<Cell<'a>>>,
    /// Whether a loop or a condition has begun, after which a statement may run any number of times.
    is_in_doubt: bool,
    /// The first statement that holds a list of numbers and could not be parsed.
    unparsed: Option<Span>,
    notes: Vec<String>,
}

impl<'a> Program<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            evaluation: Evaluation::new(text),
            holder: None,
            vectors: Vec::new(),
            names: Vec::new(),
            is_in_doubt: false,
            unparsed: None,
            notes: Vec::new(),
        }
    }

    fn run(&mut self, statement: &[Token<'a>]) -> Result<(), Refusal> {
        let span = statement[0].cell.span.start..statement[statement.len() - 1].cell.span.end;
        let is_control = is_among(&statement[0].cell.text, "for while if else elif elseif");
        self.is_in_doubt |= is_control;
        // NumPy's `out=`, pandas's `inplace=` and Julia's `f!(…)` change a matrix with no assignment to it.
        let is_in_place = |pair: &[Token]| {
            (is_among(&pair[0].cell.text, "out inplace") && pair[1].is_operator(&["="]))
                || (pair[0].is_operator(&["!"]) && pair[0].is_attached && pair[1].kind == Kind::Open)
        };
        let names_matrix = |token: &Token| token.cell.text.split('.').next() == self.holder.as_deref();
        if statement.windows(2).skip(1).any(is_in_place) && statement.iter().any(names_matrix) {
            return Err(calculates(&span));
        }
        let Some(expressions) = parse_within_prose(statement).filter(|_| !is_control) else {
            return self.skip(statement, span);
        };
        for expression in expressions {
            self.evaluation.has_used_matrix = false;
            self.evaluation.notes.clear();
            let (value, holder) = self.execute(&expression)?;
            self.keep(value, holder, &expression.span)?;
        }
        Ok(())
    }

    /// Leaves out a statement that cannot be parsed, unless it may assign to the matrix. Variables in it become unknown.
    fn skip(&mut self, statement: &[Token<'a>], span: Span) -> Result<(), Refusal> {
        if let Some(gap) = statement.iter().find(|token| token.cell.text == "..." && has_list_of_numbers(statement)) {
            return Err(left_out(&gap.cell));
        }
        let assigns = |token: &Token| token.is_operator(&ASSIGNMENTS) || token.is_operator(&UPDATES);
        let targets = &statement[..statement.iter().rposition(assigns).unwrap_or(0)];
        for (index, token) in targets.iter().enumerate().filter(|(_, token)| token.kind == Kind::Name) {
            let is_diagonal = matches!(&targets[index + 1..], [_, row, _, column, close, ..]
                if row.cell.text == column.cell.text && close.kind == Kind::Close);
            let next = &statement[index + 1];
            let is_target = assigns(next) || next.kind == Kind::Open;
            match self.evaluation.variables.get(&*token.cell.text) {
                Some(Value::Matrix(_)) if is_target && !is_diagonal => return Err(calculates(&span)),
                Some(Value::Matrix(_)) => {}
                Some(_) if is_target => _ = self.evaluation.variables.remove(&*token.cell.text),
                _ => {}
            }
        }
        if has_list_of_numbers(statement) {
            self.unparsed.get_or_insert(span);
        }
        Ok(())
    }

    /// The value of a statement, and the variable that it is assigned to. Assignments to a part are done here.
    fn execute(&mut self, statement: &Expression<'a>) -> Result<(Value<'a>, Option<String>), Refusal> {
        let span = &statement.span;
        let (operator, [target, source]) = match &statement.form {
            Form::Binary(operator, sides)
                if ASSIGNMENTS.contains(&&*operator.text) || UPDATES.contains(&&*operator.text) =>
            {
                (&*operator.text, &**sides)
            }
            _ => return Ok((self.evaluation.value(statement).settled(), None)),
        };
        let (mut value, inner) = self.execute(source)?;
        if let Some(inner) = inner {
            self.keep(value.clone(), Some(inner), span)?;
        }
        if UPDATES.contains(&operator) {
            let old = self.evaluation.value(target);
            value = self.evaluation.combine(&operator[..1], [old, value], span);
        }
        let is_whole = matches!(&target.form, Form::Name(name) if self.evaluation.variables.contains_key(&*name.text));
        if let Some((name, part)) = assignment::part_of(&self.evaluation, target).filter(|_| !is_whole)
            && let Some(Value::Matrix(found)) = self.evaluation.variables.remove(&name)
        {
            if self.is_in_doubt && matches!(part, Part::Entry { .. }) {
                return Err(calculates(span));
            }
            let source = self.evaluation.text[source.span.clone()].trim();
            let changed = assignment::assign(&mut self.evaluation, found, &part, (&value, source), span)?;
            self.evaluation.variables.insert(name, changed);
            return Ok((if matches!(part, Part::Names { .. }) { value } else { self.evaluation.unknown(span) }, None));
        }
        let name = match &target.form {
            Form::Name(name) => name.text.to_string(),
            // After `row[2] <- 1`, the variable is no longer known.
            Form::Applied(base, _) if !matches!(value, Value::Matrix(_)) => {
                self.evaluation.variables.remove(&self.evaluation.text[base.span.clone()]);
                return Ok((self.evaluation.unknown(span), None));
            }
            _ => UNNAMED.into(),
        };
        Ok((value, Some(name)))
    }

    /// Stores a statement's value, and decides whether it is the matrix that is meant.
    fn keep(&mut self, mut value: Value<'a>, name: Option<String>, span: &Span) -> Result<(), Refusal> {
        let is_derived = self.evaluation.has_used_matrix;
        let replaces = name.is_some() && name == self.holder;
        let not_run = || format!("\"{}\" was not run", clip(&self.evaluation.text[span.clone()]));
        match &mut value {
            Value::Refused(refusal) if replaces || !is_derived => return Err(*refusal.clone()),
            _ if replaces && self.is_in_doubt => return Err(calculates(span)),
            Value::Matrix(_) if self.holder.is_some() && !replaces && !is_derived => {
                return Err(Refusal::at(span, SECOND_MATRIX));
            }
            Value::Matrix(found) if replaces || !is_derived || found.changes.is_empty() => {
                let changes = std::mem::take(&mut found.changes);
                self.notes.extend(changes.iter().map(|change| format!("the matrix was {change}, as the code says")));
                self.notes.append(&mut self.evaluation.notes);
                let name = name.or(self.holder.take()).unwrap_or(UNNAMED.into());
                self.holder = Some(name.clone());
                self.evaluation.variables.insert(name, value);
                return Ok(());
            }
            _ if replaces => return Err(calculates(span)),
            Value::Matrix(_) | Value::Refused(_) => {
                self.notes.push(not_run());
                value = self.evaluation.unknown(span);
            }
            _ => {
                self.vectors.extend(value.numbers().filter(|numbers| numbers.len() > 1));
                self.names.extend(value.texts());
            }
        }
        if let Some(name) = name {
            let is_known = !(self.is_in_doubt && self.evaluation.variables.contains_key(&name));
            let value = if is_known { self.evaluation.named(&name, value) } else { self.evaluation.unknown(span) };
            self.evaluation.variables.insert(name, value);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Option<(Grid<'a>, Vec<String>)>, Refusal> {
        let value = match (&self.holder, &self.vectors[..], &self.unparsed) {
            (Some(holder), ..) => self.evaluation.variables.remove(holder),
            (None, _, Some(span)) => return Err(calculates(span)),
            (None, [entries], _) if self.evaluation.text[..entries[0].span.start].trim_end().ends_with("c(") => {
                self.notes.push("the entries were filled in column by column, as R's matrix does".into());
                Some(calls::filled(entries.clone(), [None; 2], false))
            }
            (None, [] | [_], _) => None,
            (None, ..) => Some(MatrixValue::new(self.vectors).into_value()),
        };
        let mut grid = match value {
            Some(Value::Matrix(found)) => found.grid,
            Some(Value::Refused(refusal)) => return Err(*refusal),
            _ => return Ok(None),
        };
        if let Some(span) = self.unparsed {
            self.notes.push(format!("\"{}\" was not understood", clip(&self.evaluation.text[span])));
        }
        if grid.labels.is_empty() && grid.header.is_empty() {
            grid.labels = self.names.into_iter().find(|names| names.len() == grid.rows.len()).unwrap_or_default();
        }
        grid.values = self.evaluation.named_numbers;
        Ok(Some((grid, self.notes)))
    }
}

/// The expressions of a statement. Words may stand around them, as in "The generator is [[…]] per year."
fn parse_within_prose<'a>(statement: &[Token<'a>]) -> Option<Vec<Expression<'a>>> {
    let is_prose = |token: &Token| token.kind == Kind::Name || token.is_operator(&[":", "."]);
    let stands_alone = |next: &Token| match next.kind {
        Kind::Open => !next.is_attached && next.cell.text != "(",
        _ => is_prose(next),
    };
    let is_word = |pair: &&[Token]| pair[0].is_operator(&[":"]) || (is_prose(&pair[0]) && stands_alone(&pair[1]));
    let words = statement.windows(2).take_while(is_word).count();
    let end = statement.iter().rposition(|token| !token.is_operator(&["."])).map_or(0, |last| last + 1);
    let mut rest = statement.get(words..end)?;
    let mut expressions = Vec::new();
    while expressions.is_empty() || !rest.iter().all(is_prose) {
        let expression;
        (expression, rest) = syntax::parse(rest).filter(|(_, after)| after.len() < rest.len())?;
        // Only rows may follow one another. Anything else beside a list multiplies it.
        let is_row = |expression: &Expression| matches!(expression.form, Form::List(_));
        if expressions.last().is_some_and(|last| !is_row(last) || !is_row(&expression)) {
            return None;
        }
        expressions.push(expression);
        rest = rest.split_first().filter(|(first, _)| first.kind == Kind::Comma).map_or(rest, |(_, after)| after);
    }
    Some(expressions)
}
