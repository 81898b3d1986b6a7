//! `ctbn expect`, `ctbn joint` and `ctbn long-run`: what a course asks beyond the marginals.

use std::io::{self, Write};

use clap::Args;

use super::arguments::Format;
use super::input::Input;
use super::output::{printable, write_columns};
use super::{Stop, print, progress, tell};
use crate::api::find_variable;
use crate::api::json::Json;
use crate::formats::export::csv::cell;
use crate::inference::queries::expected;
use crate::inference::queries::expected::Expected;
use crate::inference::queries::long_run;
use crate::inference::queries::pair;
use crate::inference::queries::pair::Pair;
use crate::inference::{Estimate, Layout, Method, Moment, Progress, Request, Task};
use crate::model::Scenario;
use crate::model::wording::{count, number, rounded};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Question {
    #[command(flatten)]
    input: Input,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct PairQuestion {
    /// The two variables, as A,B. Where a name holds a comma, give the option twice
    #[arg(long, value_name = "A,B", required = true)]
    variables: Vec<String>,

    /// The time of the joint [default: the horizon]
    #[arg(long, value_name = "T", value_parser = crate::formats::number::parse)]
    time: Option<f64>,

    /// Use all the evidence, and not only that up to the time
    #[arg(long)]
    smooth: bool,

    #[command(flatten)]
    question: Question,
}

/// A line of a table: its names, and then its numbers.
type Row<'a> = (Vec<&'a str>, Vec<f64>);

pub fn expect(Question { input, format }: &Question) -> Result<(), Stop> {
    let scenario = input.load()?.scenario;
    let estimate = answer(&expected::METHOD, Request::of(&scenario), 0.0)?;
    let (all, mut rows) = (Expected::of(&scenario, &estimate), Vec::new());
    for (variable, Expected { times, jumps }) in scenario.variables().iter().zip(&all) {
        for (from, state) in variable.states.iter().enumerate() {
            rows.push((vec![&*variable.name, "time", state, ""], vec![times[from]]));
        }
        let size = variable.states.len();
        for (from, to) in (0..size * size).map(|entry| (entry / size, entry % size)) {
            let names = vec![&*variable.name, "transitions", &variable.states[from], &variable.states[to]];
            rows.extend(variable.can_jump(from, to).then(|| (names, vec![jumps[from][to]])));
        }
    }
    write(*format, &["variable", "quantity", "state", "to", "expected"], &rows, "", &|json| {
        json.key("horizon")?.number(scenario.horizon())?;
        by_variable(json.key("states")?, &scenario, &|json, index| json.texts(&scenario.variables()[index].states))?;
        by_variable(json.key("time_in_state")?, &scenario, &|json, index| json.numbers(all[index].times))?;
        by_variable(json.key("transitions")?, &scenario, &|json, index| matrix(json, &all[index].jumps))?;
        json.key("log_likelihood")?.number(estimate.log_likelihood + 0.0)
    })
}

pub fn joint(query: &PairQuestion) -> Result<(), Stop> {
    let scenario = query.question.input.load_until(query.time)?.scenario;
    let names = match &query.variables[..] {
        [both] => both.split(',').map(str::trim).collect(),
        each => Vec::from_iter(each.iter().map(String::as_str)),
    };
    let chosen: Vec<usize> = names.iter().map(|name| find_variable(&scenario, name)).collect::<Result<_, _>>()?;
    if chosen.len() != 2 || chosen[0] == chosen[1] {
        let message = "--variables needs two different names, such as A,B".into();
        return Err(Stop { code: super::WRONG_USAGE, message });
    }
    let [first, second] = [chosen[0], chosen[1]].map(|index| &scenario.variables()[index]);
    let (task, time) =
        (if query.smooth { Task::Smooth } else { Task::Filter }, query.time.unwrap_or(scenario.horizon()));
    let estimate =
        answer(&pair::METHOD, Request { task, clusters: vec![chosen], ..Request::of(&scenario) }, time + 0.0)?;
    let (Pair { joint, product, mutual_information }, mut rows) =
        (Pair::of(&estimate, second.states.len()), Vec::new());
    for (row, one) in first.states.iter().enumerate() {
        for (column, other) in second.states.iter().enumerate() {
            rows.push((vec![&**one, other], vec![joint[row][column], product[row][column]]));
        }
    }
    let remark = format!("At t = {}, the mutual information is {} nats.", number(time), rounded(mutual_information, 6));
    write(query.question.format, &[&first.name, &second.name, "joint", "product"], &rows, &remark, &|json| {
        json.key("time")?.number(time + 0.0)?;
        json.key("variables")?.texts(&[first.name.clone(), second.name.clone()])?;
        json.key("states")?
            .object(&|json| [first, second].iter().try_for_each(|v| json.key(&v.name)?.texts(&v.states)))?;
        matrix(json.key("joint")?, &joint)?;
        matrix(json.key("product")?, &product)?;
        json.key("mutual_information")?.number(mutual_information)
    })
}

pub fn long_run(Question { input, format }: &Question) -> Result<(), Stop> {
    let scenario = input.load()?.scenario;
    if !scenario.evidence().is_empty() {
        tell("warning", "the long run follows from the network and its start, so the evidence is left out");
    }
    let Estimate { marginals, band, gauges, .. } = answer(&long_run::METHOD, Request::of(&scenario), 0.0)?;
    let (layout, classes, mut rows) = (Layout::of(&scenario), gauges[0], Vec::new());
    for (variable, range) in scenario.variables().iter().zip(layout.ranges()) {
        for (state, entry) in variable.states.iter().zip(range) {
            rows.push((vec![&*variable.name, state], vec![marginals[entry], band[entry][0], band[entry][1]]));
        }
    }
    let remark = match classes > 1.0 {
        true => format!(
            "The long run depends on the start: there are {} closed classes, sets of joint states that are never \
             left. Other starts give anything from least to most.",
            count(classes),
        ),
        false => "The long run is the same from every start.".into(),
    };
    write(*format, &["variable", "state", "probability", "least", "most"], &rows, &remark, &|json| {
        by_variable(json.key("states")?, &scenario, &|json, index| json.texts(&scenario.variables()[index].states))?;
        by_variable(json.key("marginals")?, &scenario, &|json, index| json.numbers(&marginals[layout.range(index)]))?;
        json.key("depends_on_start")?.flag(classes > 1.0)?;
        json.key("closed_classes")?.count(classes as usize)?;
        by_variable(json.key("range_over_starts")?, &scenario, &|json, index| matrix(json, &band[layout.range(index)]))
    })
}

fn answer(method: &Method, request: Request, time: f64) -> Result<Estimate, Stop> {
    let mut run = method.start(Request { moments: vec![Moment::at(time)], ..request })?;
    let (mut readings, mut outcome) = (Vec::new(), Ok(Progress::Finished));
    progress::follow(method.name, || {
        outcome = run.step(&mut readings);
        outcome.clone().unwrap_or(Progress::Finished)
    });
    outcome?;
    run.notes().caution.iter().for_each(|caution| tell("warning", caution));
    Ok(readings.pop().expect("a finished run has read its moment").estimate)
}

fn by_variable(json: &mut Json, scenario: &Scenario, entry: crate::api::json::Entry) -> io::Result<()> {
    let variables = scenario.variables();
    json.object(&|json| (0..variables.len()).try_for_each(|index| entry(json.key(&variables[index].name)?, index)))
}

fn matrix(json: &mut Json, rows: &[impl AsRef<[f64]>]) -> io::Result<()> {
    json.list(rows.len(), &|json, row| json.numbers(rows[row].as_ref()))
}

/// The `remark` follows a table, and `members` writes those of the JSON object.
fn write(
    format: Format,
    heads: &[&str],
    rows: &[Row],
    remark: &str,
    members: &dyn Fn(&mut Json) -> io::Result<()>,
) -> Result<(), Stop> {
    let cells = |(names, numbers): &Row, name: fn(&str) -> String, number: fn(f64) -> String| {
        Vec::from_iter(names.iter().map(|text| name(text)).chain(numbers.iter().map(|&value| number(value))))
    };
    print(|out| match format {
        Format::Json => Json::new(out).object(members).and_then(|()| writeln!(out)),
        Format::Csv => [(heads.to_vec(), Vec::new())]
            .iter()
            .chain(rows)
            .try_for_each(|row| writeln!(out, "{}", cells(row, |text| cell(text).to_string(), number).join(","))),
        Format::Table => {
            let lines = Vec::from_iter(rows.iter().map(|row| cells(row, printable, |value| rounded(value, 6))));
            let column =
                |index: usize| (printable(heads[index]), lines.iter().map(|line| line[index].clone()).collect());
            write_columns(&Vec::from_iter((0..heads.len()).map(column)), out)?;
            if remark.is_empty() { Ok(()) } else { writeln!(out, "\n{remark}") }
        }
    })
}
