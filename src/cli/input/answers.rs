//! The options that answer what the page would ask about a file.

use clap::{Args, ValueEnum};

use crate::formats::import::{Answer, UNITS, Unit};

#[derive(Args)]
pub struct Answers {
    /// The matrix has the rates out of a state in a column
    #[arg(long, help_heading = "Reading")]
    transpose: bool,

    /// Blank cells of the matrix are rates of 0
    #[arg(long, help_heading = "Reading")]
    blanks_are_zero: bool,

    /// What a first row and column of numbers hold, where that is unclear
    #[arg(long, value_name = "WHAT", help_heading = "Reading")]
    first_row: Option<FirstRow>,

    /// The decimal mark, where a number such as 1,500 is unclear
    #[arg(long, value_name = "MARK", help_heading = "Reading")]
    decimal: Option<Mark>,

    /// How to read a date such as 01/02/2024
    #[arg(long, value_name = "ORDER", help_heading = "Reading")]
    dates: Option<Order>,

    /// The unit of the rates, in which dates and clock times are counted [default: the scenario's]
    #[arg(long, value_name = "UNIT", value_parser = unit, help_heading = "Reading")]
    time_unit: Option<&'static Unit>,

    /// Subtract the earliest time of the evidence from all its times
    #[arg(long, help_heading = "Reading")]
    count_from_first: bool,

    /// Let the timeline run to the end of the evidence
    #[arg(long, help_heading = "Reading")]
    extend_horizon: bool,

    /// Which sample or subject of the evidence to read [default: the first]
    #[arg(long, value_name = "ID", help_heading = "Reading")]
    sample: Option<String>,

    /// The variable of a table that has only times and states
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    evidence_of: Option<String>,

    /// Read an unknown name of the evidence as another; may be repeated
    #[arg(long, num_args = 2, value_names = ["WRITTEN", "MEANT"], allow_hyphen_values = true, help_heading = "Reading")]
    rename: Vec<String>,

    /// Leave a column of the evidence out; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    ignore_column: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FirstRow {
    Names,
    Rates,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mark {
    Comma,
    Point,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

fn unit(name: &str) -> Result<&'static Unit, String> {
    Unit::named(name).ok_or_else(|| format!("the units are {}", UNITS.each_ref().map(|unit| unit.name).join(", ")))
}

impl Answers {
    pub fn list(&self) -> Vec<Answer> {
        let single = [
            self.transpose.then_some(Answer::Transpose),
            self.blanks_are_zero.then_some(Answer::BlanksAreZero),
            self.first_row.map(|row| Answer::NumbersAreNames(row == FirstRow::Names)),
            self.decimal.map(|mark| Answer::Decimal(if mark == Mark::Comma { ',' } else { '.' })),
            self.dates.map(|order| Answer::DayFirst(order == Order::DayFirst)),
            self.time_unit.map(Answer::TimeUnit),
            self.count_from_first.then_some(Answer::CountFromFirst),
            self.extend_horizon.then_some(Answer::ExtendHorizon),
            self.sample.clone().map(Answer::Sample),
            self.evidence_of.clone().map(Answer::Variable),
        ];
        let renames =
            self.rename.chunks(2).map(|pair| Answer::Rename { written: pair[0].clone(), meant: pair[1].clone() });
        let ignored = self.ignore_column.iter().cloned().map(Answer::IgnoreColumn);
        single.into_iter().flatten().chain(renames).chain(ignored).collect()
    }
}

/// The option that gives this answer, ready to be pasted into a shell.
pub fn flag(answer: &Answer) -> String {
    match answer {
        Answer::Transpose => "--transpose".into(),
        Answer::BlanksAreZero => "--blanks-are-zero".into(),
        Answer::NumbersAreNames(are) => format!("--first-row {}", if *are { "names" } else { "rates" }),
        Answer::Decimal(mark) => format!("--decimal {}", if *mark == ',' { "comma" } else { "point" }),
        Answer::DayFirst(is) => format!("--dates {}-first", if *is { "day" } else { "month" }),
        Answer::TimeUnit(unit) => format!("--time-unit {}", unit.name),
        Answer::CountFromFirst => "--count-from-first".into(),
        Answer::ExtendHorizon => "--extend-horizon".into(),
        Answer::Sample(id) => format!("--sample {}", quoted(id)),
        Answer::Variable(name) => format!("--evidence-of {}", quoted(name)),
        Answer::Rename { written, meant } => format!("--rename {} {}", quoted(written), quoted(meant)),
        Answer::IgnoreColumn(name) => format!("--ignore-column {}", quoted(name)),
    }
}

fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_.".contains(c)) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
