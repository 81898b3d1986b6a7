//! A matrix or table in LaTeX.

mod surroundings;

use super::grid::Grid;
use super::{MAX_ROWS, SECOND_MATRIX, remarks, symbols, table, too_large};
use crate::formats::import::Reader;
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::{Cell, Row};
use crate::formats::number;
use crate::formula::names::quoted_if_awkward;

/// `None` if the text is not LaTeX.
pub fn grid<'a>(reader: &mut Reader<'a>) -> Result<Option<Grid<'a>>, Refusal> {
    let Some(Environment { whole, body }) = find(reader.text)? else { return Ok(None) };
    let rows = rows(reader.text, body)?;
    let mut grid = symbols::arrange(&rows, b'&').map_or_else(|| table::arrange(reader, rows, b'&'), Ok)?;
    grid.values = symbols::values_in(reader.opening(), &plain);
    surroundings::apply(reader, &whole, &mut grid)?;
    remarks::report(reader, &grid);
    Ok(Some(grid))
}

fn rows(text: &str, body: Span) -> Result<Vec<Row<'static>>, Refusal> {
    let mut rows = Vec::new();
    let mut cells = Vec::new();
    let mut start = body.start;
    let mut position = body.start;
    loop {
        let rest = &text.as_bytes()[position.min(body.end)..body.end];
        let (length, ends_cell, ends_row) = match rest {
            [] => (0, true, true),
            [b'&', ..] => (1, true, false),
            [b'\\', b'\\', b'[', ..] => {
                (rest.iter().take(20).position(|&byte| byte == b']').map_or(2, |at| at + 1), true, true)
            }
            [b'\\', b'\\', ..] => (2, true, true),
            [b'\\', b'c', b'r', ..] => (3, true, true),
            [b'\\', ..] => (2, false, false),
            [b'%', ..] => (rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count(), false, false),
            _ => (1, false, false),
        };
        if ends_cell {
            let Cell { text: source, span } = Cell::within(text, start..position.min(body.end));
            cells.push(Cell { text: plain(&source).into(), span });
            start = position + length;
        }
        if ends_row {
            rows.extend(Some(Row::new(std::mem::take(&mut cells))).filter(|row| !row.cells.is_empty()));
        }
        if rows.len().max(cells.len()) > MAX_ROWS {
            return Err(too_large());
        } else if rest.is_empty() {
            return Ok(rows);
        }
        position += length;
    }
}

/// `\begin{bmatrix}` and its end, or the like, and what stands between them.
struct Environment {
    whole: Span,
    body: Span,
}

fn find(text: &str) -> Result<Option<Environment>, Refusal> {
    let mut environments = text.match_indices("\\begin{").filter_map(|(start, begin)| {
        let mut rest = &text[start + begin.len()..];
        let length = rest.bytes().take(30).position(|byte| byte == b'}')?;
        let name = rest[..length].to_ascii_lowercase();
        rest = &rest[length + 1..];
        let has_layout = name.contains("array") || name.contains("tabular");
        (has_layout || name.contains("matrix")).then_some((start, rest, has_layout))
    });
    let Some((start, mut rest, has_layout)) = environments.next() else {
        let command = text.find("matrix{").and_then(|at| Some((text[..at].rfind('\\')?, at + "matrix".len())));
        let Some((start, brace)) = command else {
            let is_bare = text.contains('&') && text.contains("\\\\");
            return Ok(is_bare.then_some(Environment { whole: 0..text.len(), body: 0..text.len() }));
        };
        let group = argument(&mut &text[brace..]);
        let body = brace + 1..brace + group.strip_suffix('}').unwrap_or(group).len();
        return Ok(Some(Environment { whole: start..brace + group.len(), body }));
    };
    if let Some((second, ..)) = environments.next() {
        return Err(Refusal::at(&(second..second + 6), SECOND_MATRIX));
    }
    if rest.starts_with('[') {
        rest = rest.split_once(']').map_or(rest, |(_, after)| after);
    }
    if has_layout {
        argument(&mut rest);
    }
    let body_start = text.len() - rest.len();
    let Some(end) = rest.find("\\end{").map(|length| body_start + length) else {
        return Err(Refusal::at(&(start..body_start), "this has no \\end; the text may be cut off"));
    };
    let whole = start..text[end..].find('}').map_or(text.len(), |length| end + length + 1);
    Ok(Some(Environment { whole, body: body_start..end }))
}

/// Takes a group in braces, or else one character.
fn argument<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let mut depth = 0;
    let last = text.char_indices().find(|&(_, c)| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth <= 0
    });
    let taken;
    (taken, *rest) = text.split_at(last.map_or(text.len(), |(at, c)| at + c.len_utf8()));
    taken
}

/// A cell as a person would type it: `-\frac{1}{2}` becomes `-1/2`.
fn plain(source: &str) -> String {
    plain_within(source, 0)
}

/// The text of a group, in parentheses unless it is one number or one name.
fn operand(group: &str, depth: usize) -> String {
    const MAX_DEPTH: usize = 20;
    let text = if depth < MAX_DEPTH { plain_within(group, depth + 1) } else { "…".into() };
    if text.parse::<f64>().is_ok() || quoted_if_awkward(&text) == text { text } else { format!("({text})") }
}

fn plain_within(mut rest: &str, depth: usize) -> String {
    const UNSEEN: &str = ", ; : ! ( ) [ ] quad hline toprule midrule bottomrule left right displaystyle \
                          text textbf textit textrm mathrm mathbf mathit mathsf bm num";
    let mut out = String::new();
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        match first {
            // A name must not run on into what follows its group.
            '}' if rest.starts_with(char::is_alphabetic) && out.contains(['\\', '_']) => out.push(' '),
            '{' | '}' | '$' => {}
            '^' if rest.starts_with('{') => out.extend(["^", &operand(argument(&mut rest), depth), " "]),
            '~' => out.push(' '),
            '%' => rest = rest.trim_start_matches(|c| c != '\n' && c != '\r'),
            '\\' => {
                let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let command;
                (command, rest) = rest.split_at(letters.max(rest.chars().next().map_or(0, char::len_utf8)));
                match command {
                    _ if command.ends_with("frac") => {
                        // The space keeps the mixed number 1\frac{1}{2} from becoming 11/2.
                        let gap = if out.ends_with(|c: char| c.is_ascii_digit()) { " " } else { "" };
                        let [above, below] = [(); 2].map(|()| operand(argument(&mut rest), depth));
                        let fraction = format!("{above}/{below}");
                        let is_numeric = number::parse(&fraction).is_ok();
                        out += &if is_numeric { format!("{gap}{fraction}") } else { format!(" ({fraction})") };
                    }
                    "sqrt" => out += &format!(" sqrt({})", operand(argument(&mut rest), depth)),
                    "times" | "cdot" => out.push('·'),
                    // A block within blkarray's matrix has a name and a layout.
                    "begin" => _ = [argument(&mut rest), argument(&mut rest)],
                    "textbackslash" => out.push('\\'),
                    _ if is_among(command, "phantom hphantom cline label tag end") => _ = argument(&mut rest),
                    "," | ";" | ":" if out.ends_with(char::is_alphabetic) => out.push(' '),
                    _ if is_among(command, UNSEEN) => {}
                    _ if letters == 0 => out += command,
                    _ => out.extend(["\\", command]),
                }
            }
            _ => out.push(first),
        }
    }
    let tight = out.replace(char::is_whitespace, "");
    match tight.split_once("10^") {
        Some((_, power)) if power.parse::<i32>().is_err() => out.trim().into(),
        Some((digits, power)) if digits.strip_suffix('·').is_some_and(|digits| number::parse(digits).is_ok()) => {
            format!("{}e{power}", digits.trim_end_matches('·'))
        }
        Some((sign @ ("" | "-"), power)) => format!("{sign}1e{power}"),
        _ => out.trim().replace("- ", "-"),
    }
}
