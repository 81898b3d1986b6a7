//! The rate matrices as a LaTeX document, each in a display that can be copied out by itself.

use super::{ExportError, joined, rows, with_variables};
use crate::formats::Document;
use crate::model::wording::rounded;
use crate::model::{RateMatrix, limits};

/// TeX's memory and its widest box allow little more.
const MAX_STATES: usize = 100;
const MAX_NAME_LENGTH: usize = 60;
/// About how many characters fit across the page.
const LINE: usize = 75;

/// From α to ω. Those that LaTeX does not name are left blank.
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi  pi rho varsigma \
                     sigma tau upsilon varphi chi psi omega";

pub fn matrices(document: &Document) -> Result<String, ExportError> {
    let scenario = with_variables(document)?;
    let mut writer = Writer::default();
    let mut body = String::new();
    for variable in scenario.variables() {
        limits::check(variable.states.len(), MAX_STATES, "states", "such a matrix fits no page")?;
        for (given, matrix) in rows(scenario, &variable.rates) {
            writer.width = 0;
            let mut subscript = writer.text(&variable.name);
            for (place, &(parent, state)) in given.iter().enumerate() {
                let parent = &scenario.variables()[parent];
                subscript += if place == 0 { r" \mid " } else { r",\, " };
                subscript += &format!("{} = {}", writer.text(&parent.name), writer.text(&parent.states[state]));
            }
            let formula = format!("Q_{{{subscript}}} = \\; {}", writer.matrix(matrix, &variable.states));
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

#[derive(Default)]
struct Writer {
    /// The letters so far that would stop pdfLaTeX, unless it is given something in their place.
    foreign: String,
    /// Roughly the width of the formula so far, in characters.
    width: usize,
}

impl Writer {
    fn matrix(&mut self, matrix: &RateMatrix, states: &[String]) -> String {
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
            let mut cells = matrix.row(from).iter().zip(&mut widths).map(|(&rate, width)| {
                let digits = rounded(rate, 6);
                let power = digits.split_once('e').map(|(factor, power)| format!(r"{factor} \cdot 10^{{{power}}}"));
                *width = (*width).max(digits.len() + if power.is_some() { 3 } else { 0 });
                power.unwrap_or(digits)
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
            let greek = GREEK.split(' ').nth((letter as usize).wrapping_sub('α' as usize));
            match (letter, greek.filter(|name| !name.is_empty())) {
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
