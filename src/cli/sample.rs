//! `ctbn sample`: one exact trajectory, as an evidence table.

use std::io::Write;

use clap::Args;

use super::input::Input;
use super::{CommandError, print, tell};
use crate::formats::export::csv;
use crate::inference::methods::sampling::Trajectory;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct SampleArguments {
    #[command(flatten)]
    input: Input,

    /// The same seed draws the same trajectory, here and in the page
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub fn sample(arguments: &SampleArguments) -> Result<(), CommandError> {
    let scenario = arguments.input.load()?.scenario;
    if !scenario.evidence().is_empty() {
        tell("warning", "the trajectory is drawn from the network alone, so it need not fit the evidence");
    }
    let table = csv::evidence(&scenario, &Trajectory::draw(&scenario, arguments.seed)?.evidence());
    print(|out| out.write_all(table.as_bytes()))
}
