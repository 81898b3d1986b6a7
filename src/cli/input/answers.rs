//! The options that answer what the page would ask about a file.

use clap::{Args, ValueEnum};

use crate::cli::{CommandError, WRONG_USAGE};
use crate::formats::import::{Answer, UNITS, Unit};
use crate::formats::number;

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

    /// What a column of the evidence holds: time, from, to, variable, state, subject or a variable's name; may be repeated
    #[arg(long, value_name = "HEADING=ROLE", value_parser = column, help_heading = "Reading")]
    column: Vec<Answer>,

    /// Whether a row of the evidence is an instant, or lasts until the next [default: snapshots]
    #[arg(long, value_name = "KIND", help_heading = "Reading")]
    rows: Option<Rows>,

    /// A row of the evidence in this state gives the exact time of entry, as for a death; may be repeated
    #[arg(long, value_name = "VARIABLE=STATE", value_parser = entered, help_heading = "Reading")]
    entered: Vec<Answer>,

    /// Give a parameter another value, or one that a matrix lacks; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = value, help_heading = "Reading")]
    pub set: Vec<(String, f64)>,

    /// The matrix holds transition probabilities over this time
    #[arg(long, value_name = "T", value_parser = number::parse, help_heading = "Reading")]
    probabilities_over: Option<f64>,

    /// Take the nearest rates, if none give those probabilities
    #[arg(long, requires = "probabilities_over", help_heading = "Reading")]
    nearest_rates: bool,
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Rows {
    Snapshots,
    Stays,
}

fn column(text: &str) -> Result<Answer, &'static str> {
    let (heading, role) = text.rsplit_once('=').ok_or("write it as HEADING=ROLE, such as age=time")?;
    Ok(Answer::Column { heading: heading.trim().into(), role: role.trim().into() })
}

fn entered(text: &str) -> Result<Answer, &'static str> {
    let (variable, state) = text.split_once('=').ok_or("write it as VARIABLE=STATE, such as Health=dead")?;
    Ok(Answer::Entered { variable: variable.trim().into(), state: state.trim().into() })
}

fn value(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write it as NAME=VALUE, such as lambda=3")?;
    Ok((name.trim().into(), number::parse(value).map_err(|error| error.to_string())?))
}

fn unit(name: &str) -> Result<&'static Unit, String> {
    Unit::named(name).ok_or_else(|| format!("the units are {}", UNITS.each_ref().map(|unit| unit.name).join(", ")))
}

impl Answers {
    /// Refuses an option that would change the numbers, but has no matrix or no table to act on.
    pub fn check_used(&self, has_matrix: bool, has_evidence: bool) -> Result<(), CommandError> {
        let message = if self.probabilities_over.is_some() && !has_matrix {
            "--probabilities-over is for a matrix, and FILE is a whole network"
        } else if (self.rows.is_some() || !self.column.is_empty() || !self.entered.is_empty()) && !has_evidence {
            "--rows, --column and --entered are for a table, which is given as --evidence"
        } else {
            return Ok(());
        };
        Err(CommandError { code: WRONG_USAGE, message: message.into() })
    }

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
            self.rows.map(|rows| Answer::RowsAreStays(rows == Rows::Stays)),
            self.probabilities_over.map(Answer::ProbabilitiesOver),
            self.nearest_rates.then_some(Answer::NearestRates),
            // The last value for a name counts.
            Some(Answer::Values(self.set.iter().rev().cloned().collect())),
        ];
        let renames =
            self.rename.chunks(2).map(|pair| Answer::Rename { written: pair[0].clone(), meant: pair[1].clone() });
        let ignored = self.ignore_column.iter().cloned().map(Answer::IgnoreColumn);
        single
            .into_iter()
            .flatten()
            .chain(renames)
            .chain(ignored)
            .chain(self.column.iter().chain(&self.entered).cloned())
            .collect()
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
        Answer::Column { heading, role } => format!("--column {}", quoted(&format!("{heading}={role}"))),
        Answer::RowsAreStays(are) => format!("--rows {}", if *are { "stays" } else { "snapshots" }),
        Answer::Entered { variable, state } => format!("--entered {}", quoted(&format!("{variable}={state}"))),
        Answer::Values(values) => {
            Vec::from_iter(values.iter().map(|(name, value)| format!("--set {}", quoted(&format!("{name}={value}")))))
                .join(" ")
        }
        Answer::Start(state) => format!("--start {}", quoted(&format!("X={state}"))),
        Answer::ProbabilitiesOver(time) => format!("--probabilities-over {time}"),
        Answer::NearestRates => "--nearest-rates".into(),
    }
}

fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_.=".contains(c)) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
