//! A result as a table, JSON or CSV.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::arguments::Format;
use crate::inference::{Method, divergence};
use crate::model::Variable;
use crate::model::wording::{number, rounded};
use crate::{Curves, Scenario};

pub struct Report<'a> {
    pub scenario: &'a Scenario,
    pub method: &'a Method,
    pub curves: &'a Curves,
    /// At the same times, if the errors are wanted.
    pub exact: Option<&'a Curves>,
}

/// A JSON object that keeps its keys in the order given.
struct ByName<'a, T>(Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for ByName<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct Json<'a> {
    method: &'a str,
    times: &'a [f64],
    states: ByName<'a, &'a [String]>,
    marginals: ByName<'a, Vec<&'a [f64]>>,
    log_likelihood: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kl: Option<ByName<'a, Vec<Option<f64>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gauges: Option<ByName<'a, Vec<f64>>>,
    #[serde(skip_serializing_if = "<[f64]>::is_empty")]
    free_energy: &'a [f64],
}

impl<'a> Report<'a> {
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_table(out),
            Format::Json => self.write_json(out),
            Format::Csv => self.write_csv(out),
        }
    }

    fn variables(&self) -> impl Iterator<Item = (usize, &'a Variable)> + use<'a> {
        self.scenario.variables().iter().map(|variable| &**variable).enumerate()
    }

    fn each_time<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.curves.times().len()).map(value).collect()
    }

    fn by_variable<T>(&self, value: impl Fn(usize, &'a Variable) -> T) -> ByName<'a, T> {
        ByName(self.variables().map(|(index, variable)| (&*variable.name, value(index, variable))).collect())
    }

    fn log_likelihood(&self, time: usize) -> f64 {
        self.curves.log_likelihood(time).expect("each time has an estimate") + 0.0
    }

    fn kl(&self, variable: usize, time: usize) -> Option<f64> {
        Some(divergence::kl(self.exact?.marginal_of(variable, time), self.curves.marginal_of(variable, time)))
    }

    fn gauges(&self) -> impl Iterator<Item = (&'a str, Vec<f64>)> {
        let gauges = self.method.gauges.iter().enumerate();
        gauges.map(|(gauge, &name)| (name, self.each_time(|time| self.curves.gauges(time)[gauge])))
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let json = Json {
            method: self.method.name,
            times: self.curves.times(),
            states: self.by_variable(|_, variable| &variable.states[..]),
            marginals: self.by_variable(|index, _| self.each_time(|time| self.curves.marginal_of(index, time))),
            log_likelihood: self.each_time(|time| self.log_likelihood(time)),
            kl: self.exact.map(|_| self.by_variable(|index, _| self.each_time(|time| self.kl(index, time)))),
            gauges: (!self.method.gauges.is_empty()).then(|| ByName(self.gauges().collect())),
            free_energy: self.curves.free_energy(),
        };
        serde_json::to_writer(&mut *out, &json)?;
        writeln!(out)
    }

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        let header = ["time", "variable", "state", "probability", "log_likelihood"];
        csv.write_record(header.into_iter().chain(self.exact.map(|_| "kl"))).map_err(csv_error)?;
        for (time, &value) in self.curves.times().iter().enumerate() {
            for (index, variable) in self.variables() {
                let kl = self.kl(index, time).map(number);
                for (state, &probability) in variable.states.iter().zip(self.curves.marginal_of(index, time)) {
                    let names = [&variable.name, state].map(|name| spreadsheet_text(name));
                    let numbers = [probability, self.log_likelihood(time)].map(number);
                    let record = [number(value)].into_iter().chain(names).chain(numbers).chain(kl.clone());
                    csv.write_record(record).map_err(csv_error)?;
                }
            }
        }
        csv.flush()
    }

    /// One small table for each variable, since one wide table would not fit a terminal.
    fn write_table(&self, out: &mut impl Write) -> io::Result<()> {
        let times = ("time".to_owned(), self.each_time(|time| rounded(self.curves.times()[time], 10)));
        for (index, variable) in self.variables() {
            let mut columns = vec![times.clone()];
            for (state, name) in variable.states.iter().enumerate() {
                let cells = self.each_time(|time| format!("{:.6}", self.curves.marginal_of(index, time)[state]));
                columns.push((printable(name), cells));
            }
            let errors: Option<Vec<f64>> = self.each_time(|time| self.kl(index, time)).into_iter().collect();
            columns.extend(errors.map(|errors| ("KL".into(), errors.iter().map(|kl| format!("{kl:.2e}")).collect())));
            writeln!(out, "{}", printable(&variable.name))?;
            write_columns(&columns, out)?;
            writeln!(out)?;
        }
        let log_likelihood = self.each_time(|time| format!("{:.6}", self.log_likelihood(time)));
        let mut columns = vec![times, ("log-likelihood".into(), log_likelihood)];
        for (name, values) in self.gauges() {
            let show = |&value: &f64| if value.fract() == 0.0 { number(value) } else { rounded(value, 3) };
            columns.push((name.into(), values.iter().map(show).collect()));
        }
        write_columns(&columns, out)
    }
}

/// The plain conversion would hide a closed pipe.
pub fn csv_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

pub fn write_columns(columns: &[(String, Vec<String>)], out: &mut impl Write) -> io::Result<()> {
    let columns: Vec<Vec<&String>> =
        columns.iter().map(|(head, cells)| [head].into_iter().chain(cells).collect()).collect();
    let widths: Vec<usize> =
        columns.iter().map(|cells| cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0)).collect();
    for row in 0..columns[0].len() {
        for (cells, width) in columns.iter().zip(&widths) {
            write!(out, "{}{}", " ".repeat(2 + width - cells[row].chars().count()), cells[row])?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Spells out control characters, which a terminal would obey.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Keeps a spreadsheet from running a name as a formula.
fn spreadsheet_text(name: &str) -> String {
    let is_formula = name.trim_start().starts_with(['=', '+', '-', '@']) && !name.parse().is_ok_and(f64::is_finite);
    if is_formula || name.starts_with(['\t', '\r']) { format!("'{name}") } else { name.into() }
}
