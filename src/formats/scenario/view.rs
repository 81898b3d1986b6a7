//! The keys that only the page uses.

use std::collections::{BTreeMap, HashSet};

use super::tables::{NameError, Names};
use super::wire::{self, Text};
use crate::formats::{Point, View, Warnings};
use crate::inference::clustering::CLUSTER_STATES;
use crate::inference::methods::sampling::SEED;
use crate::inference::{Method, Setting, Settings, Task};
use crate::model::InputError;

pub fn read(
    names: &Names,
    view: wire::View,
    variables: &[wire::Variable],
    warnings: &mut Warnings,
) -> Result<View, InputError> {
    let settings = view.settings.unwrap_or_default();
    let unknown_methods = view.methods.iter().flatten().chain(settings.keys()).map(|name| Method::named(name).err());
    warnings.messages.extend(unknown_methods.flatten().map(|unknown| format!("view: {unknown}")));
    check_settings(&settings, warnings)?;
    Ok(View {
        positions: variables.iter().enumerate().map(read_position).collect::<Result<_, _>>()?,
        methods: view.methods,
        settings,
        task: if view.smooth == Some(true) { Task::Smooth } else { Task::Filter },
        clusters: read_clusters(names, &view.clusters.unwrap_or_default())?,
        cluster_states: in_range("view.cluster_states", &CLUSTER_STATES, view.cluster_states)?,
        truth: in_range("view.truth", &SEED, view.truth)?.map(|seed| seed as u64),
        pinned: read_pinned(names, &view.pinned.unwrap_or_default())?,
        compare: view.compare.into_iter().flatten().map(|Text(name)| name).collect(),
        copied: view.copied.0.into_iter().flatten().map(|Text(name)| name).collect(),
        hint: Text::or_empty(view.hint),
        selected: view.selected.map(|Text(name)| name),
        playhead: view.playhead,
    })
}

fn read_position((index, variable): (usize, &wire::Variable)) -> Result<Option<Point>, InputError> {
    match variable.position {
        Some([x, y]) if x.abs().max(y.abs()) > Point::REACH => {
            let cause = format!("a coordinate may be at most {:e}", Point::REACH);
            Err(InputError::at(format!("variables[{index}].position"), cause))
        }
        position => Ok(position.map(|[x, y]| Point { x, y })),
    }
}

fn check_settings(settings: &BTreeMap<String, Settings>, warnings: &mut Warnings) -> Result<(), InputError> {
    for (name, chosen) in settings {
        let Ok(method) = Method::named(name) else { continue };
        let place = format!("view.settings.{name}");
        let notes = method.check_settings(chosen).map_err(|cause| InputError::at(&place, cause))?;
        warnings.messages.extend(notes.iter().map(|note| format!("{place}: {note}")));
    }
    Ok(())
}

fn in_range(place: &str, setting: &Setting, value: Option<f64>) -> Result<Option<f64>, InputError> {
    value.map_or(Ok(()), |value| setting.check(value)).map_err(|cause| InputError::at(place, cause))?;
    Ok(value)
}

fn read_pinned(names: &Names, pinned: &[Text]) -> Result<Vec<usize>, InputError> {
    let mut read = Vec::new();
    let mut taken = HashSet::new();
    for (index, Text(name)) in pinned.iter().enumerate() {
        let variable = names.variable(name).map_err(|cause| InputError::at(format!("view.pinned[{index}]"), cause))?;
        if taken.insert(variable) {
            read.push(variable);
        }
    }
    Ok(read)
}

fn read_clusters(names: &Names, clusters: &[Vec<Text>]) -> Result<Vec<Vec<usize>>, InputError> {
    let mut taken = HashSet::new();
    let mut read_member = |Text(name): &Text| {
        let variable = names.variable(name)?;
        if taken.insert(variable) { Ok(variable) } else { Err(NameError::InTwoClusters(name.clone())) }
    };
    let mut read = Vec::new();
    for (index, cluster) in clusters.iter().enumerate() {
        let members: Result<Vec<usize>, NameError> = cluster.iter().map(&mut read_member).collect();
        read.push(members.map_err(|cause| InputError::at(format!("view.clusters[{index}]"), cause))?);
    }
    read.retain(|members| members.len() > 1);
    Ok(read)
}
