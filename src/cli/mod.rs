//! The `ctbn` command. Results go to standard output, and everything else to standard error.

mod arguments;
mod compare;
mod convert;
mod input;
mod output;
mod progress;
mod questions;
mod sample;

use std::io::{self, BufWriter, StdoutLock, Write};
use std::process::ExitCode;

use arguments::{Arguments, Command, Query};
use clap::Parser;
use output::{Report, printable};

use crate::api::Solving;
use crate::formats::Document;
use crate::inference::{Failure, Method, Task};
use crate::{FailureKind, FilterError};

const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;

struct Stop {
    code: u8,
    message: String,
}

impl Stop {
    fn refused(message: String) -> Self {
        Self { code: REFUSED, message }
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self {
            code: if failure.kind == FailureKind::BadRequest { WRONG_USAGE } else { REFUSED },
            message: failure.to_string(),
        }
    }
}

impl From<FilterError> for Stop {
    fn from(error: FilterError) -> Self {
        error.failure.into()
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    let outcome = use_threads(threads).and_then(|()| match command {
        Command::Filter(query) => answer(&query, Task::Filter),
        Command::Smooth(query) => answer(&query, Task::Smooth),
        Command::Expect(query) => questions::expect(&query),
        Command::Joint(query) => questions::joint(&query),
        Command::LongRun(query) => questions::long_run(&query),
        Command::Sample(query) => sample::sample(&query),
        Command::Convert(conversion) => convert::convert(&conversion),
        Command::Compare(query) => compare::compare(&query),
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(stop) => {
            tell("error", &stop.message);
            ExitCode::from(stop.code)
        }
    }
}

/// Without a number, rayon takes all the cores, and only when there is work to share.
fn use_threads(threads: Option<u16>) -> Result<(), Stop> {
    let Some(threads) = threads else { return Ok(()) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
    pool.build_global().map_err(|error| Stop::refused(format!("cannot start {threads} threads: {error}")))
}

fn tell(label: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{label}: {}", lines.join("\n  "));
}

/// A reader that stops early, as `head` does, is no error.
fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Stop::refused(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

fn answer(query: &Query, task: Task) -> Result<(), Stop> {
    let Document { scenario, view } = query.input.load_until(query.times.iter().flatten().copied().reduce(f64::max))?;
    let method = Method::named(&query.method)?;
    let has_clusters = !view.clusters.is_empty() || view.cluster_states.is_some();
    if view.settings.contains_key(method.name) || (method.takes_clusters && has_clusters) {
        tell("warning", "the settings and clusters under \"view\" are the page's; here only options choose them");
    }
    let outcome = progress::finish(Solving::start(&scenario, task, &query.options()), &query.method);
    let curves = outcome.as_ref().unwrap_or_else(FilterError::curves);
    curves.warnings().iter().for_each(|warning| tell("warning", warning));
    if !curves.times().is_empty() {
        print(|out| Report { curves }.write(query.format, out))?;
    }
    Ok(outcome.map(drop)?)
}
