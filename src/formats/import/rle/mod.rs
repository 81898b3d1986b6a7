//! The files of CTBN-RLE, the library of Shelton and others: a network in tags, and then perhaps a trajectory.

mod network;
mod tags;
mod trajectory;

use super::evidence::{self, Evidence, Names};
use super::matrix::settling_time;
use super::{Content, Network, Reader, Refusal};
use crate::model::{Draft, Scenario};

pub fn is_tagged(text: &str) -> bool {
    ["<Markov>", "<Markov ", "<CTBN", "<Trajectory"].iter().any(|tag| text.trim_start().starts_with(tag))
}

/// The older form of a trajectory is bare numbers, so only the present network can suggest it.
pub fn is_flat_trajectory(reader: &Reader) -> bool {
    reader.present.is_some_and(|present| present.network().variable_named("X0").is_some())
        && trajectory::read(reader.text, 0)
            .is_ok_and(|trajectory| trajectory.is_some_and(|read| !read.stays.is_empty()))
}

pub fn read(reader: &mut Reader) -> Result<Content, Refusal> {
    let start = reader.text.trim_start();
    if !start.starts_with('<') || start.starts_with("<Trajectory") {
        let present = reader.present.ok_or_else(Refusal::for_lack_of_a_network)?;
        let trajectory = trajectory::read(reader.text, 0)?.unwrap_or_default();
        let observations = trajectory.observations(reader, &Names::of(Some(present)))?;
        let scenario = evidence::place(reader, present.to_draft(), &observations)?;
        return Ok(Content::Evidence(Evidence::without_choices(scenario)));
    }
    let (variables, end) = network::read(reader)?;
    let trajectory = trajectory::read(reader.text, end)?;
    let horizon = trajectory.as_ref().map_or_else(|| settling_time(&variables), |read| read.end - read.start);
    let draft = Draft { horizon, variables, ..Draft::default() };
    let network = evidence::place(reader, draft.clone(), &[])?;
    let Some(trajectory) = trajectory else {
        reader.note("no trajectory follows the network, so there is no evidence".into());
        return Ok(content(network));
    };
    let observations = trajectory.observations(reader, &Names::of(Some(&network)))?;
    evidence::place(reader, draft, &observations).map(content)
}

fn content(scenario: Scenario) -> Content {
    Content::Network(Network { tool: "CTBN-RLE", scenario, samples: None })
}
