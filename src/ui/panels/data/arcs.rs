//! The arcs that a search has found, as a list. The canvas shows the same ones.

use std::rc::Rc;

use yew::prelude::*;

use super::{change, fitting};
use crate::app::data::proposal::Proposal;
use crate::app::data::queries::Work;
use crate::app::shared::Shared;
use crate::editor::{Action, Table, VariableEdit};
use crate::figures::text::{brief, shorten};
use crate::learning::DataSet;
use crate::learning::structure::{LearnedArc, SearchSettings};
use crate::model::{Scenario, arcs};
use crate::ui::hooks::store::Store;
use crate::ui::panels::network::rejecting;

const MAX_LISTED: usize = 200;

/// `truth` is the model that a simulated study came from, if that is revealed.
pub fn view(
    store: &Store,
    model: &Scenario,
    proposal: &Shared<Proposal>,
    set: &Rc<DataSet>,
    truth: Option<&Scenario>,
) -> Html {
    let name = |(parent, child): (usize, usize)| {
        [parent, child].map(|end| shorten(&model.variables()[end].name, 20)).join(" → ")
    };
    let truth = truth.filter(|truth| proposal.fits(truth));
    let verdict = |(parent, child): (usize, usize)| {
        let is_true = truth.map(|truth| truth.variables()[child].rates.parents.contains(&parent));
        html! { if let Some(is_true) = is_true { <td>{ if is_true { "true" } else { "false" } }</td> } }
    };
    let button = |label: &'static str, ends: (usize, usize), onclick: Callback<MouseEvent>| {
        html! { <button class="outlined" aria-label={format!("{label} {}", name(ends))} {onclick}>{ label }</button> }
    };
    let found = |arc: &LearnedArc| {
        let ends = (arc.parent, arc.child);
        html! {
            <tr>
                <th scope="row">{ name(ends) }</th>
                <td>{ arc.strength.map_or("required".into(), brief) }</td>
                <td>
                    if model.variables()[arc.child].rates.parents.contains(&arc.parent) {
                        <span class="faint">{ "drawn" }</span>
                    } else if proposal.is_rejected(arc) {
                        <span class="faint">{ "rejected " }</span>{ button("Restore", ends, rejecting(store, *arc, false)) }
                    } else {
                        { button("Accept", ends, store.doing(proposal.accepting(model, arc))) }{ " " }
                        { button("Reject", ends, rejecting(store, *arc, true)) }
                    }
                </td>
                { verdict(ends) }
            </tr>
        }
    };
    let unsupported = |ends @ (parent, child): (usize, usize)| {
        let remove = store.doing(Action::Edit(child, VariableEdit::RemoveParent(Table::Rates, parent)));
        html! { <tr><th scope="row">{ name(ends) }</th><td class="faint">{ "not found" }</td><td>{ button("Remove", ends, remove) }</td>{ verdict(ends) }</tr> }
    };
    let others = proposal.unsupported(model);
    let is_missed = |arc: &(usize, usize)| {
        !others.contains(arc) && !proposal.arcs.iter().any(|own| (own.parent, own.child) == *arc)
    };
    let missed = Vec::from_iter(truth.iter().flat_map(|truth| arcs(truth.variables())).filter(is_missed));
    let again = |required: Vec<[usize; 2]>| {
        let forbidden = proposal.rejected.iter().filter(|arc| !required.contains(arc)).copied().collect();
        fitting::starting(store, set, Work::Search(SearchSettings { required, forbidden, ..SearchSettings::default() }))
    };
    let take_all = proposal.accepting_all(model);
    let accept_all = store.on(move |store, _| {
        if store.edit(take_all.clone()) {
            change(store, |data| data.proposal = None);
        }
    });
    html! {
        <>
            { fitting::warnings(&proposal.warnings) }
            if proposal.arcs.is_empty() && others.is_empty() && missed.is_empty() {
                <p>{ "The data support no arc: no variable's rates depend on another by enough to pay for more rates." }</p>
            } else {
                <table class="estimates" aria-label="Arcs">
                    <thead>
                        <tr>
                            <th scope="col">{ "Arc" }</th><th scope="col">{ "Strength" }</th><th scope="col">{ "In the model" }</th>
                            if truth.is_some() { <th scope="col">{ "Truth" }</th> }
                        </tr>
                    </thead>
                    <tbody>
                        { for proposal.arcs.iter().take(MAX_LISTED).map(found) }
                        { for others.iter().copied().take(MAX_LISTED).map(unsupported) }
                        for &ends in missed.iter().take(MAX_LISTED) {
                            <tr><th scope="row">{ name(ends) }</th><td class="faint">{ "not found" }</td><td />{ verdict(ends) }</tr>
                        }
                    </tbody>
                </table>
            }
            <div class="data-buttons">
                if proposal.is_whole() {
                    <button class="outlined" onclick={accept_all}>{ "Take these arcs and their rates" }</button>
                } else {
                    <button class="outlined" onclick={again(Vec::new())}>{ "Search without the rejected" }</button>
                }
                if !others.is_empty() {
                    <button class="outlined" onclick={again(arcs(model.variables()).map(Into::into).collect())}>{ "Search, keeping the drawn arcs" }</button>
                }
                <button class="outlined" onclick={store.on(|store, _| change(store, |data| data.proposal = None))}>{ "Done" }</button>
            </div>
            <p class="faint">{ "Strength is the log-likelihood that an arc gains, less the price of its extra rates (BIC). Above 5 is strong." }</p>
        </>
    }
}
