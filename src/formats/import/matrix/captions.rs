//! The captions "from" and "to" on a table's sides or in its corner, which say which way it runs.

use super::grid::Grid;
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::is_number;
use crate::formats::import::rows::{Cell, Row};
use crate::formats::import::{Answer, Reader};

const TRANSPOSED: &str = "the captions say that a column holds the rates out of a state, so the matrix was transposed";

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    From,
    To,
}

/// The ends of a jump that a text names, in order. `None` if it has other words too.
fn ends(text: &str) -> Option<Vec<End>> {
    let lower = text.to_lowercase();
    let words = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !is_among(word, "state states i j"));
    let end = |word: &str| match word {
        _ if is_among(word, "from origin source current old previous") => Some(End::From),
        _ if is_among(word, "to destination dest target next new") => Some(End::To),
        _ => None,
    };
    words.map(end).collect()
}

/// The end of a jump that a heading such as `From state` names.
pub fn end_of(heading: &str) -> Option<End> {
    let [end] = ends(heading)?[..] else { return None };
    Some(end)
}

/// Takes the captions out of the rows. Returns whether they say that a column holds the rates out of a state.
pub fn take(reader: &mut Reader, rows: &mut Vec<Row>, separator: u8) -> bool {
    let has_numbers = |row: &Row| row.cells.iter().any(is_number);
    let top = rows.iter().position(|row| row.cells.iter().filter(|cell| is_number(cell)).count() > 1);
    let top = top.or(rows.iter().position(has_numbers)).unwrap_or(0);
    let beside = take_side_caption(&mut rows[top..], separator);

    // The corner starts the row of names, which is the first row of numbers if the states are numbered.
    let near = top.saturating_sub(3)..rows.len().min(top + 1);
    let is_label = |cell: &Cell| {
        rows.iter().skip(top + 1).any(|row| row.filled().next().is_some_and(|label| label.text == cell.text))
    };
    let caption_of = |row: &Row| {
        let is_caption = |cell: &&Cell| ends(&cell.text).is_some() && !is_label(cell);
        let words = Vec::from_iter(row.filled().take_while(is_caption).map(|cell| &*cell.text));
        (words.join(" "), words.len() == row.filled().count())
    };
    let captions = Vec::from_iter(near.clone().map(|index| (index, caption_of(&rows[index]))));
    let mut of_rows = beside;
    let mut is_below_names = false;
    for (index, (caption, is_alone)) in &captions {
        let follows_names = *index > near.start && *index + 1 == top && !captions[*index - near.start - 1].1.1;
        of_rows = of_rows.or(match ends(caption).as_deref() {
            Some(&[first, second]) if first != second => Some(if is_second_down(caption) { second } else { first }),
            // pandas prints the name of its index alone, under the names of the columns.
            Some(&[end]) if *is_alone && follows_names => {
                is_below_names = true;
                Some(end)
            }
            Some(&[End::From]) if *is_alone => Some(End::To),
            Some(&[End::To]) if *is_alone => Some(End::From),
            _ => None,
        });
    }
    if is_below_names {
        rows.remove(top - 1);
    }
    if of_rows == Some(End::To) {
        reader.note(TRANSPOSED.into());
    } else if of_rows.is_none() && captions.iter().any(|(_, (caption, _))| end_of(caption) == Some(End::To)) {
        reader.note("the corner was taken to name the columns, so a row holds the rates out of a state".into());
        reader.offers.push(Answer::Transpose);
    }
    of_rows == Some(End::To)
}

/// Takes the captions off names such as "from well" and "to ill", if every name has one.
pub fn take_from_names(reader: &mut Reader, grid: &mut Grid) {
    let end_of_all = |names: &[Cell]| {
        let mut ends = names.iter().map(|name| end_of(name.text.split_once([' ', '_'])?.0));
        let first = ends.next()??;
        ends.all(|end| end == Some(first)).then_some(first)
    };
    let Some((of_rows, _)) = end_of_all(&grid.labels).zip(end_of_all(&grid.header)).filter(|(a, b)| a != b) else {
        return;
    };
    for name in grid.labels.iter_mut().chain(&mut grid.header) {
        name.text = name.text.split_once([' ', '_']).map_or("", |(_, rest)| rest).to_owned().into();
    }
    if of_rows == End::To {
        grid.is_by_column = true;
        reader.note(TRANSPOSED.into());
    }
}

/// Whether the arrows in a corner such as `to → from ↓` give the rows to its second word.
fn is_second_down(corner: &str) -> bool {
    corner.find('→').zip(corner.find('↓')).is_some_and(|(across, down)| across < down)
}

/// Removes a caption that stands to the left of the rows' names, in one of the rows.
fn take_side_caption(body: &mut [Row], separator: u8) -> Option<End> {
    let starts = |row: &Row| row.cells.iter().position(|cell| !cell.is_blank());
    let (index, column, end) = body.iter().enumerate().find_map(|(index, row)| {
        let column = starts(row)?;
        Some((index, column, end_of(&row.cells[column].text)?))
    })?;
    let others = || body.iter().enumerate().filter(|(other, row)| *other != index && row.cells.iter().any(is_number));
    let stands_out = |(_, row): (usize, &Row)| match separator {
        b' ' => row.cells.len() < body[index].cells.len(),
        _ => starts(row) > Some(column),
    };
    if others().next().is_none() || !others().all(stands_out) {
        return None;
    }
    if separator == b' ' {
        body[index].cells.remove(column);
    } else {
        body[index].cells[column].text = "".into();
    }
    Some(end)
}
