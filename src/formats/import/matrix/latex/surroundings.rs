//! What a formula does to the matrix in it: a factor before or after it, or a transpose.

use super::plain;
use crate::formats::import::Reader;
use crate::formats::import::matrix::grid::Grid;
use crate::formats::import::matrix::symbols::{Symbols, names_in};
use crate::formats::import::refusal::{Refusal, Span, clip};
use crate::formats::import::rows::Cell;
use crate::formats::number;
use crate::formula::Formula;
use crate::wording::rounded;

const MATH_STARTS: [&str; 5] = ["$", "\\[", "\\(", "\\displaystyle", "\\begin{"];
const MATH_ENDS: [&str; 10] = ["$", "\\]", "\\)", "\\end{", "\\\\", "\\quad", "\\qquad", "\\caption", "=", "&"];
/// A line that starts so goes on with the formula of the line before.
const CONTINUATIONS: [&str; 8] = ["\\right", "\\times", "\\cdot", "\\big", "\\Big", "^", "/", "*"];
const TRANSPOSES: [&str; 6] = ["^T", "^t", "^\\top", "^\\intercal", "^\\prime", "'"];
const BRACKETS: [&str; 12] =
    ["\\biggl", "\\biggr", "\\Biggl", "\\Biggr", "\\bigg", "\\Bigg", "\\lbrack", "\\rbrack", "(", ")", "[", "]"];

/// Applies what stands around the matrix at `whole`, or refuses what it cannot.
pub fn apply(reader: &mut Reader, whole: &Span, grid: &mut Grid) -> Result<(), Refusal> {
    let text = reader.text;
    let (before, left_side) = before(text, whole.start);
    if let Some(left_side) =
        left_side.filter(|side| side.contains(['^', '/', '\'']) || side.starts_with(|c: char| c.is_ascii_digit()))
    {
        reader.note(format!("the matrix was read as it stands, though it is given as \"{}\"", clip(&left_side)));
    }
    for span in [before, whole.end..whole.end + length_after(&text[whole.end..])] {
        let source = Cell::within(text, span.clone());
        let mut formula = without_words(&source.text);
        if let Some(rest) =
            TRANSPOSES.iter().find_map(|mark| formula.strip_prefix(mark)).filter(|_| span.start >= whole.end)
        {
            formula = rest.into();
            grid.is_by_column = !grid.is_by_column;
            reader.note("the matrix was transposed, as the formula says".into());
        }
        if formula.is_empty() {
            continue;
        }
        let Some(factor) = factor(&formula) else {
            if let Some(factor) = symbolic_factor(&source.text, span.start < whole.start, &Symbols::new(reader, grid)) {
                grid.multiply_by_formula(&factor);
                continue;
            }
            let cause =
                format!("\"{}\" calculates with the matrix; write out the entries of the result", clip(&source.text));
            return Err(Refusal::at(&source.span, cause));
        };
        grid.factor = Some(grid.factor.unwrap_or(1.0) * factor);
        reader.note(format!("the matrix was multiplied by {}, as the formula says", rounded(factor, 6)));
    }
    Ok(())
}

/// What stands between the matrix and an equals sign or the formula's start, and the left side of that equation.
fn before(text: &str, end: usize) -> (Span, Option<String>) {
    let after_mark = |mark: &&str| {
        let at = text[..end].rfind(mark)? + mark.len();
        Some(if mark.ends_with('{') { text[at..end].find('}').map_or(at, |length| at + length + 1) } else { at })
    };
    let math = MATH_STARTS.iter().filter_map(after_mark).max();
    let line_start = |at: usize| text[..at].rfind(['\n', '\r']).map_or(0, |line_end| line_end + 1);
    let is_table = text[end..].starts_with("\\begin{tab");
    match text[..end].rfind('=').filter(|&equals| !is_table && math.is_none_or(|math| math <= equals)) {
        Some(equals) => {
            let left_side = &text[line_start(equals).max(math.unwrap_or(0))..equals];
            (equals + 1..end, Some(plain(left_side)))
        }
        None if is_table => (end..end, None),
        None => {
            // A factor may stand on the line before.
            let previous = text[..line_start(end)].trim_end();
            let is_prose = !previous[line_start(previous.len())..].contains('\\');
            (math.unwrap_or(line_start(if is_prose { end } else { previous.len() }))..end, None)
        }
    }
}

/// How much of the text after the matrix belongs to its formula.
fn length_after(text: &str) -> usize {
    let mut length = MATH_ENDS.iter().filter_map(|mark| text.find(mark)).min().unwrap_or(text.len());
    let ends_formula = |&(at, mark): &(usize, &str)| match mark {
        "," => !text[..at].ends_with(['\\', '{']),
        _ => !CONTINUATIONS.iter().any(|start| text[at..].trim_start().starts_with(start)),
    };
    length = text[..length].match_indices(['\n', '\r', ',']).take(100).find(ends_formula).map_or(length, |(at, _)| at);
    length
}

/// A formula without its brackets, its punctuation, and words such as a unit.
fn without_words(source: &str) -> String {
    let mut formula = plain(&source.replace("\\times", " × ").replace("\\cdot", " × ").replace("10^", "10**"));
    for bracket in BRACKETS {
        formula = formula.replace(bracket, " ");
    }
    let is_word = |word: &&str| {
        let stem = word.trim_start_matches('/').trim_end_matches("^-1").trim_end_matches([':', '.', ',']);
        (stem.len() > 1 || word.ends_with("^-1"))
            && stem.starts_with(char::is_alphabetic)
            && stem.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
    };
    let symbols: String = formula.split_whitespace().filter(|word| !is_word(word)).collect();
    symbols.trim_matches(['&', '|', ':', ';', ',']).trim_end_matches('.').into()
}

/// Such as `1/2`, `× 10**-3`, `2 × 10**-3 ×` or `/12`.
fn factor(formula: &str) -> Option<f64> {
    let value = |part: &str| match part.strip_prefix("10**") {
        Some(power) => number::parse(&format!("1e{power}")).ok(),
        None if part == "-" => Some(-1.0),
        None => number::parse(part).ok(),
    };
    let parts = formula.trim_matches('×').split('×');
    let product =
        parts.map(|part| part.strip_prefix('/').map_or_else(|| value(part), |divisor| Some(1.0 / value(divisor)?)));
    product.product::<Option<f64>>().filter(|product| product.is_finite())
}

/// Such as `\lambda` before the matrix, or `/\mu` after it. A Latin letter without a value may be another matrix.
fn symbolic_factor(source: &str, is_before: bool, symbols: &Symbols) -> Option<String> {
    let text = plain(source);
    let text = if is_before {
        text.trim_end_matches(['(', '[', '·', ' ']).trim_start_matches(['&', ' ']).to_owned()
    } else {
        let text = text.trim_start_matches([')', ']', '·', ' ']).trim_end_matches(['.', ' ']);
        if text.starts_with('/') { format!("1{text}") } else { text.into() }
    };
    let mut depth = 0;
    let is_sum = text.char_indices().any(|(at, sign)| {
        depth += i32::from(sign == '(') - i32::from(sign == ')');
        depth == 0 && matches!(sign, '+' | '-' | '−') && (at > 0 || !is_before)
    });
    let names = names_in(&Formula::parse(&text).ok()?).ok()?;
    let is_number = |name: &String| symbols.has_value(name) || !name.is_ascii();
    (!is_sum && !names.is_empty() && names.iter().all(is_number)).then_some(text)
}
