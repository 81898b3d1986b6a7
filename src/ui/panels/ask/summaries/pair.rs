//! The joint of two variables beside the product of their marginals, and their mutual information over time.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{CardProps, state_name};
use crate::app::computation::PairQuery;
use crate::app::divergences::MIN_KL_AXIS;
use crate::app::readings::Readings;
use crate::app::request::PageRequest;
use crate::app::scene::Scene;
use crate::figures::palette::state_style;
use crate::figures::scale::Spacing;
use crate::figures::text::brief;
use crate::inference::queries::pair::Pair;
use crate::inference::{Moment, Task};
use crate::model::Variable;
use crate::ui::hooks::store::use_store;
use crate::ui::panels::analysis::{Axis, Chart, ChartLine, time_axis};
use crate::ui::panels::ask::card::use_query_card;
use crate::wording::{decimals, number};

/// With more joint states than this, only the playhead's time is worked out.
const MAX_STATES_FOR_A_CURVE: f64 = 1024.0;
/// Rounding leaves independent variables about this much.
const MIN_INFORMATION: f64 = 1e-14;
const MAX_CELLS: usize = 1024;
/// A smaller probability would cover less than a pixel.
const MIN_TILE: f64 = 1e-4;

#[component]
pub(super) fn Together(CardProps { scene, variables }: &CardProps) -> Html {
    let states: f64 = scene.scenario().variables().iter().map(|variable| variable.states.len() as f64).product();
    let now = Moment::at(scene.playhead);
    let moments = if states <= MAX_STATES_FOR_A_CURVE { scene.grid.moments[..].into() } else { [now].into() };
    let card = use_query_card(PageRequest::new(&scene.document, PairQuery([variables[0], variables[1]]), moments));
    let curve = use_memo((card.result.curves.clone(), card.result.stale.clone()), |(curves, stale)| {
        let curves = stale.as_ref().or(curves.as_ref()).filter(|curves| curves.request.moments.len() > 1)?;
        Some(Vec::from_iter(curves.known().map(|(moment, pair)| (moment.time, information(pair)))))
    });
    let given = if scene.document.view.task == Task::Smooth { "all the evidence" } else { "the evidence so far" };
    let [first, second] = [0, 1].map(|place| &scene.scenario().variables()[variables[place]].name);
    let subtitle = format!("{first} by row and {second} by colour, at t = {}, given {given}", number(scene.playhead));
    card.view(scene.scenario(), ["together", "Two variables together"], &subtitle, |curves| {
        let tables = if curves.request.moments.len() == 1 { curves.known().next()?.1 } else { curves.at(now)? };
        let mutual_information = information(tables);
        let pair = members(curves);
        let observed =
            variables.iter().position(|&variable| scene.scenario().evidence().observes(variable, scene.playhead));
        let remark = match observed {
            _ if mutual_information > 0.0 => "It is what a factored belief loses here by keeping the two apart.".into(),
            Some(place) => format!("{} is observed here, which leaves no tie. Look just before.", pair[place].name),
            None => "The two are independent here, so the product is their joint.".into(),
        };
        Some(html! {
            <>
                <p class="verdict">
                    <strong>
                        { "Mutual information " }
                        <output aria-label="Mutual information" aria-live="off">{ brief(mutual_information) }</output>
                        { " nats (in natural logarithms; 0 means independent)." }
                    </strong>
                    { format!(" {remark}") }
                </p>
                <div class="sides">
                    { side("Joint", pair, &tables.joint) }
                    { side("Product of marginals", pair, &tables.product) }
                </div>
                if let Some(points) = &*curve { <OverTime scene={scene.clone()} points={points.clone()} /> }
            </>
        })
    })
}

fn members(curves: &Readings<PairQuery>) -> [&Variable; 2] {
    curves.request.computation.0.map(|variable| &*curves.request.scenario.variables()[variable])
}

fn information(pair: &Pair) -> f64 {
    if pair.mutual_information < MIN_INFORMATION { 0.0 } else { pair.mutual_information }
}

/// Each tile's area is its probability, so the tiles line up just if the variables are independent.
fn side(title: &'static str, [first, second]: [&Variable; 2], table: &[Vec<f64>]) -> Html {
    let size = |share: f64| format!("flex-grow:{:.1}", 1e4 * share);
    let rows = table.iter().zip(&first.states).map(|(row, name)| (row, name, row.iter().sum::<f64>()));
    let summary = format!("A band for each state of {}, split by the state of {}", first.name, second.name);
    html! {
        <div class="side">
            <h3>{ title }</h3>
            <div class="mosaic" role="img" aria-label={summary}>
                for (row, name, share) in rows.filter(|&(.., share)| share >= MIN_TILE) {
                    <div ~style={size(share)}>
                        for (state, &tile) in row.iter().enumerate().filter(|(_, tile)| **tile >= MIN_TILE) {
                            <span ~style={format!("{};{}", size(tile), state_style(state, row.len()))} />
                        }
                        if share > 0.16 { <small>{ name }</small> }
                    </div>
                }
            </div>
            if table.len() * second.states.len() <= MAX_CELLS {
                <div class="scroller" role="group" aria-label={title} tabindex="0">
                    <table>
                        <tr>
                            <th scope="col">{ &first.name }</th>
                            for state in 0..second.states.len() { <th scope="col">{ state_name(second, state) }</th> }
                        </tr>
                        for (row, name) in table.iter().zip(&first.states) {
                            <tr>
                                <th scope="row" title={name.clone()}>{ name }</th>
                                for probability in row { <td>{ decimals(*probability, 4) }</td> }
                            </tr>
                        }
                    </table>
                </div>
            } else {
                <p class="faint">{ "Too many states for a table here. The command ctbn joint prints it." }</p>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct OverTimeProps {
    scene: Scene,
    points: Vec<(f64, f64)>,
}

#[component]
fn OverTime(OverTimeProps { scene, points }: &OverTimeProps) -> Html {
    const STEPS: f64 = 200.0;
    let horizon = scene.scenario().horizon();
    let seek = use_store().on(move |store, event: InputEvent| {
        store.seek(horizon * event.target_unchecked_into::<HtmlInputElement>().value_as_number() / STEPS);
    });
    let lines = vec![ChartLine {
        label: "mutual information".into(),
        dashes: &[],
        points: points.clone(),
        ..ChartLine::default()
    }];
    let y = Axis { label: "nats".into(), spacing: Spacing::Linear, end: Some(MIN_KL_AXIS) };
    html! {
        <div class="over-time">
            <Chart title="Mutual information over time" x={time_axis(scene.scenario())} {y} {lines} cursor={scene.playhead} />
            <input
                type="range"
                max={number(STEPS)}
                value={number((STEPS * scene.playhead / horizon).round())}
                aria-label="Time of the joint"
                aria-valuetext={number(scene.playhead)}
                oninput={seek}
            />
        </div>
    }
}
