//! Statements as trees of lists, calls and arithmetic.

use super::tokens::{Kind, Token};
use crate::formats::import::refusal::Span;
use crate::formats::import::rows::Cell;

/// Limits how deep a tree is, and so the recursion on it. A bracket counts for more, since it takes more of the stack.
const MAX_DEPTH: usize = 300;
const DEPTH_OF_BRACKET: usize = 10;
pub const MINUSES: [&str; 3] = ["-", "−", "–"];
pub const ASSIGNMENTS: [&str; 4] = ["=", "<-", "<<-", ":="];
pub const UPDATES: [&str; 4] = ["*=", "/=", "+=", "-="];

pub struct Expression<'a> {
    pub span: Span,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    Number(Cell<'a>),
    Name(Cell<'a>),
    Quoted(Cell<'a>),
    /// What is left out, as in R's `q[1, ]`.
    Nothing,
    List(List<'a>),
    /// What follows a value at once, as in `f(x)` and `q[1, 2]`.
    Applied(Box<Expression<'a>>, List<'a>),
    /// A method or an attribute such as `.T`, without its dot. A transposing `'` counts as that one.
    Member(Box<Expression<'a>>, Cell<'a>),
    Unary(Cell<'a>, Box<Expression<'a>>),
    Binary(Cell<'a>, Box<[Expression<'a>; 2]>),
}

/// What stands between two brackets.
pub struct List<'a> {
    pub bracket: char,
    /// Semicolons and line ends start new rows.
    pub rows: Vec<Vec<Item<'a>>>,
    pub has_commas: bool,
}

pub struct Item<'a> {
    /// The name of an argument, or the key in a dictionary.
    pub name: Option<Cell<'a>>,
    pub value: Expression<'a>,
}

/// Cuts the tokens where a line ends, or a semicolon stands, outside all brackets.
pub fn statements<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut depth = 0_usize;
    let mut goes_on = false;
    let ends_statement = |token: &Token| {
        let is_end = depth == 0 && (token.kind == Kind::Semicolon || (token.kind == Kind::LineEnd && !goes_on));
        depth = (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
        goes_on = token.is_operator(&ASSIGNMENTS) || token.is_operator(&["*", "/", "×", "+", "%>%", "|>", "%*%"]);
        is_end
    };
    tokens.split(ends_statement).filter(|statement| !statement.is_empty()).collect()
}

/// The expression that the tokens start with, and the tokens after it.
pub fn parse<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(Expression<'a>, &'t [Token<'a>])> {
    let mut parser = Parser { rest: tokens, end: 0, depth: 0, spaces_separate: false };
    Some((parser.expression(0)?, parser.rest))
}

struct Parser<'t, 'a> {
    rest: &'t [Token<'a>],
    /// Where the latest token ended.
    end: usize,
    depth: usize,
    /// Whether `a -b` is two entries, as it is between MATLAB's brackets.
    spaces_separate: bool,
}

const UNARY_PRECEDENCE: u8 = 5;

fn precedence(operator: &Token) -> u8 {
    match &*operator.cell.text {
        "^" | "**" => 6,
        "*" | "/" | "//" | ".*" | "./" | "×" | "·" | "@" | "%*%" => 4,
        text if text == "+" || MINUSES.contains(&text) => 3,
        text if ASSIGNMENTS.contains(&text) || UPDATES.contains(&text) => 1,
        _ => 2,
    }
}

impl<'t, 'a> Parser<'t, 'a> {
    fn take_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<&'t Token<'a>> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| test(token))?;
        self.rest = rest;
        self.end = token.cell.span.end;
        Some(token)
    }

    fn deepen(&mut self, by: usize) -> Option<()> {
        self.depth += by;
        (self.depth <= MAX_DEPTH).then_some(())
    }

    fn skip_line_end(&mut self) {
        self.take_if(|token| token.kind == Kind::LineEnd);
    }

    /// Takes in the operators that bind more tightly than `looser`.
    fn expression(&mut self, looser: u8) -> Option<Expression<'a>> {
        let depth = self.depth;
        let mut left = self.operand()?;
        loop {
            if !self.spaces_separate {
                self.skip_line_end();
            }
            let starts_entry = self.spaces_separate
                && matches!(self.rest, [sign, next, ..] if !sign.is_attached && next.is_attached && precedence(sign) == 3);
            let binds = |token: &Token| token.kind == Kind::Operator && precedence(token) > looser && !starts_entry;
            let Some(operator) = self.take_if(binds) else { break };
            self.deepen(1)?;
            self.skip_line_end();
            // Assignments and powers group from the right.
            let own = precedence(operator);
            let right = self.expression(if matches!(own, 1 | 6) { own - 1 } else { own })?;
            let span = left.span.start..right.span.end;
            left = Expression { span, form: Form::Binary(operator.cell.clone(), Box::new([left, right])) };
        }
        self.depth = depth;
        Some(left)
    }

    fn operand(&mut self) -> Option<Expression<'a>> {
        let ends_item = |token: &Token| matches!(token.kind, Kind::Comma | Kind::Close | Kind::Semicolon);
        if self.rest.first().is_some_and(ends_item) {
            return Some(Expression { span: self.end..self.end, form: Form::Nothing });
        }
        let token = self.take_if(|token| token.kind != Kind::LineEnd)?;
        let cell = token.cell.clone();
        let start = cell.span.start;
        self.deepen(1)?;
        let form = match token.kind {
            Kind::Number => Form::Number(cell),
            Kind::Name => Form::Name(cell),
            Kind::Quoted => Form::Quoted(cell),
            Kind::Open => Form::List(self.list(token, true)?),
            _ => Form::Unary(cell, Box::new(self.expression(UNARY_PRECEDENCE)?)),
        };
        let mut value = Expression { span: start..self.end, form };
        loop {
            // Between brackets, a list that touches another is the next entry.
            let may_apply = !matches!(value.form, Form::List(_) | Form::Number(_));
            let is_spaced_call = !self.spaces_separate && matches!(value.form, Form::Name(_));
            let applies = |token: &Token| token.is_attached || (is_spaced_call && token.cell.text == "(");
            let form = if let Some(open) = self.take_if(|token| token.kind == Kind::Open && may_apply && applies(token))
            {
                let arguments = self.list(open, open.cell.text != "(")?;
                Form::Applied(Box::new(value), arguments)
            } else if let Some(quote) = self.take_if(|token| token.is_attached && token.is_operator(&["'", ".'"])) {
                Form::Member(Box::new(value), Cell { text: "T".into(), ..quote.cell.clone() })
            } else if let Some(name) = self.take_if(|token| token.is_attached && token.kind == Kind::Name) {
                let text = name.cell.text.strip_prefix('.')?.to_owned().into();
                Form::Member(Box::new(value), Cell { text, ..name.cell.clone() })
            } else {
                return Some(value);
            };
            self.deepen(1)?;
            value = Expression { span: start..self.end, form };
        }
    }

    fn list(&mut self, open: &Token, spaces_separate: bool) -> Option<List<'a>> {
        let bracket = open.cell.text.chars().next()?;
        let outside = std::mem::replace(&mut self.spaces_separate, spaces_separate);
        let depth = self.depth;
        self.deepen(DEPTH_OF_BRACKET)?;
        let mut list = List { bracket, rows: vec![Vec::new()], has_commas: false };
        while self.take_if(|token| token.kind == Kind::Close).is_none() {
            if self.take_if(|token| matches!(token.kind, Kind::Semicolon | Kind::LineEnd)).is_some() {
                list.rows.push(Vec::new());
                continue;
            }
            let name = self.name_of_item(bracket);
            let value = self.expression(0)?;
            list.rows.last_mut()?.push(Item { name, value });
            if matches!(self.rest, [end, comma, ..] if end.kind == Kind::LineEnd && comma.kind == Kind::Comma) {
                self.skip_line_end();
            }
            list.has_commas |= self.take_if(|token| token.kind == Kind::Comma).is_some();
        }
        list.rows.retain(|row| !row.is_empty());
        self.spaces_separate = outside;
        self.depth = depth;
        Some(list)
    }

    fn name_of_item(&mut self, bracket: char) -> Option<Cell<'a>> {
        let [name, mark, ..] = self.rest else { return None };
        let is_named = mark.is_operator(&["="]) || (bracket == '{' && mark.is_operator(&[":"]));
        if !is_named || !matches!(name.kind, Kind::Name | Kind::Quoted | Kind::Number) {
            return None;
        }
        self.rest = &self.rest[2..];
        self.skip_line_end();
        Some(name.cell.clone())
    }
}
