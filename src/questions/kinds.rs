//! The kinds of question, and how each is written.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Probability,
    Mean,
    StandardDeviation,
    Flow,
    LogLikelihood,
    Integral,
    Jumps,
    Reaches,
    ReachesBefore,
    MeanTime,
    StandardDeviationOfTime,
    QuantileOfTime,
    AfterJumps,
    TimeOfJump,
    With,
    Since,
}

/// What the answer to a kind of question is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    /// The evidence up to its time, or with the option `smooth`, all of it.
    EvidenceSoFar,
    AllEvidence,
    BeliefAtZero,
}

pub struct Form {
    pub kind: Kind,
    pub name: &'static str,
    /// How many conditions or functions of the state come first.
    pub functions: usize,
    pub usage: &'static str,
}

const fn form(kind: Kind, name: &'static str, functions: usize, usage: &'static str) -> Form {
    Form { kind, name, functions, usage }
}

pub const FORMS: [Form; 16] = [
    form(Kind::Probability, "P", 1, "P(condition, time), and then smooth to use all the evidence"),
    form(Kind::Mean, "E", 1, "E(formula, time), and then smooth to use all the evidence"),
    form(Kind::StandardDeviation, "sd", 1, "sd(formula, time), and then smooth to use all the evidence"),
    form(Kind::Flow, "flow", 0, "flow(variable, from, to, time), and then smooth to use all the evidence"),
    form(Kind::LogLikelihood, "loglikelihood", 0, "loglikelihood(time), and then smooth to use all the evidence"),
    form(Kind::Integral, "integral", 1, "integral(formula, time)"),
    form(Kind::Jumps, "jumps", 0, "jumps(variable, from, to, time)"),
    form(Kind::Reaches, "reaches", 1, "reaches(condition, time)"),
    form(Kind::ReachesBefore, "reaches_before", 2, "reaches_before(condition, other condition)"),
    form(Kind::MeanTime, "mean_time_to", 1, "mean_time_to(condition)"),
    form(Kind::StandardDeviationOfTime, "sd_time_to", 1, "sd_time_to(condition)"),
    form(Kind::QuantileOfTime, "quantile_time_to", 1, "quantile_time_to(condition, chance)"),
    form(Kind::AfterJumps, "after_jumps", 1, "after_jumps(condition, number of jumps)"),
    form(Kind::TimeOfJump, "mean_time_of_jump", 0, "mean_time_of_jump(number of jumps)"),
    form(Kind::With, "with", 0, "with(parameter = value, variable = state, …, question)"),
    form(Kind::Since, "since", 0, "since(time, question)"),
];

pub fn is_named(name: &str) -> bool {
    FORMS.iter().any(|form| form.name == name)
}

impl Kind {
    pub(super) fn given(self) -> Given {
        match self {
            Self::Probability | Self::Mean | Self::StandardDeviation | Self::Flow | Self::LogLikelihood => {
                Given::EvidenceSoFar
            }
            Self::Integral | Self::Jumps => Given::AllEvidence,
            _ => Given::BeliefAtZero,
        }
    }

    pub(super) fn names_a_jump(self) -> bool {
        matches!(self, Self::Flow | Self::Jumps)
    }

    pub(super) fn takes_a_number(self) -> bool {
        !matches!(self, Self::ReachesBefore | Self::MeanTime | Self::StandardDeviationOfTime)
    }

    /// Whether its functions are conditions, which count as 1 or 0 whatever their values.
    pub(super) fn takes_conditions(self) -> bool {
        !matches!(self, Self::Mean | Self::StandardDeviation | Self::Integral)
    }
}
