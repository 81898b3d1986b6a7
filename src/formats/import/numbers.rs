//! The numbers of a table. Whether `1,500` is above a thousand depends on how the rest of the table is written.

use super::refusal::{Refusal, clip};
use super::rows::{Cell, INVISIBLE};
use super::{Answer, Reader};
use crate::formats::number;

/// Whether each mark is decimal in a number that could be read both ways; `None` if that must be asked.
pub struct Numbers {
    point: Option<bool>,
    comma: Option<bool>,
}

impl Numbers {
    pub const PLAIN: Self = Self { point: Some(true), comma: None };

    pub fn of(reader: &Reader, cells: &[Cell], separator: u8) -> Self {
        if let Some(mark) = reader.answer(|answer| if let Answer::Decimal(mark) = answer { Some(*mark) } else { None })
        {
            return Self { point: Some(mark == '.'), comma: Some(mark == ',') };
        }
        let is_decimal = |mark: char| {
            let shows_it = |text: &str| {
                text.rfind(['.', ',']).is_some_and(|last| text[last..].starts_with(mark)) && !is_grouped(text, mark)
            };
            cells.iter().any(|cell| cell.text.contains(mark) && shows_it(&undecorated(cell).0.text) && is_number(cell))
        };
        let has_point = is_decimal('.');
        let has_comma = is_decimal(',');
        // One number with both marks, such as 1,200.5, settles what each is for.
        let has_both = cells.iter().any(|cell| cell.text.contains(',') && cell.text.contains('.') && is_number(cell));
        if has_both && has_point != has_comma {
            return Self { point: Some(has_point), comma: Some(has_comma) };
        }
        Self {
            point: (has_point || !has_comma).then_some(true),
            comma: (!has_point && (has_comma || separator == b';')).then_some(true),
        }
    }

    pub fn read(&self, cell: &Cell) -> Result<f64, Refusal> {
        const MAX_LENGTH: usize = 400;
        if let Some(value) = plain_decimal(&cell.text).filter(|_| self.point == Some(true)) {
            return Ok(value);
        }
        let mut text = cell.text.trim().trim_matches(INVISIBLE).to_owned();
        if text.len() > MAX_LENGTH {
            return Err(Refusal::at(&cell.span, format!("\"{}\" is not a number", clip(&text))));
        }
        for mark in [',', '.', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'] {
            let decimals = text.rfind(['.', ',']).filter(|&last| !text[last..].starts_with(mark));
            if !is_grouped(&text[..decimals.unwrap_or(text.len())], mark) {
                continue;
            }
            let is_decimal = match mark {
                _ if decimals.is_some() || text.matches(mark).count() > 1 => Some(false),
                '.' => self.point,
                ',' => self.comma,
                _ => Some(false),
            };
            let Some(is_decimal) = is_decimal else {
                let cause = format!("\"{text}\" could mean {} or {}", text.replace(mark, ""), text.replace(mark, "."));
                return Err(Refusal::at(&cell.span, cause)
                    .offering(Answer::Decimal(','))
                    .offering(Answer::Decimal('.')));
            };
            text = text.replace(mark, if is_decimal { "." } else { "" });
            break;
        }
        number::parse(&text).map_err(|cause| Refusal::at(&cell.span, cause))
    }
}

/// The value of digits with at most one point, as nearly every number of a large table is.
fn plain_decimal(text: &str) -> Option<f64> {
    is_plain_decimal(text).then(|| text.parse().ok())?
}

pub fn is_plain_decimal(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    (1..100).contains(&digits) && (digits == text.len() || (digits + 1 == text.len() && text.contains('.')))
}

/// Whether there are one to three digits and then groups of three, as in `-12,345`.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '−', '+']).split_once(mark) else { return false };
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

/// A rate without its percent sign or a wrapper such as `np.float64(…)`, and what that multiplies it by.
pub fn undecorated<'a>(cell: &'a Cell) -> (Cell<'a>, f64) {
    let text = cell.text.trim();
    let wrapped = || {
        text.strip_prefix("np.")?.strip_suffix(')')?.split_once('(').filter(|(kind, _)| kind.starts_with(['f', 'i']))
    };
    let (plain, factor) = match (text.strip_suffix('%'), text.strip_suffix('‰'), wrapped()) {
        (Some(plain), ..) => (plain, 0.01),
        (_, Some(plain), _) => (plain, 0.001),
        (.., Some((_, plain))) => (plain, 1.0),
        _ => (&*cell.text, 1.0),
    };
    (Cell { text: plain.into(), span: cell.span.clone() }, factor)
}

/// Whether the writer meant a number, even one that will be refused.
pub fn is_number(cell: &Cell) -> bool {
    if is_plain_decimal(&cell.text) {
        return true;
    }
    let cell = &undecorated(cell).0;
    let text = cell.text.trim().trim_matches(INVISIBLE);
    let starts_like_one = text.starts_with(|c: char| c.is_numeric() || "+-−–‐‑－.,".contains(c));
    let lenient = Numbers { point: Some(true), comma: Some(true) };
    starts_like_one
        && !text.ends_with(',')
        && (text.parse::<f64>().is_ok() || text.ends_with("/0") || lenient.read(cell).is_ok())
}
