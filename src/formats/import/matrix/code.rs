//! A matrix as a program writes it: NumPy's and Mathematica's nested lists, MATLAB's `[a b; c d]`, and R's `rbind`,
//! `cbind` and `matrix`. Nothing is evaluated, so any arithmetic around the matrix is refused.

use super::{Grid, MAX_ROWS, span_of, too_large};
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::is_number;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::Cell;

const MAX_TOKENS: usize = 3 * MAX_ROWS * MAX_ROWS;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Open,
    Close,
    Word,
    Quoted,
    Assign,
    /// A semicolon or the end of a line.
    Break,
}

struct Token<'a> {
    kind: Kind,
    cell: Cell<'a>,
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next().filter(|_| tokens.len() < MAX_TOKENS) {
        let rest = &text[start..];
        let last = tokens.last();
        let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
        let touches_last = last.is_some_and(|last| last.cell.span.end == start);
        let follows_value = touches_last && last.is_some_and(|last| matches!(last.kind, Kind::Close | Kind::Word));
        let closing_quote = || rest.bytes().skip(1).take(200).position(|byte| char::from(byte) == first);
        let (kind, length) = match first {
            '[' | '(' | '{' => (Some(Kind::Open), 1),
            ']' | ')' | '}' => (Some(Kind::Close), 1),
            ';' | '\n' | '\r' => (last.is_none_or(|last| last.kind != Kind::Break).then_some(Kind::Break), 1),
            '=' => (Some(Kind::Assign), 1),
            '<' if rest.starts_with("<-") => (Some(Kind::Assign), 2),
            '#' | '%' if !follows_value => (None, line()),
            // MATLAB's mark for a line that goes on.
            '.' if rest.starts_with("...\n") || rest.starts_with("...\r") => {
                (None, rest.len() - rest[3..].trim_start().len())
            }
            '"' | '\'' if !follows_value => {
                closing_quote().map_or((Some(Kind::Word), 1), |at| (Some(Kind::Quoted), at + 2))
            }
            _ if first == ',' || first.is_whitespace() => (None, first.len_utf8()),
            _ => {
                let ends_word = |c: char| c.is_whitespace() || "[](){};,=<".contains(c);
                let after_first = first.len_utf8();
                (Some(Kind::Word), rest[after_first..].find(ends_word).map_or(rest.len(), |at| after_first + at))
            }
        };
        let mut span = start..start + length;
        start = span.end;
        let Some(kind) = kind else { continue };
        // Spaces may stand around the bar of a fraction.
        let is_fraction = |last: &mut Token| {
            (kind, last.kind) == (Kind::Word, Kind::Word) && (first == '/' || last.cell.text.ends_with('/'))
        };
        if let Some(numerator) = tokens.pop_if(is_fraction) {
            span.start = numerator.cell.span.start;
        }
        let content = if kind == Kind::Quoted { span.start + 1..span.end - 1 } else { span.clone() };
        tokens.push(Token { kind, cell: Cell { text: text[content].into(), span } });
    }
    tokens
}

/// The tokens inside each pair of brackets that holds no other, but for indices and calls such as `q[1, 2]`.
fn innermost_lists(tokens: &[Token]) -> Vec<Span> {
    let mut lists = Vec::new();
    let mut open = None;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open => {
                let before = tokens[..index].last().filter(|before| before.cell.span.end == token.cell.span.start);
                let is_call = before.is_some_and(|before| before.kind == Kind::Word && before.cell.text != "c");
                open = (!is_call).then_some(index + 1);
            }
            Kind::Close => lists.extend(open.take().map(|start| start..index)),
            _ => {}
        }
    }
    lists
}

/// The values of a list, without the names in R's `c(a = 1, b = 2)`.
fn values<'a>(list: &[Token<'a>]) -> Vec<Cell<'a>> {
    let is_name = |index: usize| list.get(index + 1).is_some_and(|next| next.kind == Kind::Assign);
    let is_value =
        |&(index, token): &(usize, &Token)| matches!(token.kind, Kind::Word | Kind::Quoted) && !is_name(index);
    list.iter().enumerate().filter(is_value).map(|(_, token)| token.cell.clone()).collect()
}

/// `None` if the text holds no list of numbers.
pub fn grid(text: &str) -> Result<Option<Grid<'_>>, Refusal> {
    let tokens = tokens(text);
    let lists = innermost_lists(&tokens);
    let is_row = |list: &&Span| {
        let list = &tokens[(*list).clone()];
        let numbers = list.iter().filter(|token| token.kind == Kind::Word && is_number(&token.cell)).count();
        numbers > 0 && values(list).len() > 1
    };
    let rows: Vec<&Span> = lists.iter().filter(is_row).collect();
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Ok(None) };
    if tokens.len() == MAX_TOKENS || rows.len() > MAX_ROWS {
        return Err(too_large());
    }
    if let Some(gap) = tokens[first.start..last.end].iter().find(|token| token.cell.text == "...") {
        return Err(Refusal::at(&gap.cell.span, "the printout leaves entries out; print it whole, or save it as CSV"));
    }
    let has_word = |tokens: &[Token], words: &str| {
        tokens.iter().any(|token| token.kind == Kind::Word && is_among(&token.cell.text, words))
    };
    let mut grid = Grid { separator: b',', ..Grid::default() };
    let mut is_by_column = has_word(&tokens[..first.start], "cbind np.column_stack");
    if rows.len() > 1 {
        grid.rows = rows.iter().map(|&row| values(&tokens[row.clone()])).collect();
    } else if first.start >= 2 && tokens[first.start - 2].cell.text == "c" {
        // R's matrix() fills its columns first, unless it is told otherwise.
        let entries = values(&tokens[(*first).clone()]);
        grid.rows = entries.chunks(entries.len().isqrt()).map(<[Cell]>::to_vec).collect();
        is_by_column = !has_word(&tokens[last.end..], "T TRUE");
        if entries.len() != entries.len().isqrt().pow(2) {
            let cause = format!("a rate matrix is square, and {} entries do not fill one", entries.len());
            return Err(Refusal::at(&span_of(&entries), cause));
        }
    } else {
        let lines = tokens[(*first).clone()].split(|token| token.kind == Kind::Break);
        grid.rows = lines.map(values).filter(|row| !row.is_empty()).collect();
    }
    refuse_arithmetic(&tokens, &rows, grid.rows.len())?;
    find_names(&mut grid, &tokens, &lists, &rows);
    if is_by_column {
        grid.check_shape()?;
        grid.transpose();
    }
    Ok(Some(grid))
}

/// Looks at everything outside the rows, from the statement that holds the first on. R may state the matrix's `size`.
fn refuse_arithmetic(tokens: &[Token], rows: &[&Span], size: usize) -> Result<(), Refusal> {
    let mut start = rows[0].start;
    while start > 0 && !(tokens[start - 1].kind == Kind::Break && depth(&tokens[..start]) <= 0) {
        start -= 1;
    }
    let size = size.to_string();
    let gaps = rows.iter().map(|row| row.end).zip(rows[1..].iter().map(|row| row.start).chain([tokens.len()]));
    for index in (start..rows[0].start).chain(gaps.flat_map(|(from, to)| from..to)) {
        let Token { kind, cell } = &tokens[index];
        let next = tokens.get(index + 1).map(|next| next.kind);
        let calculates = cell.text.contains(['*', '/', '^', '\'', '@'])
            || cell.text.ends_with(".T")
            || cell.text.to_ascii_lowercase().ends_with("transpose")
            || is_among(&cell.text, "t - + -np.array")
            || (is_number(cell) && cell.text != size && next != Some(Kind::Assign));
        if *kind == Kind::Word && calculates {
            let cause = "this calculates with the matrix, and code is not run here; print the result and paste that";
            return Err(Refusal::at(&cell.span, cause));
        }
    }
    Ok(())
}

/// How many brackets are open after the last few tokens; a statement does not start further back.
fn depth(tokens: &[Token]) -> i32 {
    let change = |token: &Token| i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
    tokens.iter().rev().take(100).map(change).sum()
}

/// Names stand before R's rows, as in `rbind(well = c(…))`, or in lists of their own.
fn find_names<'a>(grid: &mut Grid<'a>, tokens: &[Token<'a>], lists: &[Span], rows: &[&Span]) {
    let size = grid.rows.len();
    let is_quoted = |list: &&[Token]| list.iter().all(|token| matches!(token.kind, Kind::Quoted | Kind::Break));
    let quoted = lists.iter().map(|list| &tokens[list.clone()]).filter(is_quoted).map(values);
    let mut names = quoted.filter(|names| names.len() == size);
    let name_before = |row: &&Span| match &tokens[..row.start] {
        [.., name, assign, c, _] if assign.kind == Kind::Assign && c.cell.text == "c" => Some(name.cell.clone()),
        _ => None,
    };
    let before_rows = rows.iter().map(name_before).collect::<Option<Vec<_>>>().filter(|names| names.len() == size);
    grid.labels = before_rows.or_else(|| names.next()).unwrap_or_default();
    grid.header = names.next().unwrap_or_default();
    let pandas_word =
        tokens.iter().find(|token| token.kind == Kind::Word && is_among(&token.cell.text, "index columns"));
    if pandas_word.is_some_and(|word| word.cell.text == "columns") {
        std::mem::swap(&mut grid.labels, &mut grid.header);
    }
}
