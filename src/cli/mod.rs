//! The `ctbn` command. Results go to standard output, and everything else to standard error.

mod arguments;
mod ask;
mod compare;
mod convert;
mod fit;
mod input;
mod json;
mod learn;
mod output;
mod progress;
mod queries;
mod sample;
mod settings;

use std::io::{self, BufWriter, StdoutLock, Write};
use std::process::ExitCode;

use arguments::{Arguments, BeliefArguments, Command};
use clap::Parser;
use output::{Report, printable};

use crate::api::Solving;
use crate::formats::Document;
use crate::inference::{Failure, Method, Task};
use crate::{FailureKind, FilterError};

const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Why a command ends without success, ready to be printed.
struct CommandError {
    code: u8,
    message: String,
}

impl CommandError {
    fn refused(message: String) -> Self {
        Self { code: REFUSED, message }
    }
}

impl From<Failure> for CommandError {
    fn from(failure: Failure) -> Self {
        Self {
            code: if failure.kind == FailureKind::BadRequest { WRONG_USAGE } else { REFUSED },
            message: failure.to_string(),
        }
    }
}

impl From<FilterError> for CommandError {
    fn from(error: FilterError) -> Self {
        error.failure.into()
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    let outcome = use_threads(threads).and_then(|()| match command {
        Command::Filter(arguments) => print_beliefs(&arguments, Task::Filter),
        Command::Smooth(arguments) => print_beliefs(&arguments, Task::Smooth),
        Command::Ask(arguments) => ask::ask(&arguments),
        Command::Fit(arguments) => fit::fit(&arguments),
        Command::Learn(arguments) => learn::learn(&arguments),
        Command::Expect(arguments) => queries::expect(&arguments),
        Command::Joint(arguments) => queries::joint(&arguments),
        Command::LongRun(arguments) => queries::long_run(&arguments),
        Command::Sample(arguments) => sample::sample(&arguments),
        Command::Convert(arguments) => convert::convert(&arguments),
        Command::Compare(arguments) => compare::compare(&arguments),
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell("error", &error.message);
            ExitCode::from(error.code)
        }
    }
}

/// Without a number, rayon takes all the cores, and only when there is work to share.
fn use_threads(threads: Option<u16>) -> Result<(), CommandError> {
    let Some(threads) = threads else { return Ok(()) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
    pool.build_global().map_err(|error| CommandError::refused(format!("cannot start {threads} threads: {error}")))
}

fn tell(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{label}: {}", lines.join("\n  "));
}

/// A reader that stops early, as `head` does, is no error.
fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<(), CommandError> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(CommandError::refused(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn print_beliefs(arguments: &BeliefArguments, task: Task) -> Result<(), CommandError> {
    let Document { scenario, view } =
        arguments.input.load_until(arguments.times.iter().flatten().copied().reduce(f64::max))?;
    let method = Method::named(&arguments.method)?;
    let has_clusters = !view.clusters.is_empty() || view.cluster_states.is_some();
    if view.settings.contains_key(method.name) || (method.takes_clusters && has_clusters) {
        tell("warning", "the settings and clusters under \"view\" are the page's; here only options choose them");
    }
    let outcome = progress::finish(Solving::start(&scenario, task, &arguments.options()), &arguments.method);
    let curves = outcome.as_ref().unwrap_or_else(FilterError::curves);
    for warning in curves.warnings() {
        tell("warning", warning);
    }
    if !curves.times().is_empty() {
        print(|out| Report { curves }.write(arguments.format, out))?;
    }
    Ok(outcome.map(drop)?)
}
