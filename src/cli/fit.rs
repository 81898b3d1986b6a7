//! `ctbn fit`: a model's rates from a table of subjects, by maximum likelihood.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::arguments::Format;
use super::input::Input;
use super::output::{printable, write_columns};
use super::{CommandError, json, print, progress, tell};
use crate::api::Fitting;
use crate::formats::export::csv::cell;
use crate::formats::{Document, write_document};
use crate::learning::ImpossibleSubjects;
use crate::learning::fit::FitSettings;
use crate::wording::{counted, number, rounded};
use crate::{DataError, Estimate, Fit};

#[derive(Args)]
#[command(allow_negative_numbers = true, mut_arg("evidence", |evidence| evidence.hide(true).conflicts_with("data")))]
pub struct FitArguments {
    #[command(flatten)]
    input: Input,

    /// A table of subjects, or another tool's trajectories; - for standard input
    data: PathBuf,

    /// Leave out the subjects whose data are impossible under the model, with a warning
    #[arg(long)]
    leave_out_impossible: bool,

    /// Take steps of plain EM, and print the log-likelihood after each
    #[arg(long)]
    em: bool,

    /// Stop after so many steps at most
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,

    /// Climb from so many starts [default: 5 if a variable is never seen, or else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    starts: Option<u16>,

    /// The same seed gives the same further starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Also write the fitted scenario to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

/// The model and the data are input, so no fault in them is wrong usage.
impl From<DataError> for CommandError {
    fn from(DataError(failure): DataError) -> Self {
        let advice = failure
            .cause::<ImpossibleSubjects>()
            .map_or("", |_| "\nMend the rows or the model, or try --leave-out-impossible");
        Self::refused(format!("{failure}{advice}"))
    }
}

pub fn fit(arguments: &FitArguments) -> Result<(), CommandError> {
    let (view, data) = arguments.input.load_with_data(&arguments.data)?;
    let settings = FitSettings {
        uses_em: arguments.em,
        max_iterations: arguments.iterations,
        starts: arguments.starts.map(usize::from),
        seed: arguments.seed,
        leaves_out_impossible: arguments.leave_out_impossible,
    };
    let mut fitting = Fitting::start(&data.scenario, data.set, settings);
    progress::follow("fit", || fitting.steps.step());
    let fit = fitting.finish()?;
    for warning in fit.warnings() {
        tell("warning", warning);
    }
    print(|out| match arguments.format {
        Format::Json => json::write(out, &fit.as_json(view.clone())),
        Format::Csv => write_csv(&fit, out),
        Format::Table => write_table(&fit, arguments.em, out),
    })?;
    let Some(path) = &arguments.save else { return Ok(()) };
    let file = write_document(&Document { scenario: fit.scenario().clone(), view });
    std::fs::write(path, file)
        .map_err(|error| CommandError::refused(format!("cannot write {}: {error}", path.display())))
}

/// The value, the standard error, and the two ends of the interval.
fn numbers(estimate: &Estimate) -> [Option<f64>; 4] {
    let [lower, upper] = estimate.interval().map_or([None; 2], |ends| ends.map(Some));
    [Some(estimate.value()), estimate.standard_error(), lower, upper]
}

fn write_csv(fit: &Fit, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "name,value,standard_error,lower,upper")?;
    for estimate in fit.estimates() {
        let numbers = numbers(estimate).map(|value| value.map(number).unwrap_or_default());
        writeln!(out, "{},{}", cell(estimate.name()), numbers.join(","))?;
    }
    Ok(())
}

fn write_table(fit: &Fit, shows_steps: bool, out: &mut impl Write) -> io::Result<()> {
    if shows_steps {
        let steps = (0..fit.path.len()).map(|step| step.to_string()).collect();
        let heights = fit.path.iter().map(|height| format!("{height:.6}")).collect();
        write_columns(&[("step".into(), steps), ("log-likelihood".into(), heights)], out)?;
        writeln!(out)?;
    }
    let column =
        |head: &str, text: &dyn Fn(&Estimate) -> String| (head.into(), fit.estimates().iter().map(text).collect());
    let interval = |own: &Estimate| match own.interval() {
        Some([lower, upper]) => format!("{} to {}", rounded(lower, 4), rounded(upper, 4)),
        None => own.remark.clone().unwrap_or_default(),
    };
    let columns = [
        column("name", &|own| printable(own.name())),
        column("estimate", &|own| rounded(own.value(), 6)),
        column("standard error", &|own| own.standard_error().map(|error| rounded(error, 4)).unwrap_or_default()),
        column("95% interval", &interval),
    ];
    write_columns(&columns, out)?;
    let subjects = counted(fit.subjects(), "subject");
    writeln!(out, "\n{subjects}; log-likelihood {:.4}; AIC {:.3}", fit.log_likelihood(), fit.aic())
}
