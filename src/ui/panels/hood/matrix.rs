//! The joint `Q` or `M`, and where each entry comes from.

use super::HoodProps;
use super::heat_map::HeatMap;
use super::parts::{self, Numbers};
use crate::app::shared::Shared;
use crate::app::state::RateCell;
use crate::figures::text::{brief, shorten};
use crate::hood::{Block, Sight, Stretch};
use crate::model::Scenario;
use crate::model::wording::count;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{prose, switch};
use std::rc::Rc;
use yew::prelude::*;

const MATRICES: [(Sight, &str); 2] = [(Sight::JointQ, "Rates Q"), (Sight::JointM, "Chances M")];
const MAX_ROWS: usize = 64;
/// The parts of a diagonal entry that are spelt out.
const MAX_PARTS: usize = 6;

/// A block of `Q` or `M`, with words for its entries.
pub struct Joint {
    pub scenario: Scenario,
    pub stretch: Stretch,
    pub block: Block,
    pub is_m: bool,
}

impl Joint {
    /// The row, column and value of each entry that is not always zero.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let diagonal = self.block.diagonal.iter().enumerate().map(|(row, &rate)| (row, row, rate));
        let rates = diagonal.chain(self.block.jumps.iter().map(|jump| (jump.row, jump.column, jump.rate)));
        let in_m = |row, column, rate| (f64::from(row == column) + self.stretch.per_step(rate)).max(0.0);
        rates.map(move |(row, column, rate)| (row, column, if self.is_m { in_m(row, column, rate) } else { rate }))
    }

    fn name(&self, row: usize) -> String {
        let (states, variables) = (self.block.states(row), self.scenario.variables());
        let names = self.block.variables.iter().map(|&own| shorten(&variables[own].states[states[own]], 16));
        format!("({})", Vec::from_iter(names).join(", "))
    }

    fn cell(&self, variable: usize, row: usize, column: usize) -> RateCell {
        let [row, from, to] = self.block.source(&self.scenario, variable, row, column);
        RateCell { variable, row, from, to }
    }

    /// The one cell that an entry comes from, if there is just one.
    fn source(&self, (row, column): (usize, usize)) -> Option<RateCell> {
        let jump = self.block.jumps.iter().find(|jump| (jump.row, jump.column) == (row, column))?;
        Some(self.cell(jump.variable, row, column))
    }

    fn explain(&self, (row, column): (usize, usize)) -> Html {
        let (network, alpha) = (self.scenario.network(), brief(self.stretch.alpha));
        let value = self.entries().find(|entry| (entry.0, entry.1) == (row, column)).map_or(0.0, |entry| entry.2);
        let rate = |cell: RateCell| network.variables()[cell.variable].rates.rows[cell.row].rate(cell.from, cell.to);
        let why = if let Some(cell) = self.source((row, column)) {
            let own = &network.variables()[cell.variable];
            let given = network.describe_assignment(&own.rates.parents, cell.row);
            format!(
                "{} jumps from {} to {}{}, at rate {}{}.",
                own.name,
                own.states[cell.from],
                own.states[cell.to],
                if given.is_empty() { given } else { format!(", given {}", shorten(&given, 80)) },
                brief(rate(cell)),
                if self.is_m { format!(", on a clock of rate {alpha}") } else { String::new() },
            )
        } else if row == column {
            let part = |own: usize| {
                format!("{} for {}", brief(rate(self.cell(own, row, row)).abs()), network.variables()[own].name)
            };
            let parts = Vec::from_iter((0..network.variables().len().min(MAX_PARTS)).map(part)).join(", ");
            let start = if self.is_m {
                "The share of ticks left over by the exit rates"
            } else {
                "Minus the sum of the exit rates"
            };
            format!("{start}: {parts}{}.", if network.variables().len() > MAX_PARTS { ", and so on" } else { "" })
        } else {
            "Several variables would have to jump at the same instant.".into()
        };
        html! {
            <>
                <strong>{ format!("{} → {}: {}", self.name(row), self.name(column), brief(value)) }</strong>
                { " " }
                { why }
            </>
        }
    }

    /// Says which part of a large matrix this is.
    fn window_note(&self) -> String {
        let (network, free) = (self.scenario.network(), self.stretch.free());
        let digits: f64 = network.sizes(&free).iter().map(|&size| (size as f64).log10()).sum();
        let rows = if digits < 12.0 { count(10_f64.powf(digits)) } else { format!("about 10^{digits:.0}") };
        let names = Vec::from_iter(self.block.variables.iter().map(|&own| shorten(&network.variables()[own].name, 20)));
        match names.is_empty() {
            true => format!(
                "With {rows} rows, it is too large to draw. Choose a free variable of at most {MAX_ROWS} states."
            ),
            false => format!(
                "With {rows} rows, it is too large to draw. This is the block of {}, with the rest in their \
                 first states. Choose another variable to move it.",
                names.join(", ")
            ),
        }
    }
}

#[component]
pub fn Matrix(&HoodProps { ref scene, sight, inspected, spotlight }: &HoodProps) -> Html {
    let (store, scenario) = (use_store(), scene.scenario());
    let key = (scenario.clone(), Stretch::at(scenario, scene.playhead), inspected, sight == Sight::JointM);
    let joint = use_memo(key, |&(ref scenario, ref stretch, inspected, is_m)| {
        let block = Block::around(scenario, stretch, inspected, MAX_ROWS);
        Joint { scenario: scenario.clone(), stretch: stretch.clone(), block, is_m }
    });
    let cursor = use_state_eq(|| None);
    let at = cursor.filter(|&(row, column): &(usize, usize)| row.max(column) < joint.block.rows());
    let point = {
        let (joint, cursor) = (joint.clone(), cursor.setter());
        store.on(move |store, entry: Option<(usize, usize)>| {
            let source = entry.and_then(|entry| joint.source(entry));
            cursor.set(entry);
            if store.state().spotlight != source {
                store.update(|state| state.spotlight = source);
            }
        })
    };
    use_effect_with((), move |()| move || store.update(|state| state.spotlight = None));

    let store = use_store();
    let lit = spotlight.map_or_else(Vec::new, |RateCell { variable, row, from, to }| {
        joint.block.entries_from(scenario, variable, [row, from, to])
    });
    let for_table = Rc::clone(&joint);
    let rows = move |()| {
        let mut entries = Vec::from_iter(for_table.entries().filter(|entry| entry.2 != 0.0));
        entries.sort_by_key(|&(row, column, _)| (row, column));
        entries
            .iter()
            .map(|&(row, column, value)| vec![for_table.name(row), for_table.name(column), brief(value)])
            .collect()
    };
    let about = match joint.is_m {
        true => format!(
            "$M = I + Q/\\alpha$ holds the chances for one tick of a clock of rate $\\alpha = {}$.",
            brief(joint.stretch.alpha)
        ),
        false => "$Q$ holds the rate from each joint state (a row) to each other (a column).".into(),
    };
    let side = html! {
        <>
            { switch("Matrix", &MATRICES, sight, parts::show(&store)) }
            <p>{ prose::inline(&about) }</p>
            <p class="hood-entry" role="status">
                { match at.or(lit.first().copied()) {
                    Some(entry) => joint.explain(entry),
                    None if spotlight.is_some() => "That rate is in no entry that is shown here.".into(),
                    None => "Point at an entry for its source, or at a variable’s rate for its entries.".into(),
                } }
            </p>
            if !joint.block.is_whole { <p class="caution">{ joint.window_note() }</p> }
            { parts::held_note(scenario, &joint.stretch, "so jumps out of that are struck, and the rows leak") }
            <Numbers heads={["from", "to", "entry"].map(String::from).to_vec()} {rows} />
        </>
    };
    parts::layout(side, html! { <HeatMap joint={Shared(joint)} cursor={at} {lit} {point} /> }, false)
}
