//! Any plot of the timeline as a table, in a dialog.

use web_sys::HtmlDialogElement;
use yew::prelude::*;

use super::captions;
use super::heat_map::{favourite, source};
use super::plot::{TimedValues, read};
use crate::app::results::Trust;
use crate::app::scene::Scene;
use crate::editor::ticks::Ticks;
use crate::figures::content::given;
use crate::figures::text::brief;
use crate::inference::{Method, Moment};
use crate::model::{Finding, distinct_times};
use crate::ui::widgets::{Icon, icon_button};
use crate::wording::{count, decimals, number, rounded};

const MAX_EVIDENCE_TIMES: usize = 60;
const MAX_VARIABLES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Variable(usize),
    /// The error of one variable, or else of the worst.
    Error(Option<usize>),
    Gauge(&'static Method, usize),
    Map,
}

impl Subject {
    pub fn button(self, name: &str, show: &Callback<Self>) -> Html {
        icon_button(Icon::Table, format!("Table of {name}"), show.reform(move |_| self))
    }

    pub fn is_in(self, scene: &Scene) -> bool {
        !matches!(self, Self::Variable(own) | Self::Error(Some(own)) if own >= scene.scenario().variables().len())
    }
}

#[derive(Clone, PartialEq, Properties)]
pub struct TableProps {
    pub scene: Scene,
    pub subject: Subject,
    pub close: Callback<()>,
}

/// The first column heads the rows.
struct Sheet {
    title: String,
    remark: String,
    columns: Vec<(String, Vec<String>)>,
}

#[component]
pub fn Table(TableProps { scene, subject, close }: &TableProps) -> Html {
    let element = use_node_ref();
    use_effect_with(element.clone(), |element| _ = element.cast::<HtmlDialogElement>().map(|own| own.show_modal()));
    let Sheet { title, remark, columns } = match *subject {
        Subject::Variable(variable) => beliefs(scene, variable),
        Subject::Error(variable) => errors(scene, variable),
        Subject::Gauge(method, gauge) => gauge_of(scene, method, gauge),
        Subject::Map => favourites(scene),
    };
    // Closing it the browser's way gives the focus back.
    let dialog = element.clone();
    let dismiss = Callback::from(move |_| {
        if let Some(dialog) = dialog.cast::<HtmlDialogElement>() {
            dialog.close();
        }
    });
    html! {
        <dialog
            ref={element}
            class="plot-table"
            aria-label={title.clone()}
            onclose={close.reform(drop)}
            onkeydown={|event: KeyboardEvent| event.stop_propagation()}
        >
            <div class="title"><h2>{ &title }</h2>{ icon_button(Icon::Close, "Close", dismiss) }</div>
            <p>{ remark }</p>
            <div class="rows" tabindex="0" role="group" aria-label="Values">
                <table>
                    <thead><tr>for (head, _) in &columns { <th scope="col">{ head }</th> }</tr></thead>
                    <tbody>
                        for (row, head) in columns[0].1.iter().enumerate() {
                            <tr>
                                <th scope="row">{ head }</th>
                                for (_, cells) in &columns[1..] { <td>{ &cells[row] }</td> }
                            </tr>
                        }
                    </tbody>
                </table>
            </div>
        </dialog>
    }
}

/// Round times, the playhead, and where the evidence begins and ends.
fn times(scene: &Scene) -> Vec<f64> {
    let scenario = scene.scenario();
    let events = scenario.evidence().iter().flat_map(|seen| [seen.from, seen.to]).take(MAX_EVIDENCE_TIMES);
    let round = Ticks::within(scenario.horizon(), 20.0).up_to(scenario.horizon());
    distinct_times(round.chain(events).chain([scene.playhead, scenario.horizon()]))
}

fn column(head: impl Into<String>, times: &[f64], cell: impl Fn(f64) -> Option<String>) -> (String, Vec<String>) {
    (head.into(), times.iter().map(|&time| cell(time).unwrap_or("–".into())).collect())
}

fn time_column(times: &[f64]) -> (String, Vec<String>) {
    column("time", times, |time| Some(rounded(time, 8)))
}

fn marked(text: String, trust: Trust) -> String {
    if trust == Trust::Computed { text } else { format!("≈{text}") }
}

fn beliefs(scene: &Scene, variable: usize) -> Sheet {
    let scenario = scene.scenario();
    let times = times(scene);
    let own = &scenario.variables()[variable];
    let seen = |time: f64| {
        let mut evidence = scenario.evidence().iter();
        let seen = evidence.find(|seen| seen.variable == variable && seen.covers(time))?;
        Some(match seen.finding {
            Finding::State(state) => own.states[state].clone(),
            other => scenario.network().describe_finding(variable, other),
        })
    };
    let mut columns = vec![time_column(&times), column("seen", &times, seen)];
    for (state, name) in own.states.iter().enumerate() {
        for result in scene.results.iter().filter(|result| !result.is_refused()) {
            let band = |time: f64| {
                let curves = result.curves.as_ref()?;
                let [low, high] =
                    curves.at(Moment::at(time))?.band.get(curves.locate(scenario, variable)?.start + state)?;
                Some(format!(" ({} to {})", decimals(*low, 4), decimals(*high, 4)))
            };
            columns.push(column(format!("{name}, {}", result.method().label), &times, |time| {
                let (belief, trust) = result.marginal(scenario, variable, time)?;
                Some(marked(decimals(belief[state], 4) + &band(time).unwrap_or_default(), trust))
            }));
        }
    }
    Sheet {
        title: format!("Probabilities of {}, {}", own.name, given(scene)),
        remark: captions::summary(scene, variable),
        columns,
    }
}

fn errors(scene: &Scene, variable: Option<usize>) -> Sheet {
    let times = times(scene);
    let reference = scene.reference();
    let of = |head: &str, values: &TimedValues| {
        column(head, &times, |time| read(values, time).map(|(value, trust)| marked(brief(value), trust)))
    };
    let mut columns = vec![time_column(&times)];
    for result in scene.approximations() {
        let values = reference.and_then(|reference| result.divergences(reference, variable));
        columns.push(of(result.method().label, &values.unwrap_or_default()));
    }
    columns.extend(scene.stand_in.iter().map(|stand_in| of("noise floor", &stand_in.noise(variable))));
    let name = variable.map_or("whichever variable is furthest off at each time", |variable| {
        &scene.scenario().variables()[variable].name
    });
    let against = reference.map_or("exact", |reference| reference.method().label);
    Sheet {
        title: format!("Error of {name}"),
        remark: format!(
            "The Kullback–Leibler divergence Σ p ln(p/q), where p is {against} and q is the approximation. It is 0 if they agree."
        ),
        columns,
    }
}

fn gauge_of(scene: &Scene, method: &Method, gauge: usize) -> Sheet {
    let times = times(scene);
    let result = scene.results.iter().find(|result| result.method() == method);
    let cell = |time| result?.value(time, |estimate| estimate.gauges[gauge]).map(|(v, trust)| marked(brief(v), trust));
    let columns = vec![time_column(&times), column(method.gauges[gauge], &times, cell)];
    Sheet { title: format!("{}: {}", method.label, method.gauges[gauge]), remark: method.summary.into(), columns }
}

/// Only the first variables, since thousands of rows would help nobody.
fn favourites(scene: &Scene) -> Sheet {
    let scenario = scene.scenario();
    let result = source(scene).map(|(result, _)| result);
    let listed = &scenario.variables()[..scenario.variables().len().min(MAX_VARIABLES)];
    let mut columns = vec![("variable".into(), listed.iter().map(|variable| variable.name.clone()).collect())];
    for time in Ticks::within(scenario.horizon(), 6.0).up_to(scenario.horizon()) {
        let cell = |variable: usize| {
            let (belief, trust) = result?.marginal(scenario, variable, time)?;
            let (state, _) = favourite(&belief);
            Some(format!("{} ({})", listed[variable].states[state], marked(format!("{:.2}", belief[state]), trust)))
        };
        let cells = (0..listed.len()).map(|variable| cell(variable).unwrap_or("–".into()));
        columns.push((format!("time {}", number(time)), cells.collect()));
    }
    let remark = match scenario.variables().len() - listed.len() {
        0 => "Each with its probability.".into(),
        rest => {
            format!("Each with its probability. The other {} variables have tables in their lanes.", count(rest as f64))
        }
    };
    Sheet { title: "Likeliest states".into(), remark, columns }
}
