//! The evidence as a table. Only the rows in view are drawn, so it may have a hundred thousand.

mod row;

use web_sys::Element;
use yew::prelude::*;

use super::data::view_switch;
use super::import::receive_text;
use super::inspector::move_by_arrows;
use crate::app::state::{Panel, Selection};
use crate::editor::placement::Placement;
use crate::editor::ticks::Ticks;
use crate::editor::{Action, Permission};
use crate::model::{Observation, Scenario};
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::widgets::{Icon, Select, icon, variable_options};
use crate::wording::{count, rounded};

/// In pixels, as the stylesheet has it. The heading is one row high.
const ROW_HEIGHT: usize = 32;
/// Drawn beyond each edge, so that scrolling and the arrow keys find them ready.
const SPARE_ROWS: usize = 4;

#[derive(Clone, PartialEq, Properties)]
pub struct EvidenceTableProps {
    pub scenario: Scenario,
    pub selection: Selection,
}

#[component]
pub fn EvidenceTable(EvidenceTableProps { scenario, selection }: &EvidenceTableProps) -> Html {
    let store = use_store();
    let scroller = use_node_ref();
    let read_only = !use_embedding().permission.allows(Permission::Evidence);
    let height = use_size(&scroller).height as usize;
    let first_in_view = use_state_eq(|| 0);
    let filter = use_state(|| None);
    let evidence = scenario.evidence();
    let only = filter.filter(|&variable| variable < scenario.variables().len());
    let listed = use_memo((scenario.clone(), only), |_| {
        Vec::from_iter((0..evidence.len()).filter(|&index| only.is_none_or(|only| evidence[index].variable == only)))
    });
    let selected = if let Selection::Observation(index) = selection { listed.binary_search(index).ok() } else { None };
    let for_reveal = scroller.clone();
    use_effect_with(selected, move |selected| {
        if let Some(row) = selected.zip(for_reveal.cast()) {
            reveal(row);
        }
    });

    let start = usize::min(*first_in_view, listed.len()).saturating_sub(SPARE_ROWS);
    let in_view = start..listed.len().min(start + height / ROW_HEIGHT + 2 * SPARE_ROWS);
    // The selected row may hold typed text, so it stays even when it is scrolled away.
    let above = selected.filter(|&row| row < in_view.start);
    let below = selected.filter(|&row| row >= in_view.end);
    let rows = above.into_iter().chain(in_view).chain(below);
    let rows = rows.map(|place| row::view(&store, scenario, listed[place], place, selected == Some(place), read_only));

    let onscroll = move |event: Event| {
        first_in_view.set(event.target_unchecked_into::<Element>().scroll_top().max(0) as usize / ROW_HEIGHT);
    };
    let unit = scenario.time_unit();
    html! {
        <section class="evidence-table" aria-label="Evidence">
            { toolbar(&store, scenario, listed.len(), read_only, only, Callback::from(move |only| filter.set(only))) }
            <div ref={scroller} class="tables" {onscroll} onkeydown={move_by_arrows}>
                <table aria-rowcount={(listed.len() + 1).to_string()}>
                    <thead>
                        <tr>
                            <td />
                            for heading in ["Variable", "State", "At or from", "Until"] { <th scope="col">{ heading }</th> }
                            <td class="axis"><span>{ "0" }</span><span>{ rounded(scenario.horizon(), 6) }{ " " }{ unit }</span></td>
                        </tr>
                    </thead>
                    <tbody ~style={format!("height:{}px", listed.len() * ROW_HEIGHT)}>{ for rows }</tbody>
                </table>
            </div>
            if listed.is_empty() {
                <p class="empty">
                    { if read_only { "Nothing is observed." } else { "Nothing is observed yet. Add an observation, or paste a table from a spreadsheet." } }
                </p>
            }
        </section>
    }
}

fn reveal((place, scroller): (usize, Element)) {
    let top = (place * ROW_HEIGHT) as i32;
    let lowest = top + 2 * ROW_HEIGHT as i32 - scroller.client_height();
    scroller.set_scroll_top(scroller.scroll_top().max(lowest).min(top));
}

fn toolbar(
    store: &Store,
    scenario: &Scenario,
    rows: usize,
    read_only: bool,
    only: Option<usize>,
    choose: Callback<Option<usize>>,
) -> Html {
    let clear = store.on(move |store, _| {
        let draft = store.document().scenario.to_draft();
        let evidence =
            draft.evidence.into_iter().filter(|seen| only.is_some_and(|only| seen.variable != only)).collect();
        store.edit(Action::SetEvidence { evidence, horizon: draft.horizon, time_unit: draft.time_unit });
    });
    let options = variable_options(scenario, |_| true);
    html! {
        <div class="evidence-tools">
            { view_switch(store, Panel::Evidence) }
            if !read_only {
                <button
                    class="outlined add"
                    aria-label="Add observation"
                    disabled={options.is_empty()}
                    onclick={store.on(move |store, _| add(store, only))}
                >
                    { icon(Icon::Plus) }{ "Add" }
                </button>
                <button class="outlined" onclick={store.on(|store, _| receive_text(store, String::new(), None))}>
                    { "Paste or open…" }
                </button>
            }
            <span class="faint wide-only" role="status">
                { format!("{} observation{} of", count(rows as f64), if rows == 1 { "" } else { "s" }) }
            </span>
            <Select label="Show the evidence of" {options} chosen={only} none="all variables" {choose} />
            if !read_only {
                <button class="clear" aria-label="Delete all" disabled={rows == 0} onclick={clear}>
                    { icon(Icon::Trash) }<span class="wide-only">{ "Delete all" }</span>
                </button>
            }
        </div>
    }
}

/// A new instant a little after the variable's other evidence.
fn add(store: &Store, only: Option<usize>) {
    let scenario = store.document().scenario.clone();
    let variable = only.unwrap_or(store.state().inspected);
    let own = scenario.evidence().iter().filter(|seen| seen.variable == variable);
    let ticks = Ticks::within(scenario.horizon(), 10.0);
    let last = own.map(|seen| seen.to).fold(0.0, f64::max);
    let time = ticks.nearest(last + ticks.step).min(scenario.horizon());
    let seen =
        Placement::new(&scenario, None, scenario.horizon(), 1.0).fit(Observation::in_state(variable, 0, time, time));
    if store.edit(Action::AddObservation(seen)) {
        store.select(Selection::Observation(scenario.evidence().len()));
    }
}
