//! The joint `Q` or `M`, and where each entry comes from.

use std::rc::Rc;

use yew::prelude::*;

use super::HoodProps;
use super::heat_map::HeatMap;
use super::parts::{self, Numbers};
use crate::app::shared::Shared;
use crate::app::state::RateCell;
use crate::figures::text::{brief, shorten};
use crate::hood::{Block, HoodView, Source, stretch_at};
use crate::inference::textbook::stretch::Stretch;
use crate::model::Scenario;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{prose, switch};
use crate::wording::count;

const MATRICES: [(HoodView, &str); 2] = [(HoodView::JointQ, "Rates Q"), (HoodView::JointM, "Chances M")];
const MAX_ROWS: usize = 64;
/// The explanation of a diagonal entry lists the exit rates of at most so many variables.
const MAX_EXIT_RATES: usize = 6;

/// A block of `Q` or `M`, with words for its entries.
pub struct ShownMatrix {
    pub scenario: Scenario,
    pub stretch: Stretch,
    pub block: Block,
    pub is_m: bool,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

impl ShownMatrix {
    /// The diagonal, and the entries in which one variable jumps. All others are zero.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        let diagonal = self.block.q.diagonal.iter().enumerate().map(|(row, &rate)| self.entry(row, row, rate));
        diagonal.chain(self.block.q.jumps.iter().map(|jump| self.entry(jump.row, jump.column, jump.rate)))
    }

    fn entry(&self, row: usize, column: usize, rate: f64) -> Entry {
        Entry { row, column, value: if self.is_m { self.stretch.m_entry(row, column, rate) } else { rate } }
    }

    /// A row's joint state, such as `(a0, b1)`.
    fn name(&self, row: usize) -> String {
        let states = self.block.space.state(row);
        let name_of = |&variable: &usize| shorten(&self.scenario.variables()[variable].states[states[variable]], 16);
        format!("({})", Vec::from_iter(self.block.space.variables.iter().map(name_of)).join(", "))
    }

    /// The rate that `variable` contributes to an entry.
    fn cell(&self, variable: usize, row: usize, column: usize) -> RateCell {
        let Source { given, from, to, .. } = self.block.source(self.scenario.network(), variable, row, column);
        RateCell { variable, row: given, from, to }
    }

    fn rate(&self, cell: RateCell) -> f64 {
        self.scenario.variables()[cell.variable].rates.rows[cell.row].rate(cell.from, cell.to)
    }

    /// The rate behind an entry in which one variable jumps.
    fn jump_at(&self, (row, column): (usize, usize)) -> Option<RateCell> {
        let jump = self.block.q.jumps.iter().find(|jump| jump.row == row && jump.column == column)?;
        Some(self.cell(jump.variable, row, column))
    }

    fn explain(&self, (row, column): (usize, usize)) -> Html {
        let entry = self.entries().find(|entry| entry.row == row && entry.column == column);
        let value = entry.map_or(0.0, |entry| entry.value);
        let why = match self.jump_at((row, column)) {
            Some(cell) => self.explain_jump(cell),
            None if row == column => self.explain_diagonal(row),
            None => "Several variables would have to jump at the same instant.".into(),
        };
        html! {
            <>
                <strong>{ format!("{} → {}: {}", self.name(row), self.name(column), brief(value)) }</strong>
                { " " }
                { why }
            </>
        }
    }

    fn explain_jump(&self, cell: RateCell) -> String {
        let variable = &self.scenario.variables()[cell.variable];
        let given = self.scenario.network().describe_assignment(&variable.rates.parents, cell.row);
        format!(
            "{} jumps from {} to {}{}, at rate {}{}.",
            variable.name,
            variable.states[cell.from],
            variable.states[cell.to],
            if given.is_empty() { given } else { format!(", given {}", shorten(&given, 80)) },
            brief(self.rate(cell)),
            if self.is_m { format!(", on a clock of rate {}", brief(self.stretch.alpha)) } else { String::new() },
        )
    }

    fn explain_diagonal(&self, row: usize) -> String {
        let variables = self.scenario.variables();
        let exit_rate = |variable: usize| {
            format!("{} for {}", brief(self.rate(self.cell(variable, row, row)).abs()), variables[variable].name)
        };
        let exit_rates = Vec::from_iter((0..variables.len().min(MAX_EXIT_RATES)).map(exit_rate)).join(", ");
        let start = if self.is_m {
            "The share of ticks left over by the exit rates"
        } else {
            "Minus the sum of the exit rates"
        };
        format!("{start}: {exit_rates}{}.", if variables.len() > MAX_EXIT_RATES { ", and so on" } else { "" })
    }

    /// Says which block of a large matrix this is.
    fn block_note(&self) -> String {
        let network = self.scenario.network();
        let sizes = network.sizes(&self.stretch.free_variables());
        let digits: f64 = sizes.iter().map(|&size| (size as f64).log10()).sum();
        let rows = if digits < 12.0 { count(10_f64.powf(digits)) } else { format!("about 10^{digits:.0}") };
        let name_of = |&variable: &usize| shorten(&network.variables()[variable].name, 20);
        let names = Vec::from_iter(self.block.space.variables.iter().map(name_of));
        if names.is_empty() {
            format!("With {rows} rows, it is too large to draw. Choose a free variable of at most {MAX_ROWS} states.")
        } else {
            format!(
                "With {rows} rows, it is too large to draw. This is the block of {}, with the rest in their \
                 first states. Choose another variable to move it.",
                names.join(", ")
            )
        }
    }

    /// The entries that are not zero, in reading order, as the rows of a table.
    fn table(&self) -> Vec<Vec<String>> {
        let mut entries = Vec::from_iter(self.entries().filter(|entry| entry.value != 0.0));
        entries.sort_by_key(|entry| (entry.row, entry.column));
        entries.iter().map(|entry| vec![self.name(entry.row), self.name(entry.column), brief(entry.value)]).collect()
    }
}

#[component]
pub fn MatrixView(&HoodProps { ref scene, hood_view, inspected, spotlight }: &HoodProps) -> Html {
    let store = use_store();
    let scenario = scene.scenario();
    let key = (scenario.clone(), stretch_at(scenario, scene.playhead), inspected, hood_view == HoodView::JointM);
    let matrix = use_memo(key, |&(ref scenario, ref stretch, inspected, is_m)| {
        let block = Block::around(scenario.network(), stretch, inspected, MAX_ROWS);
        ShownMatrix { scenario: scenario.clone(), stretch: stretch.clone(), block, is_m }
    });
    let cursor = use_state_eq(|| None);
    let pointed = cursor.filter(|&(row, column): &(usize, usize)| row.max(column) < matrix.block.space.rows());
    let point = {
        let matrix = matrix.clone();
        let cursor = cursor.setter();
        store.on(move |store, entry: Option<(usize, usize)>| {
            let source = entry.and_then(|entry| matrix.jump_at(entry));
            cursor.set(entry);
            if store.state().spotlight != source {
                store.update(|state| state.spotlight = source);
            }
        })
    };
    {
        let store = store.clone();
        use_effect_with((), move |()| move || store.update(|state| state.spotlight = None));
    }

    let lit = spotlight.map_or_else(Vec::new, |RateCell { variable, row, from, to }| {
        matrix.block.entries_from(scenario.network(), Source { variable, given: row, from, to })
    });
    let for_table = Rc::clone(&matrix);
    let rows = move |()| for_table.table();
    let about = if matrix.is_m {
        format!(
            "$M = I + Q/\\alpha$ holds the chances for one tick of a clock of rate $\\alpha = {}$.",
            brief(matrix.stretch.alpha)
        )
    } else {
        "$Q$ holds the rate from each joint state (a row) to each other (a column).".into()
    };
    let side = html! {
        <>
            { switch("Matrix", &MATRICES, hood_view, parts::show_view(&store)) }
            <p>{ prose::inline(&about) }</p>
            <p class="hood-entry" role="status">
                { match pointed.or(lit.first().copied()) {
                    Some(entry) => matrix.explain(entry),
                    None if spotlight.is_some() => "That rate is in no entry that is shown here.".into(),
                    None => "Point at an entry for its source, or at a variable’s rate for its entries.".into(),
                } }
            </p>
            if !matrix.block.is_whole { <p class="caution">{ matrix.block_note() }</p> }
            { parts::held_note(scenario, &matrix.stretch, "so jumps out of that are struck, and the rows leak") }
            <Numbers heads={["from", "to", "entry"].map(String::from).to_vec()} {rows} />
        </>
    };
    parts::layout(side, html! { <HeatMap matrix={Shared(matrix)} cursor={pointed} {lit} {point} /> }, false)
}
