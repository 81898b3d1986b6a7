//! The network in the PRISM language, which Storm reads too: a module for each variable.
//!
//! The language has a set of initial states but no distribution over them, so that is written as a formula.

use super::{ExportError, joined, quoted, rows, with_variables};
use crate::formats::Document;
use crate::formula::names::{canonical, spelt_out};
use crate::formula::{Dialect, Printer};
use crate::model::{Names, Scenario, Variable};
use crate::wording::number;

pub fn model(document: &Document) -> Result<String, ExportError> {
    let scenario = with_variables(document)?;
    let names = scenario.variables().iter().enumerate().map(|(index, variable)| identifier('v', index, &variable.name));
    let model = Model { scenario, scope: scenario.names(), names: names.collect(), constants: constants(scenario) };
    let starts: Option<Vec<usize>> = scenario.variables().iter().map(|variable| certain_start(variable)).collect();

    let question = format!("P=? [ F[{0},{0}] {1}=0 ]", real(scenario.horizon()), model.names[0]);
    let question = if starts.is_some() { question } else { format!("filter(sum, start * {question}, \"init\")") };
    let mut text = format!(
        "// A continuous-time Bayesian network, without its evidence. Storm needs --prismcompat.\n\
         // The probability of the first variable's first state at the horizon is\n//   {question}\nctmc\n"
    );
    for (constant, parameter) in model.constants.iter().zip(scenario.parameters()) {
        text += &format!("const double {constant} = {}; // {}\n", real(parameter.value), quoted(&parameter.name));
    }
    for index in 0..model.names.len() {
        text += &model.module(index, starts.as_ref().map(|starts| starts[index]));
    }
    Ok(if starts.is_some() { text } else { text + &model.uncertain_start() })
}

/// The number keeps it apart from other names and from keywords, of which `A`, `P` and `X` are some.
fn identifier(kind: char, index: usize, name: &str) -> String {
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.take(4).fold(format!("{kind}{}", index + 1), |identifier, word| format!("{identifier}_{word:.24}"))
}

/// The words in lower case that PRISM, Storm or the file itself has a use for.
const RESERVED: &str = "bool ceil clock const ctmc ctmdp double dtmc endinit endinvariant endmodule endobservables \
                        endplayer endrewards endsystem false filter floor formula func global init int invariant \
                        label log ma max mdp min mod module nondeterministic observable observables of player pomdp \
                        popta pow prob probabilistic pta rate rewards round smg start stochastic system true";

/// The parameters' names, with Greek letters spelt out. One that the language would not take is numbered.
fn constants(scenario: &Scenario) -> Vec<String> {
    let mut constants: Vec<String> = Vec::new();
    for (index, parameter) in scenario.parameters().iter().enumerate() {
        let name: String =
            canonical(&parameter.name).chars().map(|letter| spelt_out(letter).unwrap_or(letter.into())).collect();
        let looks_numbered = name.starts_with(['v', 'p']) && name[1..].starts_with(|next: char| next.is_ascii_digit());
        let is_plain = name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.bytes().all(|sign| sign.is_ascii_alphanumeric() || sign == b'_')
            && !(looks_numbered || RESERVED.split(' ').any(|word| word == name) || constants.contains(&name));
        constants.push(if is_plain { name } else { identifier('p', index, &name) });
    }
    constants
}

/// Bare digits would be an integer of 32 bits.
fn real(value: f64) -> String {
    let digits = number(value);
    if digits.contains(['.', 'e']) { digits } else { digits + ".0" }
}

fn certain_start(variable: &Variable) -> Option<usize> {
    let [start] = &variable.initial.rows[..] else { return None };
    let state = start.iter().position(|&probability| probability > 0.0)?;
    start[state + 1..].iter().all(|&probability| probability == 0.0).then_some(state)
}

struct Model<'a> {
    scenario: &'a Scenario,
    scope: Names<'a>,
    names: Vec<String>,
    constants: Vec<String>,
}

impl Model<'_> {
    fn condition(&self, variable: usize, state: usize, given: &[(usize, usize)]) -> String {
        let all = [(variable, state)].into_iter().chain(given.iter().copied());
        joined(" & ", &mut all.map(|(variable, state)| format!("{}={state}", self.names[variable])))
    }

    fn module(&self, index: usize, start: Option<usize>) -> String {
        let variable = &self.scenario.variables()[index];
        let name = &self.names[index];
        let mut states = variable.states.iter().enumerate().map(|(state, name)| format!("{state} = {}", quoted(name)));
        let mut text = format!(
            "\n// {}: {}\nmodule {name}_module\n  {name} : [0..{}]{};\n",
            quoted(&variable.name),
            joined(", ", &mut states),
            last_value(variable),
            start.map_or_else(String::new, |state| format!(" init {state}")),
        );
        let printer = Printer { dialect: Dialect::Prism, parameters: &self.constants, number: &real };
        for (row, (given, _)) in rows(self.scenario, &variable.rates).enumerate() {
            for (from, rates) in self.scope.symbolic_rates(index, row).chunks_exact(variable.states.len()).enumerate() {
                let targets = rates.iter().enumerate().filter(|&(to, rate)| to != from && rate.number() != Some(0.0));
                let jumps =
                    joined(" + ", &mut targets.map(|(to, rate)| format!("{} : ({name}'={to})", printer.term(rate))));
                if !jumps.is_empty() {
                    text += &format!("  [] {} -> {jumps};\n", self.condition(index, from, &given));
                }
            }
        }
        text + "endmodule\n"
    }

    fn uncertain_start(&self) -> String {
        let mut factors = Vec::new();
        let mut exclusions = String::new();
        for (index, variable) in self.scenario.variables().iter().enumerate() {
            let mut terms = Vec::new();
            for (given, start) in rows(self.scenario, &variable.initial) {
                for state in 0..=last_value(variable) {
                    let condition = self.condition(index, state, &given);
                    match start.get(state).filter(|&&probability| probability > 0.0) {
                        Some(&probability) => terms.push(format!("({condition} ? {} : 0.0)", real(probability))),
                        None => exclusions += &format!("\n  & !({condition})"),
                    }
                }
            }
            factors.push(format!("({})", terms.join("\n   + ")));
        }
        format!(
            "\n// The states that it may start in, and the probability of each.\n\
             init\n  true{exclusions}\nendinit\n\nformula start =\n    {};\n",
            factors.join("\n  * ")
        )
    }
}

/// A range of one value is widened, by a value that is never taken.
fn last_value(variable: &Variable) -> usize {
    variable.states.len().max(2) - 1
}
