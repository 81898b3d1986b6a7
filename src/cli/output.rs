//! A result as a table, JSON or CSV.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::arguments::Format;
use super::json::{self, List, Object, by_variable};
use crate::Curves;
use crate::formats::export::csv::cell;
use crate::model::Variable;
use crate::wording::{decimals, number, rounded};

pub struct Report<'a> {
    pub curves: &'a Curves,
}

impl<'a> Report<'a> {
    pub fn write(&self, format: Format, out: &mut impl Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_table(out),
            Format::Json => json::write(out, self),
            Format::Csv => self.write_csv(out),
        }
    }

    fn variables(&self) -> impl Iterator<Item = (usize, &'a Variable)> + use<'a> {
        self.curves.scenario.variables().iter().map(|variable| &**variable).enumerate()
    }

    fn each_time<T>(&self, value: impl Fn(usize) -> T) -> Vec<T> {
        (0..self.curves.times().len()).map(value).collect()
    }

    fn log_likelihood(&self, time: usize) -> f64 {
        self.curves.log_likelihood(time).expect("each time has an estimate")
    }

    fn gauges(&self) -> impl Iterator<Item = (&'a str, Vec<f64>)> {
        let gauges = self.curves.method.gauges.iter().enumerate();
        gauges.map(|(gauge, &name)| (name, self.each_time(|time| self.curves.gauges(time)[gauge])))
    }

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let curves = self.curves;
        let kl = if curves.reference.is_some() { ",kl" } else { "" };
        let floor = if curves.has_noise_floor() { ",noise_floor" } else { "" };
        let band = if curves.has_bands() { ",lower,upper" } else { "" };
        writeln!(out, "time,variable,state,probability,log_likelihood{kl}{floor}{band}")?;
        for (time, &value) in curves.times().iter().enumerate() {
            for (index, variable) in self.variables() {
                let name = cell(&variable.name);
                let errors = [curves.kl_of(index, time), curves.noise_floor_of(index, time)].into_iter().flatten();
                for (state, &probability) in curves.marginal_of(index, time).iter().enumerate() {
                    write!(out, "{},{name},{}", number(value), cell(&variable.states[state]))?;
                    let band = curves.band_of(index, time).into_iter().flat_map(|band| band[state]);
                    let mut numbers =
                        [probability, self.log_likelihood(time)].into_iter().chain(errors.clone()).chain(band);
                    numbers.try_for_each(|value| write!(out, ",{}", number(value)))?;
                    writeln!(out)?;
                }
            }
        }
        Ok(())
    }

    /// One small table for each variable, since one wide table would not fit a terminal.
    fn write_table(&self, out: &mut impl Write) -> io::Result<()> {
        let times = ("time".to_owned(), self.each_time(|time| rounded(self.curves.times()[time], 10)));
        for (index, variable) in self.variables() {
            let mut columns = vec![times.clone()];
            for (state, name) in variable.states.iter().enumerate() {
                let cells = self.each_time(|time| decimals(self.curves.marginal_of(index, time)[state], 6));
                columns.push((printable(name), cells));
                let band = |time| self.curves.band_of(index, time).map(|band| band[state]);
                let bands = self.each_time(|time| band(time).map(|ends| ends.map(|end| decimals(end, 4)).join("–")));
                columns.extend(bands.into_iter().collect::<Option<_>>().map(|cells| ("95% band".into(), cells)));
            }
            for (name, error) in [("KL", Curves::kl_of as fn(_, _, _) -> _), ("noise floor", Curves::noise_floor_of)] {
                let cells = self.each_time(|time| error(self.curves, index, time).map(|error| format!("{error:.2e}")));
                columns.extend(cells.into_iter().collect::<Option<_>>().map(|cells| (name.into(), cells)));
            }
            writeln!(out, "{}", printable(&variable.name))?;
            write_columns(&columns, out)?;
            writeln!(out)?;
        }
        let log_likelihood = self.each_time(|time| decimals(self.log_likelihood(time), 6));
        let mut columns = vec![times, ("log-likelihood".into(), log_likelihood)];
        for (name, values) in self.gauges() {
            let show = |&value: &f64| {
                if value.fract() == 0.0 { number(value) } else { rounded(value, if value < 1e3 { 3 } else { 6 }) }
            };
            columns.push((name.into(), values.iter().map(show).collect()));
        }
        write_columns(&columns, out)?;
        let Some(clusters) = self.curves.clusters() else { return Ok(()) };
        let sets: Vec<String> = clusters.iter().map(|names| names.join(",")).collect();
        writeln!(out, "\nclusters: {}", if sets.is_empty() { "none".into() } else { printable(&sets.join(";")) })
    }
}

/// `docs/command-line.md` lists the keys.
impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let curves = self.curves;
        let mut json = serializer.serialize_map(None)?;
        json.serialize_entry("method", curves.method.name)?;
        json.serialize_entry("times", curves.times())?;
        json.serialize_entry("states", &json::states(curves.scenario.network()))?;
        json.serialize_entry("marginals", &by_variable_and_time(curves, Curves::marginal_of))?;
        if curves.has_bands() {
            json.serialize_entry("bands", &by_variable_and_time(curves, Curves::band_of))?;
        }
        json.serialize_entry("log_likelihood", &self.each_time(|time| self.log_likelihood(time)))?;
        if let Some(reference) = &curves.reference {
            json.serialize_entry("reference", reference.method.name)?;
            json.serialize_entry("kl", &by_variable_and_time(curves, Curves::kl_of))?;
        }
        if curves.has_noise_floor() {
            json.serialize_entry("noise_floor", &by_variable_and_time(curves, Curves::noise_floor_of))?;
        }
        if !curves.method.gauges.is_empty() {
            json.serialize_entry("gauges", &Object(|| self.gauges()))?;
        }
        let parameters = curves.scenario.parameters();
        if !parameters.is_empty() {
            json.serialize_entry("parameters", &Object(|| parameters.iter().map(|own| (&*own.name, own.value))))?;
        }
        if let Some(clusters) = curves.clusters() {
            json.serialize_entry("clusters", &clusters)?;
        }
        if !curves.free_energy.is_empty() {
            json.serialize_entry("free_energy", &curves.free_energy)?;
        }
        json.end()
    }
}

fn by_variable_and_time<'a, V: Serialize>(
    curves: &'a Curves,
    value: fn(&'a Curves, usize, usize) -> V,
) -> impl Serialize {
    by_variable(curves.scenario.network(), move |variable| {
        List(move || (0..curves.times().len()).map(move |time| value(curves, variable, time)))
    })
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
