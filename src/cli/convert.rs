//! `ctbn convert`.

use std::io::Write;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::input::Input;
use super::{CommandError, print};
use crate::formats::export::{KINDS, SCENARIO};

#[derive(Args)]
pub struct ConvertArguments {
    #[command(flatten)]
    input: Input,

    /// What to write
    #[arg(long, value_name = "KIND", default_value = SCENARIO.name)]
    #[arg(value_parser = PossibleValuesParser::new(KINDS.iter().map(|kind| kind.name)))]
    to: String,

    /// A scenario is JSON already; this lets a script pass the option to every command.
    #[arg(long, hide = true, value_parser = ["json"], conflicts_with = "to")]
    format: Option<String>,
}

pub fn convert(arguments: &ConvertArguments) -> Result<(), CommandError> {
    let kind = KINDS.iter().find(|kind| kind.name == arguments.to).expect("only these names are accepted");
    let text = (kind.write)(&arguments.input.load()?).map_err(|error| CommandError::refused(error.to_string()))?;
    print(|out| out.write_all(text.as_bytes()))
}
