//! What a course asks of a model: how likely, how many, and how long until. `docs/questions.md` lists the questions.
//!
//! A [`Question`] is a formula whose calls, such as `P(c, t)`, are answered by [queries](crate::inference::queries).
//! An [`Inquiry`] puts some questions to a scenario, at any number of times and of values for its parameters.

mod check;
mod context;
mod evaluation;
mod exact;
mod given;
pub mod histogram;
mod inquiry;
mod kinds;
mod sampled;
pub mod small_chain;
mod table;
#[cfg(test)]
mod tests;
pub mod trials;
pub mod working;

pub use inquiry::{Answer, Inquiry, MAX_ANSWERS, Outcome, Sampling, Setting, describe_setting};
pub use kinds::{FORMS, Kind, is_named};

use crate::formula::{Expression, Mention, Span};
use crate::inference::Task;
use crate::inference::queries::beliefs::Transition;

/// The name of the free time, unless the scenario has that name for something else.
pub const FREE_TIME: &str = "t";
/// In place of the state that a jump leaves. The state that it enters is then a step, such as `+1`.
pub const ANY_STATE: &str = "any";

/// A state that has that name keeps it.
pub fn means_any_state(text: &str, states: &[String]) -> bool {
    text == ANY_STATE && !states.iter().any(|state| state == ANY_STATE)
}

/// A question whose names are looked up in a scenario.
pub struct Question {
    text: String,
    root: Term,
    /// Where it names the scenario's parameters, variables and states, in the order of the text.
    pub mentions: Vec<Mention>,
}

/// A formula within a question. To it, the free time is one more parameter, after the scenario's own.
struct Term {
    span: Span,
    expression: Expression,
    /// One for each of the expression's quantities, in the order of the text.
    calls: Vec<Call>,
    has_free_time: bool,
}

struct Call {
    span: Span,
    query: Query,
}

enum Query {
    Basic(Basic),
    With { changes: Vec<Change>, question: Term },
    Since { time: Term, question: Term },
}

/// A question that holds no other. Its [form](FORMS) says which of these it has.
struct Basic {
    kind: Kind,
    /// Conditions, or a function of the state.
    functions: Vec<Term>,
    jump: Option<Transition>,
    /// A time, a number of jumps or a chance.
    number: Option<Term>,
    task: Task,
    /// Whether the evidence at the time itself is left out.
    just_before: bool,
}

enum Change {
    Parameter(usize, Term),
    /// The condition holds in just the state that the variable starts in.
    Start(usize, Term),
}

impl Question {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the answer depends on a time that the question leaves open.
    pub fn has_free_time(&self) -> bool {
        self.root.has_free_time
    }

    /// Whether it is a formula in the parameters and the free time alone.
    pub fn is_closed_form(&self) -> bool {
        self.root.calls.is_empty()
    }

    /// The first call that holds no other.
    fn subject(&self) -> Option<&Basic> {
        let mut term = &self.root;
        loop {
            match &term.calls.first()?.query {
                Query::Basic(basic) => return Some(basic),
                Query::With { question, .. } | Query::Since { question, .. } => term = question,
            }
        }
    }
}

impl Term {
    /// The term, and every term within its calls.
    fn all(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || {
            unvisited.pop().inspect(|term| unvisited.extend(term.calls.iter().flat_map(|call| call.query.terms())))
        })
    }
}

impl Query {
    /// The terms that must be known before any time can be asked about.
    fn settings(&self) -> Vec<&Term> {
        match self {
            Self::Basic(basic) => basic.functions.iter().collect(),
            Self::With { changes, .. } => {
                changes.iter().map(|(Change::Parameter(_, term) | Change::Start(_, term))| term).collect()
            }
            Self::Since { time, .. } => vec![time],
        }
    }

    fn terms(&self) -> Vec<&Term> {
        let last = match self {
            Self::Basic(basic) => basic.number.as_ref(),
            Self::With { question, .. } | Self::Since { question, .. } => Some(question),
        };
        self.settings().into_iter().chain(last).collect()
    }
}

impl Basic {
    /// Whether its time is written as `inf`.
    fn is_for_ever(&self) -> bool {
        self.number.as_ref().and_then(|time| time.expression.number()) == Some(f64::INFINITY)
    }
}
