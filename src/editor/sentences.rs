//! Questions as sentences with blanks. A sentence writes a formula, and is read back from it, so only formulas are saved.

use std::collections::BTreeMap;

use super::conditions::{Comparison, Condition, Subject};
use super::rules::state_name;
use crate::formula::names::quoted_if_awkward;
use crate::model::{Scenario, Variable};
use crate::questions::{ANY_STATE, FREE_TIME};
use crate::wording::number;

/// The kinds of sentence that a student picks from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Chance,
    Mean,
    Wait,
    Reach,
    Count,
    Stay,
    JumpChain,
    Arithmetic,
}

pub const TOPICS: [(Topic, &str); 8] = [
    (Topic::Chance, "How likely is …?"),
    (Topic::Mean, "What is the mean of …?"),
    (Topic::Wait, "How long until …?"),
    (Topic::Reach, "Will it reach …?"),
    (Topic::Count, "How often does it jump …?"),
    (Topic::Stay, "How much time in …?"),
    (Topic::JumpChain, "After n jumps …?"),
    (Topic::Arithmetic, "Combine answers …"),
];

/// In a formula and its words, a letter in braces is a blank:
///
/// | | |
/// | --- | --- |
/// | `c`, `d` | Conditions |
/// | `x` | A function of the state |
/// | `t`, `u` | A time, and the end of a span |
/// | `g` | The option `smooth` with its comma, or nothing |
/// | `X`, `a`, `b` | A variable, and the states that it leaves and enters |
/// | `n`, `p` | A number of jumps, and a chance |
/// | `l`, `o`, `r` | Two operands and their operator |
#[derive(Debug, PartialEq)]
pub struct Template {
    pub topic: Topic,
    pub formula: &'static str,
    /// How the sentence starts. The templates of a topic are chosen by this.
    pub opening: &'static str,
    pub words: &'static str,
}

const fn template(topic: Topic, formula: &'static str, opening: &'static str, words: &'static str) -> Template {
    Template { topic, formula, opening, words }
}

/// A formula is read by the first that fits it.
pub static TEMPLATES: [Template; 21] = [
    template(Topic::Chance, "P({c}, {t}{g})", "The chance that", "{c} {t} {g}"),
    template(Topic::Chance, "loglikelihood({u})", "The log-likelihood", "of the evidence {u}"),
    template(Topic::Stay, "E({c}, inf)", "The long-run share of time", "in which {c}"),
    template(Topic::Mean, "E({x}, {t}{g})", "The mean", "of {x} {t} {g}"),
    template(Topic::Mean, "sd({x}, {t}{g})", "The standard deviation", "of {x} {t} {g}"),
    template(Topic::Mean, "sd({x}, {t}{g})^2", "The variance", "of {x} {t} {g}"),
    template(Topic::Wait, "mean_time_to({c})", "The mean time", "until {c}"),
    template(Topic::Wait, "quantile_time_to({c}, 0.5)", "The median time", "until {c}"),
    template(Topic::Wait, "sd_time_to({c})", "The standard deviation", "of the time until {c}"),
    template(Topic::Wait, "sd_time_to({c})^2", "The variance", "of the time until {c}"),
    template(Topic::Wait, "quantile_time_to({c}, {p})", "The quantile", "{p} of the time until {c}"),
    template(Topic::Reach, "reaches({c}, {u})", "The chance that at some point", "{c} {u}"),
    template(Topic::Reach, "1 - reaches({c}, {u})", "The chance that at no point", "{c} {u}"),
    template(Topic::Reach, "reaches_before({c}, {d})", "The chance that first", "{c} no later than {d}"),
    template(
        Topic::Count,
        "flow({X}, {a}, {b}, {t}{g})",
        "The jumps per unit of time",
        "of {X} from {a} to {b} {t} {g}",
    ),
    template(Topic::Count, "jumps({X}, {a}, {b}, {u})", "The mean number of jumps", "of {X} from {a} to {b} {u}"),
    template(Topic::Stay, "integral({c}, {u})", "The mean time in which", "{c} {u}"),
    template(Topic::Stay, "integral({x}, {u})", "The mean integral", "of {x} {u}"),
    template(Topic::JumpChain, "after_jumps({c}, {n})", "The chance that", "{c} after jump {n}"),
    template(Topic::JumpChain, "mean_time_of_jump({n})", "The mean time", "of jump {n}"),
    template(Topic::Arithmetic, "({l}) {o} ({r})", "Take", "{l} {o} {r}"),
];

/// The blank `g` of a question that is given all the evidence.
pub const SMOOTH: &str = ", smooth";
pub const OPERATORS: [(&str, &str); 4] = [("-", "minus"), ("+", "plus"), ("*", "times"), ("/", "divided by")];

pub enum Piece {
    Text(&'static str),
    Blank(char),
}

pub fn pieces(pattern: &'static str) -> impl Iterator<Item = Piece> {
    let piece = |(index, text): (usize, &'static str)| match text.chars().next()? {
        letter if index % 2 == 1 => Some(Piece::Blank(letter)),
        _ => Some(Piece::Text(text)),
    };
    pattern.split(['{', '}']).enumerate().filter_map(piece)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sentence {
    pub template: &'static Template,
    /// The formula in each blank, by its letter. Those of other templates are kept for a change of template.
    pub blanks: BTreeMap<char, String>,
    /// Each parameter or variable that is set otherwise, and its value or start, as formulas.
    pub changes: Vec<(String, String)>,
    /// The time from whose belief it is asked.
    pub since: Option<String>,
}

/// A text up to the first of some signs that is outside all quotes and parentheses, and where that sign is.
fn split_argument(text: &str, ends: &[char]) -> (String, usize) {
    let mut depth = 0;
    let mut is_quoted = false;
    let end = text.find(|sign: char| {
        let is_end = depth == 0 && !is_quoted && ends.contains(&sign);
        match sign {
            '"' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        is_end
    });
    let end = end.unwrap_or(text.len());
    (text[..end].trim().into(), end)
}

/// The arguments of a text that is one call of this name.
fn arguments_of(name: &str, text: &str) -> Option<Vec<String>> {
    let mut rest = text.strip_prefix(name)?.strip_prefix('(')?;
    let mut arguments = Vec::new();
    loop {
        let (argument, end) = split_argument(rest, &[',', ')']);
        arguments.push(argument);
        if &rest[end..] == ")" {
            return Some(arguments);
        }
        rest = rest[end..].strip_prefix(',')?;
    }
}

impl Template {
    /// The blanks of a text that has this form, whatever its spaces.
    fn read(&self, mut text: &str) -> Option<BTreeMap<char, String>> {
        let mut blanks = BTreeMap::new();
        for piece in pieces(self.formula) {
            match piece {
                Piece::Text(literal) => {
                    for sign in literal.chars().filter(|sign| *sign != ' ') {
                        text = text.trim_start().strip_prefix(sign)?;
                    }
                }
                Piece::Blank(letter) => {
                    let (formula, end) = split_argument(
                        text,
                        match letter {
                            'g' => &[')'],
                            'o' => &['('],
                            _ => &[',', ')'],
                        },
                    );
                    let formula = match letter {
                        'g' => ["", SMOOTH]
                            .into_iter()
                            .find(|option| option.replace(' ', "") == formula.replace(' ', ""))?,
                        'o' => OPERATORS.iter().find(|(sign, _)| *sign == formula)?.0,
                        _ => &formula,
                    };
                    blanks.insert(letter, formula.into());
                    text = &text[end..];
                }
            }
        }
        text.trim().is_empty().then_some(blanks)
    }
}

impl Sentence {
    /// A topic's first sentence, about a variable and a time.
    pub fn usual(topic: Topic, scenario: &Scenario, subjects: &[Subject], variable: usize, time: f64) -> Self {
        let template = TEMPLATES.iter().find(|template| template.topic == topic).expect("each topic has a template");
        let blanks = usual_blanks(scenario, subjects, variable.min(subjects.len() - 1), time);
        Self { template, blanks, changes: Vec::new(), since: None }
    }

    /// The sentence that writes a formula, if there is one. Blanks that it lacks are those of `self`.
    pub fn reading(mut self, text: &str, subjects: &[Subject]) -> Option<Self> {
        let mut text = text.trim().to_owned();
        if let Some([time, question]) = arguments_of("since", &text).as_deref() {
            self.since = Some(time.clone());
            text.clone_from(question);
        }
        if let Some([changes @ .., question]) = arguments_of("with", &text).as_deref() {
            for change in changes {
                let (name, end) = split_argument(change, &['=']);
                self.changes.push((name, change.get(end + 1..)?.trim().into()));
            }
            text.clone_from(question);
        }
        let (template, blanks) = TEMPLATES.iter().find_map(|template| {
            let blanks = template.read(&text)?;
            // Only a condition's integral or mean is a time, or a share of it.
            let is_no_time = template.topic == Topic::Stay
                && blanks.get(&'c').is_some_and(|text| Condition::read(text, subjects).is_none());
            (!is_no_time).then_some((template, blanks))
        })?;
        self.blanks.extend(blanks);
        Some(Self { template, ..self })
    }

    pub fn blank(&self, letter: char) -> &str {
        self.blanks.get(&letter).map_or("", String::as_str)
    }

    pub fn formula(&self) -> String {
        let fill = |piece| match piece {
            Piece::Text(text) => text,
            Piece::Blank(letter) => self.blank(letter),
        };
        let mut formula: String = pieces(self.template.formula).map(fill).collect();
        if !self.changes.is_empty() {
            let changes: String = self.changes.iter().map(|(name, value)| format!("{name} = {value}, ")).collect();
            formula = format!("with({changes}{formula})");
        }
        match &self.since {
            Some(time) => format!("since({time}, {formula})"),
            None => formula,
        }
    }
}

/// A variable's first jump that has a rate, as its blanks. A counter's is that step from any state.
pub fn usual_jump(scenario: &Scenario, variable: usize) -> [(char, String); 3] {
    let own = &scenario.variables()[variable];
    let states = own.states.len();
    let mut jumps = (0..states * states).map(|place| (place / states, place % states));
    let (from, to) = jumps.find(|&(from, to)| own.can_jump(from, to)).unwrap_or((0, states - 1));
    let (left, entered) = if has_steps(own) {
        (ANY_STATE.into(), format!("{:+}", to as isize - from as isize))
    } else {
        (state_name(&own.states[from]), state_name(&own.states[to]))
    };
    [('X', quoted_if_awkward(&own.name)), ('a', left), ('b', entered)]
}

/// Whether a variable is a counter that can make the same step from several states.
pub fn has_steps(variable: &Variable) -> bool {
    variable.states.len() > 2 && variable.counts_from().is_some()
}

fn usual_blanks(scenario: &Scenario, subjects: &[Subject], variable: usize, time: f64) -> BTreeMap<char, String> {
    let last = Comparison::usual(subjects, variable);
    let other = Comparison { value: last.value.saturating_sub(1), ..last };
    let numeric = [&subjects[variable]].into_iter().chain(subjects).find(|subject| subject.is_number);
    let mut answers = scenario.questions().iter().rev().cloned();
    let blanks = [
        ('c', last.formula(subjects)),
        ('d', other.formula(subjects)),
        ('x', numeric.map_or_else(|| last.formula(subjects), |subject| subject.formula.clone())),
        ('t', number(time)),
        ('u', number(time)),
        ('n', "1".into()),
        ('p', "0.9".into()),
        ('l', answers.next().unwrap_or("1".into())),
        ('o', if scenario.questions().len() > 1 { "-" } else { "*" }.into()),
        ('r', answers.next().unwrap_or("1".into())),
    ];
    blanks.into_iter().chain(usual_jump(scenario, variable.min(scenario.variables().len() - 1))).collect()
}

/// Whether a question can leave its time open, which it cannot if the scenario has the name for something else.
pub fn has_free_time_to_offer(scenario: &Scenario) -> bool {
    scenario.names().find(FREE_TIME).is_none()
}
