//! A matrix as a list of its transitions: `from,to,rate`, `a -> b: 0.4`, msm's printout, or PRISM's `.tra`.

use std::collections::HashMap;

use super::captions::{End, end_of};
use super::grid::{Grid, span_of};
use super::table::{self, is_text};
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::{Numbers, is_number};
use crate::formats::import::refusal::{Refusal, clip, lines};
use crate::formats::import::rows::{Cell, Row, Rows, SEPARATORS};
use crate::formats::import::{Reader, evidence};
use crate::formats::number::plain_character;
use crate::model::limits;
use crate::wording::number;

const RATES: &str = "rate rates intensity hazard q qij lambda λ estimate est weight probability prob p";
const COUNTS: &str = "n count counts freq frequency";
const ARROWS: [&str; 6] = ["-->", "->", "→", "=>", " - ", " to "];
const ROWS_TRIED: usize = 40;

/// The states left and entered, and the rate.
type Transition<'a> = [Cell<'a>; 3];

struct Header<'a> {
    row: Row<'a>,
    separator: u8,
    columns: [usize; 3],
}

/// Whether the text has the header of such a list. Evidence has columns "from" and "to" too, but no rates.
pub fn has_header(reader: &Reader) -> bool {
    header(reader).is_some()
}

/// `None` if the text is no such list.
pub fn grid<'a>(reader: &mut Reader<'a>) -> Result<Option<Grid<'a>>, Refusal> {
    let grid = in_any_form(reader)?;
    // Nothing else in a list would show that a slip has made two states of one.
    let states = grid.as_ref().map_or(&[][..], |grid| &grid.labels);
    let mut spellings = HashMap::new();
    for state in states {
        if let Some(other) = spellings.insert(skeleton(&state.text), &state.text) {
            reader.note(format!("\"{}\" and \"{}\" were read as two states", clip(other), clip(&state.text)));
        }
    }
    Ok(grid)
}

/// A name without what typing varies: case, width, spaces, full stops, and the form of a Latin letter's accent.
fn skeleton(name: &str) -> String {
    let mut letters = String::new();
    for letter in name.chars().map(plain_character).flat_map(char::to_lowercase) {
        match letter {
            '\u{300}'..='\u{36f}' => _ = letters.pop(),
            'à'..='ž' | '.' | ' ' | '_' => {}
            _ => letters.push(letter),
        }
    }
    letters
}

fn in_any_form<'a>(reader: &mut Reader<'a>) -> Result<Option<Grid<'a>>, Refusal> {
    if let Some(header) = header(reader) {
        let transitions = under_header(reader, &header)?;
        return into_grid(None, transitions, header.separator).map(Some);
    }
    if let Some(transitions) = with_arrows(reader) {
        return into_grid(None, transitions, b' ').map(Some);
    }
    let separator = table::separator(reader.opening());
    let rows = table::rows(reader.text, separator)?;
    if let Some(grid) = of_prism(reader, &rows)? {
        return Ok(Some(grid));
    }
    let Some(transitions) = without_header(&rows).filter(|_| evidence::without_header(reader).is_none()) else {
        return Ok(None);
    };
    reader.note("each row was read as a state left, a state entered and a rate".into());
    into_grid(None, transitions, separator).map(Some)
}

fn header<'a>(reader: &Reader<'a>) -> Option<Header<'a>> {
    let has_word = |cell: &Cell, words: &str| {
        cell.text.len() < 60
            && cell.text.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| is_among(word, words))
    };
    SEPARATORS.into_iter().rev().find_map(|separator| {
        let mut rows = Rows::new(reader.opening(), 0, separator).take(ROWS_TRIED).map_while(Result::ok).peekable();
        while let Some(row) = rows.next() {
            let find = |test: &dyn Fn(&Cell) -> bool| row.cells.iter().position(test);
            let [Some(from), Some(to)] =
                [End::From, End::To].map(|end| find(&|cell| cell.text.len() < 60 && end_of(&cell.text) == Some(end)))
            else {
                continue;
            };
            // "Value" is a state in evidence, whose "from" is a number.
            let names_states = reader.present.is_none_or(|_| {
                rows.peek()
                    .is_some_and(|next| next.cell(from).text.starts_with(char::is_alphabetic) && row.cells.len() == 3)
            });
            let rate = find(&|cell| {
                has_word(cell, RATES) || has_word(cell, COUNTS) || (names_states && has_word(cell, "value"))
            });
            let is_evidence = row.cells.iter().any(|cell| is_among(&cell.text.to_lowercase(), "state variable status"))
                || evidence::names_a_variable(reader, &row);
            let is_prose = separator == b' '
                && rows.peek().is_none_or(|next| {
                    next.cells.len().abs_diff(row.cells.len()) > 1 || row.cells.len() > 3 && from + 1 != to
                });
            if let Some(rate) = rate.filter(|_| !is_evidence && !is_prose) {
                return Some(Header { row, separator, columns: [from, to, rate] });
            }
        }
        None
    })
}

fn under_header<'a>(reader: &mut Reader<'a>, header: &Header<'a>) -> Result<Vec<Transition<'a>>, Refusal> {
    let headings = &header.row.cells;
    let of_rates = &headings[header.columns[2]];
    if is_among(&of_rates.text.to_lowercase(), COUNTS) {
        return Err(Refusal::at(&of_rates.span, super::probabilities::COUNTS));
    }
    for (_, heading) in
        headings.iter().enumerate().filter(|(column, own)| !header.columns.contains(column) && !own.is_blank())
    {
        reader.note(format!("the column \"{}\" was ignored", clip(&heading.text)));
    }
    let mut transitions = Vec::new();
    for mut row in table::rows(reader.text, header.separator)? {
        if row.span.start <= header.row.span.start || row.holds_types() || row.is_size_of_frame() {
            continue;
        }
        // A printed data frame numbers its rows.
        if header.separator == b' ' && row.cells.len() == headings.len() + 1 {
            row.cells.remove(0);
        }
        if let Some(extra) = row.cells.get(headings.len()) {
            return Err(Refusal::at(&extra.span, "this row has more cells than the header"));
        }
        let transition = header.columns.map(|column| row.cell(column));
        // A row of units or of totals names no states.
        let [from, to, rate] = &transition;
        if !(to.is_blank() && (from.says_total() || (from.is_blank() && !is_number(rate)))) {
            transitions.push(transition);
        }
    }
    Ok(transitions)
}

/// Lines such as `well -> ill: 0.4` and msm's `State 1 - State 2  0.13`, if there are several and no others among them.
fn with_arrows<'a>(reader: &mut Reader<'a>) -> Option<Vec<Transition<'a>>> {
    let text = reader.text;
    let mut transitions = Vec::new();
    let mut has_more_numbers = false;
    let mut footer = None;
    for line in lines(text).filter(|line| !text[line.clone()].trim().is_empty()).take(2 * limits::STATES.pow(2)) {
        match with_arrow(text, line.clone()) {
            Some(_) if footer.is_some() => return None,
            Some((transition, has_more)) => {
                has_more_numbers |= has_more;
                transitions.push(transition);
            }
            None if !transitions.is_empty() => footer = footer.or(Some(line)),
            None => {}
        }
    }
    // A dash may as well mark a blank diagonal, but then no state is both left and entered.
    let is_entered =
        |state: &Cell| transitions.iter().take(ROWS_TRIED * ROWS_TRIED).any(|[_, to, _]| to.text == state.text);
    let is_plain = |[from, to, _]: &Transition| text[from.span.end..to.span.start].contains(['>', '→']);
    if !transitions
        .iter()
        .take(ROWS_TRIED)
        .any(|transition| is_plain(transition) || (is_entered(&transition[0]) && is_text(&transition[0])))
    {
        return None;
    }
    if has_more_numbers {
        reader.note("only the first number of each line was read; in msm's printout that is the baseline rate".into());
    }
    if let Some(footer) = footer.filter(|footer| !text[footer.clone()].contains("log-likelihood")) {
        reader.note(format!("the text below the transitions was ignored: \"{}\"", clip(&text[footer])));
    }
    Some(transitions)
}

/// The transition on a line, and whether more numbers follow its rate.
fn with_arrow(text: &str, line: std::ops::Range<usize>) -> Option<(Transition<'_>, bool)> {
    let content = &text[line.clone()];
    let (at, arrow) = ARROWS.iter().find_map(|arrow| Some((content.find(arrow)?, arrow)))?;
    let from = Cell::within(text, line.start..line.start + at);
    let start = line.start + at + arrow.len();
    // The name entered has as many words as the one left, unless a mark shows where it ends.
    let rest = &text[start..line.end];
    let words = Vec::from_iter(rest.split_whitespace().take(limits::STATES));
    let is_rate = |word: &&str| is_number(&Cell { text: (*word).into(), span: 0..0 });
    let own = if from.text.ends_with(|c: char| c.is_ascii_digit()) { from.text.split_whitespace().count() } else { 1 };
    let offset = |word: &str| start + word.as_ptr().addr() - rest.as_ptr().addr();
    let (end_of_name, start_of_rate) = match rest.find([':', '=', '\t', ';']).or(rest.find(", ")) {
        Some(mark) => (start + mark, start + mark + 1),
        None => words.iter().skip(own).find(|word| is_rate(word)).map(|word| (offset(word), offset(word)))?,
    };
    let mut numbers = text[start_of_rate..line.end].split_whitespace();
    let rate = numbers.next().filter(is_rate)?;
    let to = Cell::within(text, start..end_of_name);
    let rate = Cell::within(text, offset(rate)..offset(rate) + rate.len());
    (!from.is_blank() && !to.is_blank()).then(|| ([from, to, rate], numbers.next().is_some()))
}

fn whole(cell: &Cell) -> Option<usize> {
    cell.text.parse().ok()
}

/// PRISM's first row has the numbers of states and of transitions. Transitions with different actions add up.
fn of_prism<'a>(reader: &mut Reader, rows: &[Row<'a>]) -> Result<Option<Grid<'a>>, Refusal> {
    let [sizes, rest @ ..] = rows else { return Ok(None) };
    let [Some(states), Some(count)] = sizes.cells.iter().map(whole).collect::<Vec<_>>()[..] else { return Ok(None) };
    let ends = |row: &Row| {
        let fits = row.cells.len() == 3 || (row.cells.len() == 4 && is_text(&row.cells[3]));
        let [from, to] = [0, 1].map(|column| whole(&row.cell(column)).filter(|&state| fits && state < states));
        Some((from?, to?))
    };
    let Some(ends) = rest.iter().map(ends).collect::<Option<Vec<_>>>().filter(|ends| !ends.is_empty()) else {
        return Ok(None);
    };
    limits::check_states(states).map_err(|cause| Refusal::at(&sizes.span, cause))?;
    if count != rest.len() {
        return Err(Refusal::at(&sizes.span, format!("this promises {count} transitions, but {} follow", rest.len())));
    }
    let mut totals = vec![vec![0.0; states]; states];
    let mut spans = HashMap::new();
    for (row, &(from, to)) in rest.iter().zip(&ends) {
        totals[from][to] += Numbers::PLAIN.read(&row.cells[2])?;
        spans.insert((from, to), row.cells[2].span.clone());
    }
    // A loop changes nothing in continuous time. Where every row sums to one, it shows a discrete chain.
    let is_stochastic = totals.iter().all(|row| (row.iter().sum::<f64>() - 1.0).abs() < 1e-6);
    if !is_stochastic && ends.iter().any(|(from, to)| from == to) {
        spans.retain(|(from, to), _| from != to);
        reader.note("transitions from a state to itself change nothing, and were left out".into());
    }
    let name = |state: usize| Cell { text: state.to_string().into(), span: sizes.span.clone() };
    let transition = |((from, to), span): ((usize, usize), _)| {
        [name(from), name(to), Cell { text: number(totals[from][to]).into(), span }]
    };
    into_grid(Some((0..states).map(name).collect()), spans.into_iter().map(transition).collect(), b' ').map(Some)
}

/// Rows of two states and a number. Numbered states need more rows than a matrix of three would have.
fn without_header<'a>(rows: &[Row<'a>]) -> Option<Vec<Transition<'a>>> {
    let titles = rows.iter().take_while(|row| row.cells.len() == 1).count();
    let transition =
        |row: &Row<'a>| Transition::try_from(row.cells.clone()).ok().filter(|[_, _, rate]| is_number(rate));
    let transitions: Vec<Transition> = rows[titles..].iter().map(transition).collect::<Option<_>>()?;
    let are_named = transitions.iter().all(|[from, to, _]| is_text(from) && is_text(to));
    let are_numbered =
        transitions.iter().all(|[from, to, _]| whole(from).zip(whole(to)).is_some_and(|(from, to)| from != to));
    let is_linked =
        transitions.iter().take(ROWS_TRIED).any(|[from, ..]| transitions.iter().any(|[_, to, _]| to.text == from.text));
    (is_linked && (are_named || (are_numbered && transitions.len() > 4))).then_some(transitions)
}

/// Unless they are given, the states come in the order of their numbers, or else as they first appear.
fn into_grid<'a>(
    states: Option<Vec<Cell<'a>>>,
    transitions: Vec<Transition<'a>>,
    separator: u8,
) -> Result<Grid<'a>, Refusal> {
    let mut states = states.unwrap_or_default();
    let position = |states: &[Cell], name: &Cell| states.iter().position(|state| state.text == name.text);
    for name in transitions.iter().flat_map(|[from, to, _]| [from, to]) {
        if name.is_blank() {
            return Err(Refusal::at(&name.span, "this transition lacks a state"));
        } else if position(&states, name).is_none() {
            states.push(name.clone());
            limits::check_states(states.len()).map_err(|cause| Refusal::at(&name.span, cause))?;
        }
    }
    let split = |name: &Cell| {
        let stem = name.text.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_owned(), name.text[stem.len()..].parse::<u64>().ok())
    };
    let Some(first) = states.first().map(split) else { return Err(Refusal::new("the list holds no transitions")) };
    if states.iter().map(split).all(|(stem, number)| stem == first.0 && number.is_some()) {
        states.sort_by_key(|name| split(name).1);
    }
    let mut rows = vec![vec![None; states.len()]; states.len()];
    for transition @ [from, to, rate] in &transitions {
        let [row, column] = [from, to].map(|name| position(&states, name).unwrap_or(0));
        if let Some(Cell { span, .. }) = rows[row][column].replace(rate.clone()) {
            let cause = format!("the transition from {} to {} is listed twice", clip(&from.text), clip(&to.text));
            return Err(Refusal::at(&span_of(transition), cause).and_at(&span));
        }
    }
    let unlisted = |is_diagonal: bool, state: &Cell| Cell {
        text: if is_diagonal { "" } else { "0" }.into(),
        span: state.span.clone(),
    };
    let filled = |(from, row): (usize, Vec<Option<Cell<'a>>>)| {
        row.into_iter()
            .enumerate()
            .map(|(to, rate)| rate.unwrap_or_else(|| unlisted(from == to, &states[from])))
            .collect()
    };
    let rows = rows.into_iter().enumerate().map(filled).collect();
    Ok(Grid { rows, header: states.clone(), labels: states, separator, ..Grid::default() })
}
