//! The tokens of R, Python, MATLAB, Julia and Mathematica, as far as they agree.

use crate::formats::import::matrix::MAX_ROWS;
use crate::formats::import::rows::Cell;

pub const MAX_TOKENS: usize = 6 * MAX_ROWS * MAX_ROWS;
const MAX_QUOTED_BYTES: usize = 200;
/// Longest first.
const LONG_OPERATORS: [&str; 17] =
    ["<<-", "%*%", "%>%", "<-", "->", "|>", "==", "**", "//", ".*", "./", ".'", "*=", "/=", "+=", "-=", ":="];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number,
    /// It may hold dots, as `np.array` and `data.frame` do.
    Name,
    Quoted,
    Open,
    Close,
    Comma,
    Semicolon,
    LineEnd,
    Operator,
}

pub struct Token<'a> {
    pub kind: Kind,
    /// Its text leaves out any quotation marks.
    pub cell: Cell<'a>,
    /// Whether nothing stands between it and the token before.
    pub is_attached: bool,
}

impl Token<'_> {
    pub fn is_operator(&self, operators: &[&str]) -> bool {
        self.kind == Kind::Operator && operators.contains(&&*self.cell.text)
    }
}

/// Stops at [`MAX_TOKENS`]. Comments are left out.
pub fn of(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut start = 0;
    while start < text.len() && tokens.len() < MAX_TOKENS {
        let last = tokens.last();
        let is_attached = last.is_some_and(|last| last.cell.span.end == start);
        let follows_value =
            is_attached && last.is_some_and(|last| matches!(last.kind, Kind::Close | Kind::Name | Kind::Number));
        let (kind, length) = first_token(&text[start..], follows_value);
        let span = start..start + length;
        start = span.end;
        let Some(kind) = kind.filter(|&kind| kind != Kind::LineEnd || last.is_some_and(|last| last.kind != kind))
        else {
            continue;
        };
        let content = if kind == Kind::Quoted { span.start + 1..span.end - 1 } else { span.clone() };
        tokens.push(Token { kind, cell: Cell { text: text[content].into(), span }, is_attached });
    }
    tokens
}

/// The kind and length of what a text starts with. Space and comments have no kind.
fn first_token(rest: &str, follows_value: bool) -> (Option<Kind>, usize) {
    let first = rest.chars().next().unwrap_or(' ');
    let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
    let after_mark = rest.strip_prefix("...").or(rest.strip_prefix('\\')).map(|after| after.trim_start_matches(' '));
    let next_line = after_mark.filter(|after| after.starts_with(['\n', '\r'])).map(str::trim_start);
    let after_point = rest.strip_prefix('.').unwrap_or(rest);
    if let Some(operator) = LONG_OPERATORS.iter().find(|operator| rest.starts_with(**operator)) {
        return (Some(Kind::Operator), operator.len());
    }
    match first {
        '[' | '(' | '{' => (Some(Kind::Open), 1),
        ']' | ')' | '}' => (Some(Kind::Close), 1),
        ',' => (Some(Kind::Comma), 1),
        ';' => (Some(Kind::Semicolon), 1),
        '\n' | '\r' => (Some(Kind::LineEnd), 1),
        '#' => (None, line()),
        '%' if !follows_value => (None, line()),
        // MATLAB's and Python's marks for a line that goes on.
        '.' | '\\' if next_line.is_some() => (None, rest.len() - next_line.unwrap_or_default().len()),
        '.' if rest.starts_with("...") => (Some(Kind::Name), 3),
        '"' | '\'' | '`' if !follows_value => {
            let inside = rest.bytes().skip(1).take(MAX_QUOTED_BYTES).take_while(|byte| !matches!(byte, b'\n' | b'\r'));
            let length = inside.map(char::from).position(|byte| byte == first);
            length.map_or((Some(Kind::Operator), 1), |length| (Some(Kind::Quoted), length + 2))
        }
        _ if first.is_whitespace() => (None, first.len_utf8()),
        _ if after_point.starts_with(|c: char| c.is_ascii_digit()) => (Some(Kind::Number), length_of_number(rest)),
        _ if after_point.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
            (Some(Kind::Name), length_of_name(rest))
        }
        _ => (Some(Kind::Operator), first.len_utf8()),
    }
}

/// Whatever is glued to a number belongs to it, so that `2x` is refused as one.
fn length_of_number(rest: &str) -> usize {
    let mut previous = ' ';
    let end = rest.find(|c: char| {
        let is_exponents_sign = matches!(c, '+' | '-' | '−') && matches!(previous, 'e' | 'E');
        previous = c;
        !(c.is_alphanumeric() || matches!(c, '.' | '%') || is_exponents_sign)
    });
    end.unwrap_or(rest.len())
}

fn length_of_name(rest: &str) -> usize {
    let end = rest.char_indices().find(|&(at, c)| {
        let is_joint = match c {
            '.' => rest[at + 1..].starts_with(char::is_alphanumeric),
            ':' => rest[at + 1..].starts_with(':') || rest[..at].ends_with(':'),
            _ => false,
        };
        !(c.is_alphanumeric() || c == '_' || is_joint)
    });
    end.map_or(rest.len(), |(at, _)| at.max(1))
}
