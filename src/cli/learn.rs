//! `ctbn learn`: a network's arcs and rates from a table of subjects.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::input::{Answers, load_data};
use super::{CommandError, print, progress, tell};
use crate::formats::{Document, write_document};
use crate::wording::rounded;
use crate::{LearnOptions, Learned};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct LearnArguments {
    /// A table of subjects, or another tool's trajectories; - for standard input
    data: PathBuf,

    /// Give no variable more parents than this
    #[arg(long, value_name = "N")]
    max_parents: Option<usize>,

    /// Keep an arc whatever the data say; may be repeated
    #[arg(long, value_name = "PARENT->CHILD", value_parser = arc)]
    require: Vec<[String; 2]>,

    /// Never draw an arc; may be repeated
    #[arg(long, value_name = "PARENT->CHILD", value_parser = arc)]
    forbid: Vec<[String; 2]>,

    /// Take the variables, states and sensors from this scenario, which may have some that the data never show
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,

    /// Leave out the subjects whose data are impossible, with a warning
    #[arg(long)]
    leave_out_impossible: bool,

    /// The same seed gives the same starts for hidden variables
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// A scenario is JSON already; this lets a script pass the option to every command.
    #[arg(long, hide = true, value_parser = ["json"])]
    format: Option<String>,

    #[command(flatten)]
    answers: Answers,
}

fn arc(text: &str) -> Result<[String; 2], &'static str> {
    let ends = ["->", "→", ","].into_iter().find_map(|arrow| text.split_once(arrow));
    let (parent, child) = ends.ok_or("write it as 'PARENT->CHILD' in quotes, or as PARENT,CHILD")?;
    Ok([parent.trim().into(), child.trim().into()])
}

pub fn learn(arguments: &LearnArguments) -> Result<(), CommandError> {
    let (view, data) = load_data(arguments.model.as_deref(), &arguments.data, &arguments.answers)?;
    let mut options = LearnOptions {
        required: arguments.require.clone(),
        forbidden: arguments.forbid.clone(),
        ..LearnOptions::default()
    };
    options.settings.max_parents = arguments.max_parents;
    options.settings.leaves_out_impossible = arguments.leave_out_impossible;
    options.settings.seed = arguments.seed;
    let mut search = options.start(&data.scenario, data.set)?;
    progress::follow("learn", || search.step());
    let learned = Learned::of(search)?;
    for warning in learned.warnings() {
        tell("warning", warning);
    }
    // A script gets the scenario alone.
    for (parent, child, strength) in learned.arcs().into_iter().filter(|_| arguments.format.is_none()) {
        let strength = strength.map_or("required".into(), |strength| format!("strength {}", rounded(strength, 3)));
        tell("arc", &format!("{parent} → {child}, {strength}"));
    }
    let file = write_document(&Document { scenario: learned.scenario().clone(), view });
    print(|out| out.write_all(file.as_bytes()))
}
