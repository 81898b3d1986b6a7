//! Uniformization term by term, with `l` and θ to change.

use super::HoodProps;
use super::parts::{self, Numbers, Slider};
use super::terms::Terms;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::figures::text::brief;
use crate::hood::{Belief, FACTORED, Halt, MAX_THETA, Piece, Series, Sight, poisson_tail, setting_of};
use crate::model::Scenario;
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon_button, prose};
use std::rc::Rc;
use yew::prelude::*;

const THETAS: [f64; 13] = [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 20.0, 24.0, MAX_THETA];
/// Terms are drawn until the rest weighs less than this.
const UNSEEN_TAIL: f64 = 1e-5;

/// A series with the scenario that it is of, which may be an edit behind.
pub struct Expansion {
    pub scenario: Scenario,
    pub belief: Belief,
    pub series: Series,
}

fn terms_to_draw(mean: f64) -> usize {
    1 + (2..100).find(|&last| poisson_tail(mean, last as f64) < UNSEEN_TAIL).unwrap_or(100)
}

#[component]
pub fn SeriesView(&HoodProps { ref scene, sight, inspected, .. }: &HoodProps) -> Html {
    let (store, engine, document) = (use_store(), use_engine(), &scene.document);
    let belief = if sight == Sight::Series(Belief::Joint) { Belief::Joint } else { Belief::Factored };
    let [theta, terms] = ["theta", "terms"].map(|name| setting_of(FACTORED, name));
    let [chosen_theta, last] = [theta, terms].map(|setting| document.setting(FACTORED, setting));
    let piece = Piece::at(scene.scenario(), scene.playhead, chosen_theta.expect("θ has a default"));

    // The playhead crosses a piece in many frames, and the series is worked out for only the first of them.
    let done = use_memo((document.clone(), belief, piece.clone(), inspected), |_| std::cell::OnceCell::new());
    let expansion = done.get().cloned().map(Ok).unwrap_or_else(|| {
        let variable = parts::free_variable(&piece.stretch, inspected)?;
        let series = Series::new(&*engine, document, belief, piece.clone(), variable)?;
        Ok::<_, Halt>(
            done.get_or_init(|| Rc::new(Expansion { scenario: scene.scenario().clone(), belief, series })).clone(),
        )
    });
    let expansion = use_latest(expansion);

    let most = terms_to_draw(chosen_theta.unwrap_or_default().min(MAX_THETA));
    let lasts: Vec<_> = (0..most).map(|last| Some(last as f64)).chain([None]).collect();
    let last = last.map(|last| last as usize);
    let side = html! {
        <>
            <div class="hood-row">
                { parts::belief_switch(&store, belief, Sight::Series) }
                { pager(&store, scene, &piece) }
            </div>
            <Slider
                method={FACTORED}
                setting={theta}
                label="θ, the ticks expected in a piece"
                stops={THETAS.map(Some).to_vec()}
                value={chosen_theta}
            />
            <Slider
                method={FACTORED}
                setting={terms}
                label="l, the last term"
                stops={lasts}
                value={last.map(|last| last as f64)}
            />
            if let Ok(expansion) = &expansion { { summary(expansion, last) } }
        </>
    };
    let figure = match expansion {
        Ok(expansion) => {
            let count = terms_to_draw(expansion.series.piece.mean_ticks()).min(expansion.series.terms.len());
            let legend = parts::legend(&expansion.scenario, expansion.series.variable);
            html! { <>{ legend }<Terms expansion={Shared(expansion)} {count} {last} /></> }
        }
        Err(halt) => parts::word(&store, &halt, (belief == Belief::Joint).then_some(Sight::Series(Belief::Factored))),
    };
    parts::layout(side, figure, engine.is_waiting())
}

/// Moves the playhead to the piece before or after.
fn pager(store: &Store, scene: &Scene, piece: &Piece) -> Html {
    let stops = &scene.sampling.stops;
    let earlier = stops.iter().rfind(|&&stop| stop < piece.from);
    let later = stops.iter().find(|&&stop| stop >= piece.to).filter(|_| piece.to < scene.scenario().horizon());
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
    let Expansion { scenario, belief, series } = &**expansion;
    let (piece, own) = (&series.piece, &scenario.variables()[series.variable]);
    let mut readings = vec![(prose::inline("Ticks expected, $\\alpha t$"), brief(piece.mean_ticks()))];
    if let Some(last) = last {
        readings.push((prose::inline("Weight left out, $R_l$"), brief(poisson_tail(piece.mean_ticks(), last as f64))));
        readings.push((
            "Off the full sum by".into(),
            brief(Some(series.error(last)).filter(|&error| error > 1e-13).unwrap_or(0.0)),
        ));
    }
    let about = match belief {
        Belief::Joint => "Each term is the belief after $k$ ticks. Their weighted sum closes in on the exact answer.",
        Belief::Factored => "Each term is projected, so the sum closes in on the factored filter's answer.",
    };
    let of_states = |kind: &'static str| own.states.iter().take(6).map(move |state| format!("{kind}: {state}"));
    let heads = ["k", "weight", "mass"].map(String::from).into_iter().chain(of_states("term")).chain(of_states("sum"));
    let for_table = expansion.clone();
    let rows = move |()| {
        let rows = for_table.series.terms.iter().enumerate().map(|(k, term)| {
            let chances = term.marginal.iter().take(6).chain(term.partial_sum.iter().take(6)).copied();
            [k as f64, term.weight, term.mass].into_iter().chain(chances).map(brief).collect()
        });
        rows.collect()
    };
    html! {
        <>
            { parts::readings(&readings) }
            <p>{ prose::inline(&format!("{about} The factored curves use this $\\theta$ and $l$ too.")) }</p>
            { parts::held_note(scenario, &piece.stretch, "so mass leaks: only the solid part of a weight counts") }
            <Numbers heads={Vec::from_iter(heads)} {rows} />
        </>
    }
}
