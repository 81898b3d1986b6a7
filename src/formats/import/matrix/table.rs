//! A matrix in rows and columns, perhaps with a title above it and names along its sides.

use super::grid::{Grid, is_numbering, span_of};
use super::{MAX_ROWS, captions, printouts, symbols, too_large};
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::{Numbers, is_number};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Cell, Row, Rows, SEPARATORS};
use crate::formats::import::{Answer, Reader, Refusal};

pub fn grid<'a>(reader: &mut Reader<'a>) -> Result<Grid<'a>, Refusal> {
    if let Some(grid) = SEPARATORS.into_iter().find_map(|separator| in_symbols(reader.text, separator)) {
        return Ok(grid);
    }
    let separator = separator(reader.opening());
    let mut rows = rows(reader.text, separator)?;
    printouts::tidy(reader, &mut rows, separator);
    if rows.len() > MAX_ROWS {
        return Err(too_large());
    }
    arrange(reader, rows, separator)
}

/// A matrix with named rates, among lines that give their values.
fn in_symbols(text: &str, separator: u8) -> Option<Grid<'_>> {
    let mut rows = rows(text, separator).ok()?;
    rows.retain(|row| row.is_split && !text[row.span.clone()].contains('='));
    let titles = rows.iter().take_while(|row| row.cells.iter().skip(1).all(Cell::is_blank)).count();
    symbols::arrange(&rows, separator).or_else(|| symbols::arrange(&rows[titles..], separator))
}

/// The rows that are no comments. A wrapped printout or a list of transitions has many more of them than states.
pub fn rows(text: &str, separator: u8) -> Result<Vec<Row<'_>>, Refusal> {
    let mut rows = Vec::new();
    let mut cells = 0;
    for row in Rows::new(text, 0, separator) {
        let row = row?;
        cells += row.cells.len();
        if cells > 4 * MAX_ROWS * MAX_ROWS || row.cells.len() > 2 * MAX_ROWS {
            return Err(too_large());
        }
        if !text[row.span.start..].starts_with("# ") {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The separator that sets the most numbers apart.
pub fn separator(text: &str) -> u8 {
    const ROWS_TRIED: usize = 40;
    let numbers_found = |&separator: &u8| {
        let rows = Rows::new(text, 0, separator).take(ROWS_TRIED).map_while(Result::ok).filter(|row| row.is_split);
        rows.map(|row| numbers(&row)).sum::<usize>()
    };
    SEPARATORS.into_iter().rev().max_by_key(numbers_found).unwrap_or(b',')
}

pub fn is_text(cell: &Cell) -> bool {
    !cell.is_missing() && !is_number(cell)
}

fn numbers(row: &Row) -> usize {
    row.cells.iter().filter(|cell| is_number(cell)).count()
}

fn starts_with_text(row: &Row) -> bool {
    row.filled().next().is_some_and(is_text)
}

/// Words with numbers among them, such as `State 1 State 2`, and not numbers after a name.
fn is_prose(row: &Row) -> bool {
    let slips = row.cells.iter().skip_while(|cell| !is_number(cell)).filter(|cell| is_text(cell)).count();
    let texts = row.cells.iter().filter(|cell| is_text(cell)).count();
    slips > 0 && numbers(row) <= texts && (starts_with_text(row) || texts > 2 * numbers(row))
}

/// The first column that any row uses, and how many there are from it on.
fn extent(rows: &[Row]) -> (usize, usize) {
    let first = rows.iter().filter_map(|row| row.cells.iter().position(|cell| !cell.is_blank())).min().unwrap_or(0);
    (first, rows.iter().map(|row| row.cells.len()).max().unwrap_or(0) - first)
}

/// Finds the matrix among the rows, and the names of its states.
pub fn arrange<'a>(reader: &mut Reader, mut rows: Vec<Row<'a>>, separator: u8) -> Result<Grid<'a>, Refusal> {
    let factor = take_factor(&mut rows);
    let is_by_column = captions::take(reader, &mut rows, separator);
    let is_data = |row: &Row| numbers(row) > 0 && (separator != b' ' || !is_prose(row));
    // One number among other text is no matrix of one state.
    let is_enough = matches!(&rows[..], [only] if only.cells.len() == 1) || rows.iter().map(numbers).sum::<usize>() > 1;
    let is_named = rows.len() > 2 && separator != b' ' && rows.iter().all(|row| row.is_split);
    let found = rows.iter().position(is_data).zip(rows.iter().rposition(is_data));
    let Some((mut top, last)) = found.filter(|_| is_enough || is_named) else {
        return Err(Refusal::new(
            "this is not a scenario, a rate matrix or an evidence table: it has no rows of numbers, \
             and no header such as variable, state, time",
        ));
    };
    let mut end = last + 1;
    let is_labelled = 2 * rows[top..end].iter().filter(|row| starts_with_text(row)).count() > end - top;
    // A title such as "Table 1" holds a number too.
    while top < last
        && starts_with_text(&rows[top])
        && numbers(&rows[top]) == 1
        && end - top + usize::from(is_labelled) > extent(&rows[top + usize::from(separator == b' ')..end]).1
    {
        top += 1;
    }
    // The row of an absorbing state may hold nothing but its name.
    let is_named_above = |row: &Row| {
        let names = top.checked_sub(1).map_or(&[][..], |above| &rows[above].cells);
        row.filled().next().is_some_and(|label| names.iter().any(|name| name.text == label.text))
    };
    end += rows[end..].iter().take_while(|row| is_named_above(row)).count();
    if let Some(footer) = rows.get(end) {
        reader.note(format!("the text below the matrix was ignored: \"{}\"", clip(&reader.text[footer.span.clone()])));
    }
    rows.truncate(end);

    let has_numbered_header = is_numbered_header(reader, &rows[top..])?;
    top += usize::from(has_numbered_header);
    let mut body = rows.split_off(top);
    let mut above = rows.pop().unwrap_or_default();
    take_last_column_of_text(reader, &mut above, &mut body);
    let is_labelled = is_labelled || body.iter().all(starts_with_text);
    if separator == b' ' && is_labelled {
        join_labels(reader.text, &above, &mut body);
        join_header(&mut above, &body);
    }
    take_totals(reader, &mut above, &mut body, is_labelled);
    let (left, width) = extent(&body);
    let first_column: Vec<Cell> = body.iter().map(|row| row.cell(left)).collect();
    let has_labels = (is_labelled && width > 1 && first_column.iter().filter(|cell| is_text(cell)).count() > 1)
        || (width == body.len() + 1 && body.len() > 1 && (has_numbered_header || is_numbering(&first_column)));
    let columns = left + usize::from(has_labels)..left + width;
    let header = header(above, columns.len().max(body.len()), has_labels);
    // Blanks at the ends of the rows were dropped, but names say how many columns there are.
    let columns = columns.start..columns.end.max(if has_labels { columns.start + header.len() } else { 0 });
    Ok(Grid {
        rows: body.iter().map(|row| columns.clone().map(|column| row.cell(column)).collect()).collect(),
        labels: if has_labels { first_column } else { Vec::new() },
        header,
        separator,
        factor,
        is_by_column,
        ..Grid::default()
    })
}

/// Removes a line above the matrix such as MATLAB's `1.0e+03 *`.
fn take_factor(rows: &mut Vec<Row>) -> Option<f64> {
    let factor_in = |(index, row): (usize, &Row)| {
        let [before @ .., factor, sign] = &row.cells[..] else { return None };
        let is_factor = is_among(&sign.text, "* ×") && !before.iter().any(is_number);
        Some((index, Numbers::PLAIN.read(factor).ok().filter(|_| is_factor)?))
    };
    let (index, factor) = rows.iter().enumerate().take_while(|(_, row)| numbers(row) < 2).find_map(factor_in)?;
    rows.remove(index);
    Some(factor)
}

/// Whether the first of these rows of numbers holds the states' names.
fn is_numbered_header(reader: &Reader, rows: &[Row]) -> Result<bool, Refusal> {
    let [first, rest @ ..] = rows else { return Ok(false) };
    let (left, width) = extent(rest);
    let Some(names) = first.cells.len().checked_sub(rest.len()).map(|start| &first.cells[start..]) else {
        return Ok(false);
    };
    let corner = &first.cells[..first.cells.len() - names.len()];
    if rest.len() < 2 || corner.iter().any(is_number) {
        return Ok(false);
    }
    let is_distinct = |(index, name): (usize, &Cell)| names[..index].iter().all(|other| other.text != name.text);
    let are_distinct = names.iter().enumerate().all(is_distinct);
    let are_whole = names.iter().all(|name| name.text.parse::<i32>().is_ok());
    let is_in_order = names.iter().zip(rest).all(|(name, row)| name.text == row.cell(left).text);
    let is_repeated = names.iter().all(|name| rest.iter().any(|row| name.text == row.cell(left).text));
    if !(is_in_order || (is_repeated && are_whole)) || width == rest.len() {
        let is_beside_names = rest.iter().all(starts_with_text) && width == rest.len() + 1;
        return Ok((width == rest.len() || is_beside_names) && (is_numbering(names) || (are_whole && are_distinct)));
    }
    let has_diagonal = rest.iter().enumerate().any(|(state, row)| !row.cell(left + 1 + state).is_missing());
    if has_diagonal || corner.is_empty() || corner.iter().any(is_text) || !are_distinct {
        return Ok(are_distinct);
    }
    // With a blank diagonal, a symmetric first row and column look just like names.
    let told = reader.answer(|answer| if let Answer::NumbersAreNames(are) = answer { Some(*are) } else { None });
    told.or((!are_whole).then_some(false)).ok_or_else(|| {
        Refusal::at(&first.span, "the first row and column could be the states' names, or rates")
            .offering(Answer::NumbersAreNames(true))
            .offering(Answer::NumbersAreNames(false))
    })
}

/// Text to the right of a square matrix holds remarks, or the rows' names if they have no others.
fn take_last_column_of_text(reader: &mut Reader, above: &mut Row, body: &mut [Row]) {
    let (left, width) = extent(body);
    let last = left + width - 1;
    let has_labels = body.iter().all(starts_with_text);
    if width != body.len() + 1 + usize::from(has_labels) || body.iter().any(|row| is_number(&row.cell(last))) {
        return;
    }
    above.cells.truncate(last);
    for row in body {
        let text = row.cell(last);
        row.cells.truncate(last);
        if !has_labels {
            row.cells.insert(left.min(row.cells.len()), text);
        }
    }
    if has_labels {
        reader.note("the text to the right of the matrix was ignored".into());
    }
}

/// A state may be called "total" too, so a row or column of that name goes only if that leaves a square.
fn take_totals(reader: &mut Reader, above: &mut Row, body: &mut Vec<Row>, is_labelled: bool) {
    let (left, width) = extent(body);
    let rows = body.len();
    let columns = width - usize::from(is_labelled);
    if rows == columns + 1 && rows > 2 && body[rows - 1].cell(left).says_total() {
        body.pop();
        reader.note("the row of totals was ignored".into());
    } else if columns == rows + 1 && rows > 1 && above.cells.pop_if(|heading| heading.says_total()).is_some() {
        for row in body.iter_mut() {
            row.cells.truncate(left + width - 1);
        }
        reader.note("the column of totals was ignored".into());
    }
}

/// Where spaces set cells apart, a name such as `State 1` has been cut in two.
fn join_labels<'a>(text: &str, above: &Row, body: &mut [Row<'a>]) {
    let size = body.len();
    for row in body.iter_mut().filter(|row| row.cells.len() > size + 1) {
        let words = &row.cells[..row.cells.len() - size];
        let span = span_of(words);
        let name = &text[span.clone()];
        if words.iter().all(is_text) || text[above.span.clone()].contains(name) {
            row.cells.splice(..words.len(), [Cell { text: name.to_owned().into(), span }]);
        }
    }
}

/// Puts together again the names above the columns that spaces have cut, if they are those of the rows.
fn join_header<'a>(above: &mut Row<'a>, body: &[Row<'a>]) {
    let mut rest = &above.cells[..];
    let mut names = Vec::new();
    while names.len() < body.len() {
        let length_of = |label: &Cell| {
            let words = label.text.split_whitespace();
            let start = rest.len().checked_sub(words.clone().count())?;
            rest[start..].iter().map(|cell| &*cell.text).eq(words).then_some(rest.len() - start)
        };
        let labels = body.iter().filter_map(|row| row.cells.first());
        let found = labels.filter_map(|label| Some((length_of(label)?, label))).max_by_key(|found| found.0);
        let Some((length, label)) = found else { return };
        names.insert(0, Cell { span: span_of(&rest[rest.len() - length..]), ..label.clone() });
        rest = &rest[..rest.len() - length];
    }
    above.cells = names;
}

/// The row above the matrix, if it names `size` columns and is not a title.
fn header(mut above: Row, size: usize, has_labels: bool) -> Vec<Cell> {
    above.cells.retain(|cell| !cell.is_blank());
    let is_title = above.cells.last().is_some_and(|last| last.text.ends_with(['=', ':'])) || size < 2;
    match above.cells.len().checked_sub(size) {
        Some(corner) if corner <= usize::from(has_labels) && !is_title => above.cells.split_off(corner),
        _ => Vec::new(),
    }
}
