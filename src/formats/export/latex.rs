//! The rate matrices as a LaTeX document, each in a display that can be copied out by itself.

use super::{ExportError, joined, rows, with_variables};
use crate::formats::Document;
use crate::formula::names::canonical;
use crate::formula::{Dialect, Expression, Printer};
use crate::model::{Parameter, limits};
use crate::wording::rounded;

/// TeX's memory and its widest box allow little more.
const MAX_STATES: usize = 100;
const MAX_NAME_LENGTH: usize = 60;
/// About how many characters fit across the page.
const LINE: usize = 75;
const PARAMETERS_PER_LINE: usize = 4;

/// From α to ω. Those that LaTeX does not name are left blank.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi  pi rho varsigma \
                     sigma tau upsilon varphi chi psi omega";

pub fn matrices(document: &Document) -> Result<String, ExportError> {
    let scenario = with_variables(document)?;
    let mut writer = Writer::default();
    let mut body = String::new();
    let names = scenario.names();
    let parameters: Vec<String> = scenario.parameters().iter().map(|own| writer.symbol(&own.name)).collect();
    let printer = Printer { dialect: Dialect::Latex, parameters: &parameters, number: &digits };
    for line in parameters.iter().zip(scenario.parameters()).collect::<Vec<_>>().chunks(PARAMETERS_PER_LINE) {
        let value = |own: &Parameter| printer.print(&Expression::Number(own.value));
        let mut values = line.iter().map(|(symbol, own)| format!("{symbol} = {}", value(own)));
        body += &format!("\n\\[ {} \\]\n", joined(r", \quad ", &mut values));
    }
    for (index, variable) in scenario.variables().iter().enumerate() {
        limits::check(variable.states.len(), MAX_STATES, "states", "such a matrix fits no page")?;
        for (row, (given, _)) in rows(scenario, &variable.rates).enumerate() {
            writer.width = 0;
            let mut subscript = writer.text(&variable.name);
            for (place, &(parent, state)) in given.iter().enumerate() {
                let parent = &scenario.variables()[parent];
                subscript += if place == 0 { r" \mid " } else { r",\, " };
                subscript += &format!("{} = {}", writer.text(&parent.name), writer.text(&parent.states[state]));
            }
            let rates: Vec<String> = names.symbolic_rates(index, row).iter().map(|rate| printer.print(rate)).collect();
            let formula = format!("Q_{{{subscript}}} = \\; {}", writer.matrix(&rates, &variable.states));
            body += &if writer.width > LINE {
                format!("\n\\[ \\resizebox{{\\linewidth}}{{!}}{{$\n{formula}\n$}} \\]\n")
            } else {
                format!("\n\\[\n{formula}\n\\]\n")
            };
        }
    }
    let mut stand_ins = writer
        .foreign
        .chars()
        .map(|letter| format!("  \\DeclareUnicodeCharacter{{{0:04X}}}{{[U+{0:04X}]}}\n", u32::from(letter)));
    Ok(format!(
        "% Rates to six digits, from the row's state to the column's.\n\
         \\documentclass{{article}}\n\\usepackage{{amsmath,graphicx,lmodern}}\n\
         \\ifdefined\\DeclareUnicodeCharacter % pdfLaTeX\n  \\usepackage[T1]{{fontenc}}\n{}\\fi\n\
         \\begin{{document}}\n{body}\n\\end{{document}}\n",
        joined("", &mut stand_ins)
    ))
}

fn greek(letter: char) -> Option<&'static str> {
    GREEK.split(' ').nth((letter as usize).wrapping_sub('α' as usize)).filter(|name| !name.is_empty())
}

fn digits(value: f64) -> String {
    let digits = rounded(value, 6);
    digits.split_once('e').map(|(factor, power)| format!(r"{factor} \cdot 10^{{{power}}}")).unwrap_or(digits)
}

/// About how many characters a formula takes on the page, where a command is one.
fn printed_width(formula: &str) -> usize {
    let mut is_in_command = false;
    let is_seen = |sign: &char| {
        is_in_command = *sign == '\\' || (is_in_command && sign.is_ascii_alphabetic());
        *sign == '\\' || !(is_in_command || "{}^_ ".contains(*sign))
    };
    formula.chars().filter(is_seen).count()
}

#[derive(Default)]
struct Writer {
    /// The letters so far that would stop pdfLaTeX, unless it is given something in their place.
    foreign: String,
    /// Roughly the width of the formula so far, in characters.
    width: usize,
}

impl Writer {
    /// A parameter's name: a letter with any subscript, or else the name as text.
    fn symbol(&mut self, name: &str) -> String {
        let spelling = canonical(name);
        let mut letters = spelling.chars();
        let letter = match letters.next() {
            Some(letter) if letter.is_ascii_alphabetic() => Some(letter.into()),
            letter => letter.and_then(greek).map(|name| format!(r"\{name}")),
        };
        let rest = letters.as_str();
        let subscript = rest.strip_prefix('_').unwrap_or(rest);
        let is_subscript =
            subscript.bytes().all(|sign| sign.is_ascii_digit() || (subscript != rest && sign.is_ascii_alphabetic()));
        match letter {
            Some(letter) if rest.is_empty() => letter,
            Some(letter) if is_subscript => format!("{letter}_{{{subscript}}}"),
            _ => self.escaped(name),
        }
    }

    /// The `rates` are the rows, end to end.
    fn matrix(&mut self, rates: &[String], states: &[String]) -> String {
        let mut table = String::from("\\bordermatrix{\n");
        let mut widths = Vec::new();
        let mut names = Vec::new();
        for state in states {
            widths.push(state.chars().count().min(MAX_NAME_LENGTH));
            names.push(self.escaped(state));
        }
        self.width += 6 + widths.iter().max().unwrap_or(&0);
        table += &format!("  & {} \\cr\n", names.join(" & "));
        for (from, name) in names.iter().enumerate() {
            let mut cells = rates[from * states.len()..].iter().zip(&mut widths).map(|(rate, width)| {
                *width = (*width).max(printed_width(rate));
                rate.clone()
            });
            table += &format!("  {name} & {} \\cr\n", joined(" & ", &mut cells));
        }
        self.width += widths.iter().map(|width| width + 2).sum::<usize>();
        table + "}"
    }

    fn text(&mut self, name: &str) -> String {
        self.width += 1 + name.chars().count().min(MAX_NAME_LENGTH);
        self.escaped(name)
    }

    fn escaped(&mut self, name: &str) -> String {
        let mut text = String::new();
        for (place, letter) in name.chars().enumerate() {
            match (letter, greek(letter)) {
                _ if place == MAX_NAME_LENGTH => return format!(r"\text{{{text}\dots}}"),
                (_, Some(name)) => text += &format!(r"\ensuremath{{\{name}}}"),
                ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => text.extend(['\\', letter]),
                ('\\', _) => text += r"\textbackslash{}",
                ('^', _) => text += r"\textasciicircum{}",
                ('~', _) => text += r"\textasciitilde{}",
                ('"', _) => text += r"\textquotedbl{}",
                ('\'', _) => text += r"\textquotesingle{}",
                ('`', _) => text += r"\textasciigrave{}",
                // Two of these in a row would join into another sign.
                ('-' | ',' | '<' | '>', _) if text.ends_with(letter) => text.extend(['{', '}', letter]),
                _ if letter.is_control() || letter.is_whitespace() => text.push(' '),
                _ => {
                    if (letter > 'ž' || "ĦħĸĿŀŉŦŧ".contains(letter)) && !self.foreign.contains(letter) {
                        self.foreign.push(letter);
                    }
                    text.push(letter);
                }
            }
        }
        format!(r"\text{{{text}}}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::{View, paper_example};

    #[test]
    fn names_stay_text() {
        let mut writer = Writer::default();
        assert_eq!(writer.escaped("a_b\\c%\n\n--λ雨"), r"\text{a\_b\textbackslash{}c\%  -{}-\ensuremath{\lambda}雨}");
        assert_eq!(writer.foreign, "雨");
    }

    #[test]
    fn each_matrix_is_named_by_its_parents() {
        let text = matrices(&Document { scenario: paper_example(), view: View::default() }).unwrap();
        let expected = r"Q_{\text{B} \mid \text{A} = \text{a1}} = \; \bordermatrix{
  & \text{b0} & \text{b1} \cr
  \text{b0} & -5 & 5 \cr
  \text{b1} & 6 & -6 \cr
}";
        assert!(text.contains(expected), "{text}");
    }
}
