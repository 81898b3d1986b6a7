//! The commands and their options.

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::input::Input;
use super::settings::SettingFlags;
use crate::Options;
use crate::inference::{METHODS, REFERENCE};

/// Exact and factored filtering of continuous-time Bayesian networks.
#[derive(Parser)]
#[command(
    name = "ctbn",
    version,
    after_help = "Exit codes: 0 success, 1 refused input or impossible evidence, 2 wrong usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,

    /// How many threads may share the work [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// The belief at each time, given the evidence so far
    Filter(BeliefArguments),
    /// The belief at each time, given all the evidence
    Smooth(BeliefArguments),
    /// Exact answers to questions: how likely, how many, and how long until
    Ask(super::ask::AskArguments),
    /// A model's rates from a table of subjects, by maximum likelihood, with 95% intervals
    Fit(super::fit::FitArguments),
    /// A network's arcs and rates from a table of subjects, as a scenario
    Learn(super::learn::LearnArguments),
    /// Each approximate method's error against its running time, over a range of its settings
    Compare(CompareArguments),
    /// The expected time in each state and number of each transition, given all the evidence
    Expect(super::queries::QueryArguments),
    /// The joint of two variables, the product of their marginals, and their mutual information
    Joint(super::queries::PairArguments),
    /// The distribution that the network settles to, and whether that depends on the start
    LongRun(super::queries::QueryArguments),
    /// One exact trajectory as an evidence table, or a study of many subjects
    Sample(super::sample::SampleArguments),
    /// Any readable file, as a scenario or for another tool
    Convert(super::convert::ConvertArguments),
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct BeliefArguments {
    #[command(flatten)]
    pub input: Input,

    /// How to compute the belief
    #[arg(long, value_name = "NAME", default_value = REFERENCE.name, value_parser = method_names())]
    pub method: String,

    /// The times to report, such as 0.5,1
    #[arg(long, value_delimiter = ',', value_parser = crate::formats::number::parse, conflicts_with = "steps")]
    pub times: Option<Vec<f64>>,

    /// Report at N + 1 even times from 0 to the horizon [default: 10]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,

    #[command(flatten)]
    settings: SettingFlags,

    /// Sets of variables that keep their joint, such as 'A,B;C,D', or auto to have them chosen
    #[arg(long, value_name = "SETS", help_heading = "Settings")]
    clusters: Option<String>,

    /// Report each marginal's KL divergence from exact, or from importance sampling where exact is out of reach
    #[arg(long)]
    kl: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    pub format: Format,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct CompareArguments {
    #[command(flatten)]
    pub input: Input,

    /// The variable whose filtered marginal is compared with the exact one
    #[arg(long, value_name = "NAME")]
    pub variable: String,

    /// The time at which it is compared [default: the horizon]
    #[arg(long, value_name = "T", value_parser = crate::formats::number::parse)]
    pub time: Option<f64>,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

fn method_names() -> PossibleValuesParser {
    METHODS.iter().map(|method| PossibleValue::new(method.name).help(method.summary)).into()
}

impl BeliefArguments {
    pub fn options(&self) -> Options {
        let options = match (&self.times, self.steps) {
            (Some(times), _) => Options::new(&self.method).times(times.iter().copied()),
            (None, Some(steps)) => Options::new(&self.method).steps(steps),
            (None, None) => Options::new(&self.method),
        };
        let sets = self.clusters.iter().flat_map(|text| text.split(';')).filter(|set| !set.trim().is_empty());
        let options = options.kl(self.kl).clusters(sets.map(|set| set.split(',').map(str::trim)));
        // A variable named "auto" loses nothing by this, since a cluster of one is no cluster.
        let options = if self.clusters.as_deref() == Some("auto") { options.automatic_clusters() } else { options };
        self.settings.0.iter().fold(options, |options, (name, &value)| options.setting(name, value))
    }
}
