//! The share of subjects in each state over time, as observed and as the model expects.

use std::rc::Rc;

use yew::prelude::*;

use crate::app::computation::Symbols;
use crate::app::data::queries::{DataQuery, DataResult, Work};
use crate::app::request::PageRequest;
use crate::app::shared::Shared;
use crate::figures::palette::state_colour;
use crate::figures::scale::Spacing;
use crate::figures::text::{brief, sentence, shorten};
use crate::formats::Document;
use crate::learning::DataSet;
use crate::learning::prevalence::Observed;
use crate::model::order_by;
use crate::ui::hooks::workers::{Redraw, use_workers};
use crate::ui::panels::analysis::{Axis, Chart, ChartLine, time_axis};

/// More lines would be a tangle, so only the states with the largest shares are drawn.
const MAX_STATES: usize = 8;

#[derive(PartialEq, Properties)]
pub struct PrevalenceProps {
    pub document: Shared<Document>,
    pub set: Shared<DataSet>,
    pub variable: usize,
}

#[component]
pub fn Prevalence(&PrevalenceProps { ref document, ref set, variable }: &PrevalenceProps) -> Html {
    let model = &document.scenario;
    let variable = variable.min(model.variables().len() - 1);
    let observed = use_memo((set.clone(), variable), |_| Observed::of(model, set, variable));
    let request = use_memo((document.clone(), set.clone(), variable), |_| {
        let work = Work::Expect(observed.comparison.clone());
        let query = DataQuery { symbols: Symbols::NONE, data: Shared(observed.first_rows.clone()), work };
        Rc::new(PageRequest::new(document, query, [].into()))
    });
    let latest = use_workers::<DataQuery>(Redraw::NextFrame).latest(&request);
    let is_of_this = |own: &DataQuery| own.work == request.computation.work && own.data == request.computation.data;
    let results = latest.all_curves().filter(|(own, _)| is_of_this(&own.request.computation));
    let expected = results.filter_map(|(own, _)| own.values()[0].as_deref()).find_map(|result| match result {
        DataResult::Expect(shares) => Some(&shares[..]),
        _ => None,
    });
    let expected = expected.filter(|_| latest.failure().is_none()).unwrap_or_default();

    let (name, states) = match observed.comparison.sensor.map(|sensor| &model.sensors()[sensor]) {
        Some(sensor) => (&sensor.name, &sensor.states),
        None => (&model.variables()[variable].name, &model.variables()[variable].states),
    };
    let mut lines = Vec::new();
    for state in largest(if observed.shares.is_empty() { expected } else { &observed.shares }, states.len()) {
        let line = |shares: &[(f64, Vec<f64>)]| ChartLine {
            label: shorten(&states[state], 16),
            points: shares.iter().map(|(time, shares)| (*time, shares[state])).collect(),
            colour: Some(state_colour(state, states.len())),
            ..ChartLine::default()
        };
        let label = format!("{}, observed", shorten(&states[state], 16));
        let markers = Some((1, vec![label.clone(); observed.shares.len()]));
        lines.extend([line(expected), ChartLine { label, markers, is_scatter: true, ..line(&observed.shares) }]);
    }
    let note = match latest.failure() {
        Some(failure) => Some(format!("Nothing is expected here: {}", sentence(&failure.to_string()))),
        None if observed.shares.is_empty() => {
            Some(format!("No first row shows {}, so only what is expected is drawn.", shorten(name, 24)))
        }
        None => (states.len() > MAX_STATES).then(|| format!("Only the {MAX_STATES} commonest states are drawn.")),
    };
    html! {
        <div class="prevalence" aria-busy={latest.is_busy().to_string()}>
            <Chart
                title={format!("{}: observed (dots) and expected (lines)", shorten(name, 24))}
                x={Axis { end: Some(observed.comparison.end), ..time_axis(model) }}
                y={Axis { label: "share of subjects".into(), spacing: Spacing::Linear, end: Some(1.0) }}
                {lines}
                {note}
                describe_point={|(time, share)| format!("{} at {}", brief(share), brief(time))}
            />
        </div>
    }
}

/// The states with the largest shares at any time, in order.
fn largest(shares: &[(f64, Vec<f64>)], states: usize) -> Vec<usize> {
    let peak = |state: usize| shares.iter().map(|(_, own)| own[state]).fold(0.0, f64::max);
    let mut chosen = order_by(states, &|a, b| peak(b).total_cmp(&peak(a)));
    chosen.truncate(MAX_STATES);
    (0..states).filter(|state| chosen.contains(state)).collect()
}
