//! The network as a figure, laid out as in the page, with each variable's belief at the playhead.

use super::arcs::{HEAD_LENGTH, clear_bend, middles};
use super::cards::{HISTOGRAM, MAX_ROWS, PADDING, ROW, TITLE, cards, label_width};
use super::content::{given, with_unit};
use super::geometry::{Arrow, Rect};
use super::hulls::{Outline, outlines};
use super::legend::{Legend, Sign};
use super::palette::{Colour, state_colour};
use super::svg::{
    CENTRED, HEIGHT, INK, LINE, MARGIN, PAPER, PLAIN, SOFT_INK, STRONG, STRONG_LINE, Svg, WIDTH, at, fitted,
};
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::model::{Scenario, Variable, arcs};
use crate::wording::rounded;

const CLUSTER: Colour = Colour(0xe2, 0xde, 0xf7);
const MAX_ZOOM: f64 = 2.2;
/// Below this no text could be read, so a card shows only its colours.
const MIN_ZOOM_FOR_TEXT: f64 = 0.35;

pub fn figure(scene: &Scene) -> String {
    let scenario = scene.scenario();
    let cards = cards(&scene.document);
    let belief = |result: &MethodResult, variable: usize| Some(result.marginal(scenario, variable, scene.playhead)?.0);
    let shown: Vec<&MethodResult> = scene.results.iter().filter(|result| belief(result, 0).is_some()).take(2).collect();
    let time = with_unit(scenario, &rounded(scene.playhead, 6));
    let subtitle = format!("Probability of each state at time {time}, {}", given(scene));
    let (mut svg, top) = Svg::new(scenario.title(), if shown.is_empty() { "" } else { &subtitle });

    let bounds = middles(scenario.variables(), &cards).iter().chain(&cards).fold(cards[0], |all, &own| all.union(own));
    let mut arrows = Vec::new();
    for (parent, child) in arcs(scenario.variables()) {
        let bend = clear_bend(&cards, [parent, child], scenario.variables()[parent].rates.parents.contains(&child));
        arrows.push(Arrow::between(cards[parent], cards[child], bend, HEAD_LENGTH));
    }
    let bounds = bounds.grown(16.0);
    let room = Rect::spanning(at(MARGIN, top), at(WIDTH - MARGIN, HEIGHT - 76.0));
    let zoom = (room.half.x / bounds.half.x).min(room.half.y / bounds.half.y).min(MAX_ZOOM);
    let has_text = zoom >= MIN_ZOOM_FOR_TEXT;
    let seen = seen_at(scenario, scene.playhead);

    svg.open(&format!("transform=\"translate({}) scale({})\"", room.centre - bounds.centre * zoom, rounded(zoom, 7)));
    for Outline { boxes, links, tags } in outlines(&scene.clusters(), &cards) {
        for (place, tag) in &tags {
            svg.text(*place, 22.0, CENTRED, tag);
        }
        for patch in boxes {
            svg.rect(patch, 20.0, CLUSTER);
        }
        for (start, end) in &links {
            svg.stroke(&format!("M{start}L{end}"), CLUSTER, 22.0, &[]);
        }
    }
    for Arrow { line, head } in &arrows {
        svg.stroke(line, SOFT_INK, if has_text { 1.6 } else { 4.0 }, &[]);
        svg.fill(head, SOFT_INK, 1.0);
    }
    for (index, (variable, &card)) in scenario.variables().iter().zip(&cards).enumerate() {
        let beliefs: Vec<Vec<f64>> = shown.iter().filter_map(|result| belief(result, index)).collect();
        if has_text {
            full_card(&mut svg, variable, card, &beliefs)
        } else {
            small_card(&mut svg, card, beliefs.first().map_or(&[], |belief| belief))
        }
        if let Some(state) = seen[index].filter(|_| has_text) {
            svg.diamond(
                card.centre + at(card.half.x - 3.0, 3.0 - card.half.y),
                state_colour(state, variable.states.len()),
            );
        }
    }
    svg.close();

    let mut legend = Legend::new(WIDTH - 2.0 * MARGIN);
    if !has_text {
        add_colours(&mut legend, scenario);
    } else if scenario.variables().iter().any(|variable| variable.states.len() > MAX_ROWS) {
        legend.add(Sign::Nothing, "columns are the states, in order");
    }
    let has_ticks = has_text && scenario.variables().iter().any(|variable| variable.states.len() <= MAX_ROWS);
    for (result, sign) in shown.iter().zip([Sign::Bar, Sign::Tick]).take(1 + usize::from(has_ticks)) {
        legend.add(sign, result.method().label);
    }
    let others = [
        (!arrows.is_empty(), Sign::Arrow, "sets the rates of"),
        (has_text && seen.iter().any(Option::is_some), Sign::Diamond, "observed"),
        (!scene.clusters().is_empty(), Sign::Area(CLUSTER), "cluster"),
    ];
    for &(_, sign, meaning) in others.iter().filter(|(is_used, ..)| *is_used) {
        legend.add(sign, meaning);
    }
    legend.draw(&mut svg, at(MARGIN, HEIGHT - 24.0 - legend.height()));
    svg.finish()
}

/// The state in which each variable is observed at this time.
fn seen_at(scenario: &Scenario, time: f64) -> Vec<Option<usize>> {
    let mut states = vec![None; scenario.variables().len()];
    let current = scenario.evidence().iter().filter(|seen| seen.covers(time));
    for seen in current {
        states[seen.variable] = seen.state().or(states[seen.variable]);
    }
    states
}

/// Lists the states' colours: by name if the variables share their states, and otherwise by number.
fn add_colours(legend: &mut Legend, scenario: &Scenario) {
    let states = || scenario.variables().iter().map(|variable| &variable.states);
    let first = &scenario.variables()[0].states;
    if states().all(|other| other == first) {
        return legend.add_states(first);
    }
    let most = states().map(Vec::len).fold(0, usize::max);
    legend.add_states(&(1..=most).map(|state| format!("state {state}")).collect::<Vec<_>>());
}

fn full_card(svg: &mut Svg, variable: &Variable, card: Rect, beliefs: &[Vec<f64>]) {
    let corner = card.corner() + at(PADDING, 0.0);
    let states = variable.states.len();
    let left = corner.x + label_width(variable);
    let right = card.centre.x + card.half.x - PADDING;
    svg.rect(card.grown(1.0), 11.0, STRONG_LINE);
    svg.rect(card, 10.0, PAPER);
    svg.text(corner + at(0.0, 19.0), 13.5, STRONG, &fitted(&variable.name, 13.5, right - corner.x + PADDING));
    for (state, name) in variable.states.iter().enumerate() {
        let colour = state_colour(state, states);
        let probability = beliefs.first().map_or(0.0, |belief| belief[state]);
        if states > MAX_ROWS {
            let step = (right - left) / states as f64;
            let foot = at(left + step * state as f64, card.centre.y + card.half.y - 8.0);
            let size = at(0.85 * step, -1.0 - (HISTOGRAM - 3.0) * probability);
            svg.rect(Rect::spanning(foot, foot + size), 0.0, colour);
            continue;
        }
        let y = corner.y + TITLE + ROW * (state as f64 + 0.5);
        let up_to = |share: f64| Rect::spanning(at(left, y - 4.0), at(left + (right - left) * share, y + 4.0));
        svg.text(at(corner.x, y + 3.5), 11.0, PLAIN, &fitted(name, 11.0, left - corner.x));
        svg.rect(up_to(1.0), 2.0, LINE);
        svg.rect(up_to(probability), 2.0, colour);
        if let Some(other) = beliefs.get(1) {
            svg.stroke(&format!("M{}v12", at(left + (right - left) * other[state], y - 6.0)), INK, 1.5, &[3.0, 1.5]);
        }
    }
}

/// The states side by side, each as wide as it is probable.
fn small_card(svg: &mut Svg, card: Rect, belief: &[f64]) {
    svg.rect(card, 0.0, STRONG_LINE);
    let mut corner = card.corner();
    for (state, probability) in belief.iter().enumerate() {
        let size = at(card.half.x * probability, card.half.y) * 2.0;
        svg.rect(Rect::spanning(corner, corner + size), 0.0, state_colour(state, belief.len()));
        corner.x += size.x;
    }
}
