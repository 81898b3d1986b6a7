//! A matrix as a picture: states, and an arrow for each jump, thicker where it is faster.

use std::f64::consts::{PI, TAU};

use yew::prelude::*;

use crate::figures::geometry::{Arrow, Rect};
use crate::figures::palette::state_style;
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::model::{RateMatrix, Variable};
use crate::split::deferred;

/// A diagram of more states is a tangle of arrows.
const MAX_STATES: usize = 8;
const MAX_NAME_LENGTH: usize = 8;

#[derive(Clone, PartialEq, Properties)]
pub struct DiagramProps {
    names: Vec<String>,
    q: RateMatrix,
    fastest: f64,
}

impl DiagramProps {
    /// `fastest` gives all of a variable's matrices one scale, so that they can be compared.
    pub fn new(variable: &Variable, row: usize, fastest: f64) -> Option<Self> {
        let names = || variable.states.iter().map(|name| shorten(name, MAX_NAME_LENGTH)).collect();
        (variable.states.len() <= MAX_STATES).then(|| Self {
            names: names(),
            q: variable.rates.rows[row].clone(),
            fastest,
        })
    }
}

#[component]
pub fn Diagram(DiagramProps { names, q, fastest }: &DiagramProps) -> Html {
    let states = q.states();
    let height = [0.0, 0.0, 0.0, 36.0, 44.0].get(states).copied().unwrap_or(56.0);
    let pill = |state: usize| {
        // The opening example has two states to a variable, and so needs no trigonometry.
        let (sin, cos) = match states {
            ..=2 => (0.0, 2.0 * state as f64 - 1.0),
            _ => deferred(|| (PI + TAU * state as f64 / states as f64).sin_cos()),
        };
        let half = Point { x: (3.1 * names[state].chars().count() as f64 + 7.0).max(11.0), y: 11.0 };
        // Three states lie in a triangle, which the circle would leave off centre.
        let x = if states == 3 { 62.0 * cos.signum() } else { 66.0 * cos };
        Rect { centre: Point { x: if states == 1 { 0.0 } else { x }, y: height * sin }, half }
    };
    let jumps = (0..states).flat_map(|from| (0..states).map(move |to| (from, to)));
    let arrow = |(from, to): (usize, usize)| {
        let strength = (q.rate(from, to) / fastest).sqrt();
        let bend = if q.rate(to, from) == 0.0 {
            0.0
        } else if states == 2 {
            13.0
        } else {
            7.0
        };
        let Arrow { line, head } = Arrow::between(pill(from), pill(to), bend, 6.0 + 5.0 * strength);
        html! {
            <g
                class="jump"
                ~style={state_style(from, states)}
                opacity={format!("{:.2}", (0.35 + 2.0 * strength).min(1.0))}
            >
                <path class="line" d={line} stroke-width={format!("{:.2}", 0.6 + 3.6 * strength)} />
                <path class="head" d={head} />
            </g>
        }
    };
    let half_height = height.max(14.0) + 12.0;
    html! {
        <svg
            class="diagram"
            viewBox={format!("-100 -{half_height} 200 {}", 2.0 * half_height)}
            role="img"
            aria-label="State diagram of this matrix"
        >
            { for jumps.filter(|&(from, to)| q.rate(from, to) > 0.0).map(arrow) }
            for (state, name) in names.iter().enumerate() {
                <g ~style={state_style(state, states)} transform={format!("translate({})", pill(state).centre)}>
                    { Rect { centre: Point::default(), ..pill(state) }.view("pill", 11.0) }
                    <text y="3.5">{ name }</text>
                </g>
            }
        </svg>
    }
}
