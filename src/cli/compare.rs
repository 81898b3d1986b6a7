//! `ctbn compare`: the points of the paper's Figure 2.

use std::io::{self, Write};
use std::time::Instant;

use serde::Serialize;

use super::arguments::{CompareArguments, Format};
use super::output::write_columns;
use super::{CommandError, json, print, progress, tell};
use crate::api::{Solving, find_variable};
use crate::inference::linalg::divergence;
use crate::inference::methods::sampling;
use crate::inference::{Failure, Layout, METHODS, Method, Moment, Request, Run, Task, Timed, finish};
use crate::wording::number;

#[derive(Serialize)]
struct Point {
    method: &'static str,
    setting: &'static str,
    value: f64,
    seconds: f64,
    kl: f64,
    /// The KL that the reference's own noise would give, if it is sampled.
    #[serde(skip_serializing_if = "Option::is_none")]
    noise_floor: Option<f64>,
}

pub fn compare(arguments: &CompareArguments) -> Result<(), CommandError> {
    let scenario = arguments.input.load_until(arguments.time)?.scenario;
    let variable = find_variable(&scenario, &arguments.variable)?;
    let time = arguments.time.unwrap_or(scenario.horizon()) + 0.0;
    let reference = progress::finish(Solving::reference(&scenario, Task::Filter, &[time]), "reference")?;
    for warning in reference.warnings() {
        tell("warning", warning);
    }
    let noise_floor = reference.band_of(variable, 0).map(sampling::noise_floor);
    let range = Layout::of(scenario.network()).range(variable);
    let mut points = Vec::new();
    for (&method, sweep) in METHODS.iter().filter_map(|method| Some((method, method.sweep.as_ref()?))) {
        for &value in sweep.values {
            let moments = vec![Moment::at(time)];
            let settings = sweep.settings(value);
            match measure(method, Request { moments, settings, ..Request::of(&scenario) }) {
                Ok((marginals, seconds)) => {
                    let kl = divergence::kl(reference.marginal_of(variable, 0), &marginals[range.clone()]);
                    points.push(Point { method: method.name, setting: sweep.setting, value, seconds, kl, noise_floor });
                }
                Err(failure) => {
                    tell("warning", &format!("{} with {} {}: {failure}", method.name, sweep.setting, number(value)));
                }
            }
        }
    }
    print(|out| write(&points, arguments.format, out))
}

/// The marginals, and the seconds that it takes to find them.
fn measure(method: &'static Method, request: Request) -> Result<(Vec<f64>, f64), Failure> {
    let origin = Instant::now();
    let mut run = Timed::new(method.implementation(), request, Box::new(move || origin.elapsed().as_secs_f64()));
    let marginals = finish(&mut run)?[0].marginals.to_vec();
    Ok((marginals, run.notes().seconds.expect("a finished run is timed")))
}

fn write(points: &[Point], format: Format, out: &mut impl Write) -> io::Result<()> {
    let column = |name: &str, cell: fn(&Point) -> String| (name.to_owned(), points.iter().map(cell).collect());
    let is_sampled = points.iter().any(|point| point.noise_floor.is_some());
    match format {
        Format::Table => {
            let columns = [
                column("method", |point| point.method.into()),
                column("setting", |point| point.setting.into()),
                column("value", |point| number(point.value)),
                column("seconds", |point| format!("{:.2e}", point.seconds)),
                column("KL", |point| format!("{:.2e}", point.kl)),
                column("noise floor", |point| format!("{:.2e}", point.noise_floor.unwrap_or(0.0))),
            ];
            write_columns(&columns[..columns.len() - usize::from(!is_sampled)], out)
        }
        Format::Json => json::write(out, &points),
        Format::Csv => {
            writeln!(out, "method,setting,value,seconds,kl{}", if is_sampled { ",noise_floor" } else { "" })?;
            points.iter().try_for_each(|Point { method, setting, value, seconds, kl, noise_floor }| {
                let numbers = Vec::from_iter([*value, *seconds, *kl].into_iter().chain(*noise_floor).map(number));
                writeln!(out, "{method},{setting},{}", numbers.join(","))
            })
        }
    }
}
