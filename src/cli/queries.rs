//! `ctbn expect`, `ctbn joint` and `ctbn long-run`: what a course asks beyond the marginals.

use std::io::{self, Write};

use clap::Args;
use serde::Serialize;

use super::arguments::Format;
use super::input::Input;
use super::json::{self, Object, by_variable};
use super::output::{printable, write_columns};
use super::{CommandError, WRONG_USAGE, print, progress, tell};
use crate::api::find_variable;
use crate::formats::export::csv::cell;
use crate::inference::queries::pair::{self, Pair};
use crate::inference::queries::{limiting_distribution, sufficient_statistics};
use crate::inference::{Moment, Progress, Request, Run, Task};
use crate::model::Scenario;
use crate::wording::{count, number, rounded};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct QueryArguments {
    #[command(flatten)]
    input: Input,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct PairArguments {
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
    query: QueryArguments,
}

/// A result as it is printed in the formats `table` and `csv`.
struct Table<'a> {
    heads: Vec<&'a str>,
    rows: Vec<Row<'a>>,
    /// A sentence that follows the table. CSV leaves it out.
    remark: Option<String>,
}

struct Row<'a> {
    names: Vec<&'a str>,
    numbers: Vec<f64>,
}

pub fn expect(QueryArguments { input, format }: &QueryArguments) -> Result<(), CommandError> {
    #[derive(Serialize)]
    struct Json<S, T, J> {
        horizon: f64,
        states: S,
        time_in_state: T,
        transitions: J,
        log_likelihood: f64,
    }

    let scenario = input.load()?.scenario;
    let network = scenario.network();
    let statistics = finish(sufficient_statistics::start(&scenario)?, "expect")?;
    let mut rows = Vec::new();
    for (variable, own) in network.variables().iter().zip(&statistics.variables) {
        for (state, &time) in variable.states.iter().zip(&own.times) {
            rows.push(Row { names: vec![&variable.name, "time", state, ""], numbers: vec![time] });
        }
        for (from, jumps) in own.jumps.iter().enumerate() {
            for to in (0..jumps.len()).filter(|&to| variable.can_jump(from, to)) {
                let names = vec![&*variable.name, "transitions", &variable.states[from], &variable.states[to]];
                rows.push(Row { names, numbers: vec![jumps[to]] });
            }
        }
    }
    let unit = if scenario.time_unit().is_empty() { String::new() } else { format!(" {}", scenario.time_unit()) };
    let given = if scenario.evidence().is_empty() { "" } else { ", given all the evidence" };
    let remark = format!("These cover the time from 0 to {}{}{given}.", number(scenario.horizon()), printable(&unit));
    let table = Table { heads: vec!["variable", "quantity", "state", "to", "expected"], rows, remark: Some(remark) };
    let json = Json {
        horizon: scenario.horizon(),
        states: json::states(network),
        time_in_state: by_variable(network, |variable| &statistics.variables[variable].times),
        transitions: by_variable(network, |variable| &statistics.variables[variable].jumps),
        log_likelihood: statistics.log_likelihood + 0.0,
    };
    print(|out| write(*format, &table, &json, out))
}

pub fn joint(arguments: &PairArguments) -> Result<(), CommandError> {
    #[derive(Serialize)]
    struct Json<'a, S> {
        time: f64,
        variables: [&'a str; 2],
        states: S,
        joint: &'a [Vec<f64>],
        product: &'a [Vec<f64>],
        mutual_information: f64,
    }

    let scenario = arguments.query.input.load_until(arguments.time)?.scenario;
    let chosen = find_pair(&scenario, &arguments.variables)?;
    let time = arguments.time.unwrap_or(scenario.horizon()) + 0.0;
    let task = if arguments.smooth { Task::Smooth } else { Task::Filter };
    let request = Request { moments: vec![Moment::at(time)], task, ..Request::of(&scenario) };
    let Pair { joint, product, mutual_information } = finish(pair::start(request, chosen)?, "joint")?.value;

    let [first, second] = chosen.map(|index| &scenario.variables()[index]);
    let mut rows = Vec::new();
    for (row, one) in first.states.iter().enumerate() {
        for (column, other) in second.states.iter().enumerate() {
            rows.push(Row { names: vec![one, other], numbers: vec![joint[row][column], product[row][column]] });
        }
    }
    let remark = format!("At t = {}, the mutual information is {} nats.", number(time), rounded(mutual_information, 6));
    let table = Table { heads: vec![&first.name, &second.name, "joint", "product"], rows, remark: Some(remark) };
    let json = Json {
        time,
        variables: [&first.name, &second.name],
        states: Object(|| [first, second].map(|variable| (&variable.name, &variable.states))),
        joint: &joint,
        product: &product,
        mutual_information,
    };
    print(|out| write(arguments.query.format, &table, &json, out))
}

fn find_pair(scenario: &Scenario, given: &[String]) -> Result<[usize; 2], CommandError> {
    let names = match given {
        [both] => both.split(',').map(str::trim).collect(),
        each => Vec::from_iter(each.iter().map(String::as_str)),
    };
    let chosen: Vec<usize> = names.iter().map(|name| find_variable(scenario, name)).collect::<Result<_, _>>()?;
    match chosen[..] {
        [first, second] if first != second => Ok([first, second]),
        _ => Err(CommandError {
            code: WRONG_USAGE,
            message: "--variables needs two different names, such as A,B".into(),
        }),
    }
}

pub fn long_run(QueryArguments { input, format }: &QueryArguments) -> Result<(), CommandError> {
    #[derive(Serialize)]
    struct Json<S, M, R> {
        states: S,
        marginals: M,
        depends_on_start: bool,
        closed_classes: usize,
        range_over_starts: R,
    }

    let scenario = input.load()?.scenario;
    let network = scenario.network();
    if !scenario.evidence().is_empty() {
        tell("warning", "the long run follows from the network and its start, so the evidence is left out");
    }
    let limit = finish(limiting_distribution::start(network)?, "long-run")?;
    let mut rows = Vec::new();
    for (index, variable) in network.variables().iter().enumerate() {
        for (state, name) in variable.states.iter().enumerate() {
            let [least, most] = limit.range_over_starts[index][state];
            rows.push(Row {
                names: vec![&variable.name, name],
                numbers: vec![limit.marginals[index][state], least, most],
            });
        }
    }
    let remark = if limit.depends_on_start() {
        format!(
            "The long run depends on the start: there are {} closed classes, sets of joint states that are never \
             left. Other starts give anything from least to most.",
            count(limit.closed_classes as f64),
        )
    } else {
        "The long run is the same from every start.".into()
    };
    let table = Table { heads: vec!["variable", "state", "probability", "least", "most"], rows, remark: Some(remark) };
    let json = Json {
        states: json::states(network),
        marginals: by_variable(network, |variable| &limit.marginals[variable]),
        depends_on_start: limit.depends_on_start(),
        closed_classes: limit.closed_classes,
        range_over_starts: by_variable(network, |variable| &limit.range_over_starts[variable]),
    };
    print(|out| write(*format, &table, &json, out))
}

/// Takes a run that yields one result to its end, with a progress bar that has this label.
pub fn finish<T>(mut run: Box<dyn Run<T>>, label: &str) -> Result<T, CommandError> {
    let mut results = Vec::new();
    let mut outcome = Ok(Progress::Finished);
    progress::follow(label, || {
        outcome = run.step(&mut results);
        outcome.clone().unwrap_or(Progress::Finished)
    });
    outcome?;
    if let Some(caution) = run.notes().caution {
        tell("warning", &caution);
    }
    Ok(results.pop().expect("a finished run has yielded its result"))
}

fn write(format: Format, table: &Table, json: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    let cells = |row: &Row, name: fn(&str) -> String, number: fn(f64) -> String| {
        Vec::from_iter(row.names.iter().map(|text| name(text)).chain(row.numbers.iter().map(|&value| number(value))))
    };
    match format {
        Format::Json => json::write(out, json),
        Format::Csv => {
            let header = Row { names: table.heads.clone(), numbers: Vec::new() };
            for row in [&header].into_iter().chain(&table.rows) {
                writeln!(out, "{}", cells(row, |text| cell(text).to_string(), number).join(","))?;
            }
            Ok(())
        }
        Format::Table => {
            let lines = Vec::from_iter(table.rows.iter().map(|row| cells(row, printable, |value| rounded(value, 6))));
            let column = |(index, head): (usize, &&str)| {
                (printable(head), lines.iter().map(|line| line[index].clone()).collect())
            };
            write_columns(&Vec::from_iter(table.heads.iter().enumerate().map(column)), out)?;
            table.remark.iter().try_for_each(|remark| writeln!(out, "\n{remark}"))
        }
    }
}
