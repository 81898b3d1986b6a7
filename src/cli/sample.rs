//! `ctbn sample`: one exact trajectory and what its sensors read, as an evidence table, or a study of many subjects.

use std::io::Write;

use clap::Args;

use super::input::Input;
use super::{CommandError, print, queries, tell};
use crate::Study;
use crate::formats::export::csv;
use crate::formats::number;
use crate::inference::methods::sampling::{Trajectory, posterior};
use crate::learning::study::Design;
use crate::model::{distinct_times, limits};

const DEFAULT_PERIODS: f64 = 10.0;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct SampleArguments {
    #[command(flatten)]
    input: Input,

    /// The same seed draws the same trajectory, here and in the page
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Draw a history that fits the evidence, with just the chance that it has given that
    #[arg(long)]
    given_evidence: bool,

    /// Read each sensor at 0 and then this often [default: when the evidence reads it, or else at 11 even times]
    #[arg(long, value_name = "T", value_parser = number::parse)]
    read_every: Option<f64>,

    /// Simulate a study of so many subjects, as a table that fit and learn read
    #[arg(long, value_name = "N", conflicts_with = "given_evidence", value_parser = clap::value_parser!(u32).range(1..))]
    subjects: Option<u32>,

    /// Look at each subject at 0 and then this often [default: watch it throughout]
    #[arg(long, value_name = "T", value_parser = number::parse, requires = "subjects")]
    look_every: Option<f64>,

    /// Between looks, record the exact time at which a state that is never left, such as death, is entered
    #[arg(long, requires = "look_every")]
    exact_entries: bool,

    /// Never see this variable, unless through its sensors; may be repeated
    #[arg(long, value_name = "NAME", requires = "subjects")]
    hide: Vec<String>,
}

pub fn sample(arguments: &SampleArguments) -> Result<(), CommandError> {
    let scenario = arguments.input.load()?.scenario;
    if let Some(subjects) = arguments.subjects {
        let &SampleArguments { look_every, read_every, exact_entries, seed, .. } = arguments;
        let subjects = subjects as usize;
        let design =
            Design { subjects, look_every, read_every, has_exact_entries: exact_entries, hidden: Vec::new(), seed };
        let table = crate::sample(&scenario, &Study { design, hidden: arguments.hide.clone() })?;
        return print(|out| out.write_all(table.as_bytes()));
    }
    let trajectory = if arguments.given_evidence {
        let history = queries::finish(posterior::start(&scenario, arguments.seed)?, "sample")?;
        Trajectory::continuing(&scenario, &history, arguments.seed)?
    } else {
        if !scenario.evidence().is_empty() {
            tell(
                "warning",
                "the trajectory is drawn from the network alone, so it need not fit the evidence; --given-evidence makes it",
            );
        }
        Trajectory::draw(&scenario, arguments.seed)?
    };
    let mut evidence = trajectory.evidence();
    for sensor in 0..scenario.sensors().len() {
        let readings = scenario.evidence().iter().filter(|seen| seen.sensor() == Some(sensor));
        if arguments.given_evidence && arguments.read_every.is_none() && readings.clone().next().is_some() {
            evidence.extend(readings);
            continue;
        }
        let mut times = distinct_times(readings.map(|seen| seen.from));
        if arguments.read_every.is_some() || times.is_empty() {
            let period = arguments.read_every.unwrap_or(scenario.horizon() / DEFAULT_PERIODS);
            times =
                trajectory.looks(period).map_err(|error| CommandError::refused(format!("--read-every: {error}")))?;
        }
        evidence.extend(times.into_iter().map(|time| trajectory.read(scenario.network(), sensor, time)));
        limits::check_observations(evidence.len()).map_err(|error| CommandError::refused(error.to_string()))?;
    }
    let table = csv::evidence(&scenario, &evidence);
    print(|out| out.write_all(table.as_bytes()))
}
