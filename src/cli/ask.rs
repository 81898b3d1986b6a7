//! `ctbn ask`: exact answers to questions, for one model or over a sweep of its parameters.

use std::io::{self, Write};

use clap::Args;

use super::arguments::Format;
use super::input::Input;
use super::output::{printable, write_columns};
use super::{CommandError, json, print, progress};
use crate::api::{AskError, AskOptions, Asking, Report, Sweep};
use crate::formats::export::csv::cell;
use crate::formats::number;
use crate::questions::{MAX_ANSWERS, Sampling};
use crate::wording::{self, count, round_to_digits, rounded};

/// How many values a range has whose ends are not both whole.
const USUAL_VALUES: f64 = 11.0;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct AskArguments {
    #[command(flatten)]
    input: Input,

    /// Such as 'P(N < 2, inf)' or 'mean_time_to(Down = 2)' [default: the file's own]
    #[arg(value_name = "QUESTION")]
    questions: Vec<String>,

    /// Ask at each of these values of a parameter or of t: 1,2,3, or 1..8, or 0..1:21 for 21 of them; may be repeated
    #[arg(long, value_name = "NAME=VALUES", value_parser = read_sweep)]
    sweep: Vec<Sweep>,

    /// The value of a free t [default: the horizon]
    #[arg(long, value_name = "T", value_parser = number::parse)]
    time: Option<f64>,

    /// Estimate a question that is past exact's limits from so many runs, with a 95% band
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=100_000_000))]
    runs: Option<u32>,

    /// The same seed draws the same runs
    #[arg(long, value_name = "N", default_value_t = 0, requires = "runs")]
    seed: u32,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

fn read_sweep(text: &str) -> Result<Sweep, String> {
    let parse = |text: &str| number::parse(text.trim()).map_err(|error| error.to_string());
    let (name, values) = text.split_once('=').ok_or("write NAME=1,2,3 or NAME=1..8")?;
    let name = name.trim().into();
    let Some((first, rest)) = values.split_once("..") else {
        return Ok(Sweep { name, values: values.split(',').map(parse).collect::<Result<_, _>>()? });
    };
    let (last, length) = rest.split_once(':').map_or((rest, None), |(last, length)| (last, Some(length)));
    let first = parse(first)?;
    let last = parse(last)?;
    let usual = if first.fract() == 0.0 && last.fract() == 0.0 { (last - first).abs() + 1.0 } else { USUAL_VALUES };
    let length = length.map_or(Ok(usual), parse)?;
    if length.fract() != 0.0 || !(1.0..=MAX_ANSWERS as f64).contains(&length) {
        return Err(format!("a range has a whole number of values, from 1 to {}", count(MAX_ANSWERS as f64)));
    }
    let value = |index: usize| round_to_digits(first + (last - first) * index as f64 / (length - 1.0).max(1.0), 14);
    Ok(Sweep { name, values: (0..length as usize).map(value).collect() })
}

/// A question is input, like a file, so a fault in it is a refusal and not wrong usage.
impl From<AskError> for CommandError {
    fn from(error: AskError) -> Self {
        let offer = format!("\nTry --runs {} for an estimate with a 95% band", Sampling::USUAL.runs);
        Self::refused(format!("{error}{}", if error.can_be_sampled { &offer } else { "" }))
    }
}

pub fn ask(arguments: &AskArguments) -> Result<(), CommandError> {
    let scenario = arguments.input.load_until(arguments.time)?.scenario;
    let sampling = arguments.runs.map(|runs| Sampling { runs: runs as usize, seed: arguments.seed.into() });
    let options = AskOptions { sweeps: arguments.sweep.clone(), time: arguments.time, sampling };
    let mut asking = Asking::start(&scenario, &arguments.questions, options)?;
    progress::follow("ask", || asking.step());
    let report = asking.finish()?;
    print(|out| match arguments.format {
        Format::Json => json::write(out, &report),
        Format::Csv => write_csv(&report, out),
        Format::Table => write_table(&report, out),
    })
}

fn write_csv(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let has_bands = report.answers.iter().flat_map(|entry| &entry.answers).any(|answer| answer.band.is_some());
    let names: String = report.sweep.iter().map(|sweep| cell(&sweep.name) + ",").collect();
    writeln!(out, "question,{names}value{}", if has_bands { ",lower,upper" } else { "" })?;
    for entry in &report.answers {
        for (setting, answer) in report.settings.iter().zip(&entry.answers) {
            let band = answer.band.unwrap_or([answer.value; 2]).into_iter().filter(|_| has_bands);
            let numbers = setting.iter().map(|(_, value)| *value).chain([answer.value]).chain(band);
            writeln!(out, "{},{}", cell(&entry.question), Vec::from_iter(numbers.map(wording::number)).join(","))?;
        }
        entry.remarks.iter().for_each(|remark| super::tell("note", remark));
    }
    Ok(())
}

fn write_table(report: &Report, out: &mut impl Write) -> io::Result<()> {
    for (index, entry) in report.answers.iter().enumerate() {
        let values = entry.answers.iter().map(|answer| match answer.band {
            Some([low, high]) => {
                format!("{} (95% band {} to {})", rounded(answer.value, 4), rounded(low, 4), rounded(high, 4))
            }
            None => rounded(answer.value, 8),
        });
        let values: Vec<String> = values.collect();
        let gap = if index > 0 { "\n" } else { "" };
        if report.sweep.is_empty() {
            writeln!(out, "{gap}{} = {}", printable(&entry.question), values[0])?;
        } else {
            let column = |(place, sweep): (usize, &Sweep)| {
                (
                    printable(&sweep.name),
                    report.settings.iter().map(|setting| wording::number(setting[place].1)).collect(),
                )
            };
            let columns = report.sweep.iter().enumerate().map(column).chain([("value".into(), values)]);
            writeln!(out, "{gap}{}", printable(&entry.question))?;
            write_columns(&Vec::from_iter(columns), out)?;
        }
        let time = entry.time.map_or(String::new(), |time| format!("at t = {}, ", wording::number(time)));
        writeln!(out, "  {time}{}", printable(&entry.given))?;
        entry.remarks.iter().try_for_each(|remark| writeln!(out, "  {}", printable(remark)))?;
    }
    Ok(())
}
