//! The syntax tree, and the parser that builds it by precedence climbing.

use super::tokens::{Token, Tokens};
use super::{Cause, FormulaError, MAX_CHARACTERS, MAX_DEPTH, Span};

#[derive(Debug)]
pub struct Node {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub enum Kind {
    Number(f64),
    /// The span leaves out a prime.
    Name {
        name: String,
        is_primed: bool,
    },
    Parenthesized(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Call(Function, Vec<Node>),
    /// The span is that of its name.
    UnknownCall,
    /// Only the quantity knows what its arguments are, so they are left as places in the text.
    Quantity {
        name: String,
        arguments: Vec<Span>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// What is written before its arguments, the two signs included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Negate,
    Not,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Min,
    Max,
    If,
}

/// How tightly an operator binds, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// In the order of [`Operator`].
const OPERATORS: [(Operator, &str, Precedence); 13] = [
    (Operator::Or, "or", Precedence::Or),
    (Operator::And, "and", Precedence::And),
    (Operator::Equal, "=", Precedence::Comparison),
    (Operator::Unequal, "!=", Precedence::Comparison),
    (Operator::Less, "<", Precedence::Comparison),
    (Operator::AtMost, "<=", Precedence::Comparison),
    (Operator::Greater, ">", Precedence::Comparison),
    (Operator::AtLeast, ">=", Precedence::Comparison),
    (Operator::Add, "+", Precedence::Sum),
    (Operator::Subtract, "-", Precedence::Sum),
    (Operator::Multiply, "*", Precedence::Product),
    (Operator::Divide, "/", Precedence::Product),
    (Operator::Power, "^", Precedence::Power),
];

/// Each function's name, and how it is called.
pub const FUNCTIONS: [(&str, Function, &str); 7] = [
    ("exp", Function::Exp, "exp(number)"),
    ("ln", Function::Ln, "ln(number)"),
    ("sqrt", Function::Sqrt, "sqrt(number)"),
    ("abs", Function::Abs, "abs(number)"),
    ("min", Function::Min, "min(number, number, …)"),
    ("max", Function::Max, "max(number, number, …)"),
    ("if", Function::If, "if(condition, value if true, value if false)"),
];

impl Operator {
    pub fn sign(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    pub fn precedence(self) -> Precedence {
        OPERATORS[self as usize].2
    }

    /// The loosest that its right operand may be without parentheses. Only powers group to the right.
    pub fn precedence_on_the_right(self) -> Precedence {
        match self.precedence() {
            Precedence::Or => Precedence::And,
            Precedence::And => Precedence::Not,
            Precedence::Comparison => Precedence::Sum,
            Precedence::Sum => Precedence::Product,
            _ => Precedence::Sign,
        }
    }
}

impl Function {
    fn takes(self, arguments: usize) -> bool {
        match self {
            Self::Min | Self::Max => arguments >= 2,
            Self::If => arguments == 3,
            _ => arguments == 1,
        }
    }
}

impl Node {
    pub fn size(&self) -> usize {
        1 + self.children().iter().map(Self::size).sum::<usize>()
    }

    pub fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Parenthesized(inner) => std::slice::from_ref(inner),
            Kind::Binary(_, operands) => &operands[..],
            Kind::Call(_, arguments) => arguments,
            Kind::Number(_) | Kind::Name { .. } | Kind::UnknownCall | Kind::Quantity { .. } => &[],
        }
    }
}

pub fn parse(text: &str, is_quantity: &dyn Fn(&str) -> bool) -> Result<Node, FormulaError> {
    if let Some((excess, _)) = text.char_indices().nth(MAX_CHARACTERS) {
        return Err(Cause::TooLong.at(excess..text.len()));
    }
    let mut parser = Parser { tokens: Tokens::new(text), is_quantity, depth: 0 };
    let root = parser.expression(Precedence::Or)?;
    match parser.tokens.next()? {
        (Token::End, _) => Ok(root),
        (token, span) => Err(parser.out_of_place(&token, span)),
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    is_quantity: &'a dyn Fn(&str) -> bool,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: &'static str) -> Result<bool, FormulaError> {
        let is_next = self.tokens.peek()?.0 == Token::Sign(sign);
        if is_next {
            self.tokens.next()?;
        }
        Ok(is_next)
    }

    /// The fault of a token that follows a whole expression, and neither ends nor continues it.
    fn out_of_place(&self, token: &Token, span: Span) -> FormulaError {
        let text = self.tokens.text[span.clone()].into();
        match token {
            Token::Sign(",") => Cause::StrayComma,
            Token::Sign("'") => Cause::StrayPrime,
            Token::Sign(")") => Cause::Unexpected(text),
            _ => Cause::OperatorMissing(text),
        }
        .at(span)
    }

    /// Reads as far as the operators bind at least so tightly.
    fn expression(&mut self, loosest: Precedence) -> Result<Node, FormulaError> {
        self.depth += 1;
        let start = self.tokens.peek()?.1.start;
        if self.depth > MAX_DEPTH {
            return Err(Cause::TooDeep.at(start..self.tokens.text.len()));
        }
        let mut left = self.operand()?;
        while let Some((operator, right)) = self.operation(loosest)? {
            left = Node { span: start..self.tokens.position, kind: Kind::Binary(operator, Box::new([left, right])) };
        }
        self.depth -= 1;
        Ok(left)
    }

    /// The next operator with its right operand, if it binds tightly enough.
    fn operation(&mut self, loosest: Precedence) -> Result<Option<(Operator, Node)>, FormulaError> {
        let (token, span) = self.tokens.peek()?;
        let is_implicit = matches!(token, Token::Word | Token::Quoted(_) | Token::Sign("("));
        let operator = match token {
            Token::Superscript(power) => {
                self.tokens.next()?;
                return Ok(Some((Operator::Power, Node { span, kind: Kind::Number(power) })));
            }
            _ if is_implicit => Some(Operator::Multiply),
            _ => OPERATORS.iter().find(|(_, sign, _)| token == Token::Sign(sign)).map(|(operator, ..)| *operator),
        };
        let Some(operator) = operator.filter(|operator| operator.precedence() >= loosest) else { return Ok(None) };
        if !is_implicit {
            self.tokens.next()?;
        }
        Ok(Some((operator, self.expression(operator.precedence_on_the_right())?)))
    }

    fn operand(&mut self) -> Result<Node, FormulaError> {
        let (token, span) = self.tokens.next()?;
        let text = &self.tokens.text[span.clone()];
        let kind = match token {
            Token::Number(value) => Kind::Number(value),
            Token::Sign("-") => Kind::Call(Function::Negate, vec![self.expression(Precedence::Sign)?]),
            Token::Sign("not") => Kind::Call(Function::Not, vec![self.expression(Precedence::Not)?]),
            Token::Sign("(") => {
                let inner = self.expression(Precedence::Or)?;
                self.close(span.clone())?;
                Kind::Parenthesized(Box::new(inner))
            }
            Token::Word => return self.call_or_name(text, span),
            Token::Quoted(name) => return self.name(name, span),
            Token::End => return Err(Cause::LastOperandMissing.at(span)),
            _ => return Err(Cause::OperandMissing(text.into()).at(span)),
        };
        Ok(Node { span: span.start..self.tokens.position, kind })
    }

    fn close(&mut self, opening: Span) -> Result<(), FormulaError> {
        match self.tokens.next()? {
            (Token::Sign(")"), _) => Ok(()),
            (Token::End, _) => Err(Cause::Unclosed('(').at(opening)),
            (token, span) => Err(self.out_of_place(&token, span)),
        }
    }

    fn name(&mut self, name: String, span: Span) -> Result<Node, FormulaError> {
        Ok(Node { span, kind: Kind::Name { name, is_primed: self.take("'")? } })
    }

    fn call_or_name(&mut self, word: &str, span: Span) -> Result<Node, FormulaError> {
        let (next, opening) = self.tokens.peek()?;
        if next != Token::Sign("(") {
            return self.name(word.into(), span);
        }
        let kind = match FUNCTIONS.iter().find(|(name, ..)| *name == word.trim_start_matches('\\')) {
            Some(&(_, function, usage)) => {
                self.tokens.next()?;
                let mut arguments = vec![self.expression(Precedence::Or)?];
                while self.take(",")? {
                    arguments.push(self.expression(Precedence::Or)?);
                }
                self.close(opening)?;
                if !function.takes(arguments.len()) {
                    return Err(Cause::Usage(usage).at(span.start..self.tokens.position));
                }
                Kind::Call(function, arguments)
            }
            None if (self.is_quantity)(word) => {
                let arguments;
                (arguments, self.tokens.position) = argument_spans(self.tokens.text, opening)?;
                Kind::Quantity { name: word.into(), arguments }
            }
            // Commas show that a call is meant. The check refuses it, and knows what to suggest.
            None if argument_spans(self.tokens.text, opening.clone())
                .is_ok_and(|(arguments, _)| arguments.len() > 1) =>
            {
                self.tokens.position = argument_spans(self.tokens.text, opening)?.1;
                return Ok(Node { span, kind: Kind::UnknownCall });
            }
            None => return self.name(word.into(), span),
        };
        Ok(Node { span: span.start..self.tokens.position, kind })
    }
}

/// What stands between the commas after an opening parenthesis, and where the closing one ends.
fn argument_spans(text: &str, opening: Span) -> Result<(Vec<Span>, usize), FormulaError> {
    let mut arguments = Vec::new();
    let mut start = opening.end;
    let mut depth = 0;
    let mut is_quoted = false;
    for (index, sign) in text.bytes().enumerate().skip(opening.end) {
        match sign {
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b',' | b')' if depth == 0 => {
                let first = index - text[start..index].trim_start().len();
                arguments.push(first..first + text[first..index].trim_end().len());
                start = index + 1;
                if sign == b')' {
                    let are_none = matches!(&arguments[..], [only] if only.is_empty());
                    return Ok((if are_none { Vec::new() } else { arguments }, start));
                }
            }
            _ => {}
        }
    }
    Err(Cause::Unclosed('(').at(opening))
}
