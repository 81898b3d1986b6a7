//! Uniformization term by term, with `l` and θ to change.

use std::cell::OnceCell;
use std::rc::Rc;

use yew::prelude::*;

use super::HoodProps;
use super::parts::{self, Numbers};
use super::slider::Slider;
use super::terms::Terms;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::figures::text::brief;
use crate::hood::{BeliefKind, Expansion, FACTORED, Halt, HoodView, MAX_THETA, Piece, free_variable, setting_of};
use crate::inference::textbook::uniformization::poisson_tail;
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon_button, prose};

const THETAS: [f64; 13] = [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 20.0, 24.0, MAX_THETA];
/// Terms are drawn until the rest weighs less than this.
const UNSEEN_TAIL: f64 = 1e-5;
/// An error of at most this is shown as zero.
const ROUNDING: f64 = 1e-13;
/// The table of numbers has columns for only the first so many states.
const MAX_TABLE_STATES: usize = 6;

fn terms_to_draw(alpha_t: f64) -> usize {
    1 + (2..100).find(|&last| poisson_tail(alpha_t, last as f64) < UNSEEN_TAIL).unwrap_or(100)
}

#[component]
pub fn SeriesView(&HoodProps { ref scene, hood_view, inspected, .. }: &HoodProps) -> Html {
    let store = use_store();
    let engine = use_engine();
    let document = &scene.document;
    let belief =
        if hood_view == HoodView::Series(BeliefKind::Joint) { BeliefKind::Joint } else { BeliefKind::Factored };
    let theta_setting = setting_of(FACTORED, "theta");
    let terms_setting = setting_of(FACTORED, "terms");
    let theta = document.setting(FACTORED, theta_setting).expect("θ has a default");
    let last = document.setting(FACTORED, terms_setting).map(|last| last as usize);
    let piece = Piece::at(scene.scenario(), scene.playhead, theta);

    // The playhead crosses a piece in many frames, and the series is worked out for only the first of them.
    let cache = use_memo((document.clone(), belief, piece.clone(), inspected), |_| OnceCell::new());
    let expand = || -> Result<Rc<Expansion>, Halt> {
        if let Some(expansion) = cache.get() {
            return Ok(Rc::clone(expansion));
        }
        let variable = free_variable(&piece.stretch, inspected)?;
        let expansion = Expansion::new(&engine, document, belief, piece.clone(), variable)?;
        Ok(cache.get_or_init(|| Rc::new(expansion)).clone())
    };
    let expansion = use_latest(expand());

    let last_stops: Vec<_> = (0..terms_to_draw(theta.min(MAX_THETA))).map(|l| Some(l as f64)).chain([None]).collect();
    let side = html! {
        <>
            <div class="hood-row">
                { parts::belief_switch(&store, belief, HoodView::Series) }
                { pager(&store, scene, &piece) }
            </div>
            <Slider
                method={FACTORED}
                setting={theta_setting}
                label="θ, the ticks expected in a piece"
                stops={THETAS.map(Some).to_vec()}
                value={Some(theta)}
            />
            <Slider
                method={FACTORED}
                setting={terms_setting}
                label="l, the last term"
                stops={last_stops}
                value={last.map(|last| last as f64)}
            />
            if let Ok(expansion) = &expansion { { summary(expansion, last) } }
        </>
    };
    let figure = match expansion {
        Ok(expansion) => {
            let count = terms_to_draw(expansion.piece.alpha_t()).min(expansion.terms.len());
            let legend = parts::legend(&expansion.scenario, expansion.variable);
            html! { <>{ legend }<Terms expansion={Shared(expansion)} {count} {last} /></> }
        }
        Err(halt) => parts::halt_message(
            &store,
            &halt,
            (belief == BeliefKind::Joint).then_some(HoodView::Series(BeliefKind::Factored)),
        ),
    };
    parts::layout(side, figure, engine.is_waiting())
}

/// Moves the playhead to the piece before or after.
fn pager(store: &Store, scene: &Scene, piece: &Piece) -> Html {
    let stops = &scene.grid.stops;
    let earlier = stops.iter().rfind(|&&stop| stop < piece.from);
    let is_last = piece.to >= scene.scenario().horizon();
    let later = if is_last { None } else { stops.iter().find(|&&stop| stop >= piece.to) };
    let go = |time: Option<&f64>| time.map(|&time| store.on(move |store, _| store.seek(time)));
    html! {
        <span class="hood-pager">
            { icon_button(Icon::Back, "Previous piece", go(earlier)) }
            <output aria-label="Times of the piece">{ format!("{} to {}", brief(piece.from), brief(piece.to)) }</output>
            { icon_button(Icon::Forward, "Next piece", go(later)) }
        </span>
    }
}

fn summary(expansion: &Rc<Expansion>, last: Option<usize>) -> Html {
    let Expansion { scenario, belief, piece, variable, .. } = &**expansion;
    let mut statistics = vec![(prose::inline("Ticks expected, $\\alpha t$"), brief(piece.alpha_t()))];
    if let Some(last) = last {
        statistics.push((prose::inline("Weight left out, $R_l$"), brief(poisson_tail(piece.alpha_t(), last as f64))));
        let error = expansion.error(last);
        statistics.push(("Off the full sum by".into(), brief(if error > ROUNDING { error } else { 0.0 })));
    }
    let about = match belief {
        BeliefKind::Joint => {
            "Each term is the belief after $k$ ticks. Their weighted sum closes in on the exact answer."
        }
        BeliefKind::Factored => "Each term is projected, so the sum closes in on the factored filter's answer.",
    };
    let mut heads = ["k", "weight", "mass"].map(String::from).to_vec();
    for kind in ["term", "sum"] {
        for state in scenario.variables()[*variable].states.iter().take(MAX_TABLE_STATES) {
            heads.push(format!("{kind}: {state}"));
        }
    }
    let for_table = expansion.clone();
    let rows = move |()| table(&for_table);
    html! {
        <>
            { parts::statistics(&statistics) }
            <p>{ prose::inline(&format!("{about} Time is cut into pieces of $\\theta$ ticks on average. The factored method uses this $\\theta$ and $l$ too.")) }</p>
            { parts::held_note(scenario, &piece.stretch, "so mass leaks: only the solid part of a weight counts") }
            <Numbers {heads} {rows} />
        </>
    }
}

/// A row for each term: `k`, its weight, its mass, its marginal and the partial sum.
fn table(expansion: &Expansion) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for (k, term) in expansion.terms.iter().enumerate() {
        let mut row = vec![brief(k as f64), brief(term.weight), brief(term.mass)];
        for marginal in [&term.v, &expansion.partial_sums[k]] {
            row.extend(marginal.iter().take(MAX_TABLE_STATES).copied().map(brief));
        }
        rows.push(row);
    }
    rows
}
