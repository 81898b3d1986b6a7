//! A clock for each way out of a state. They run down together, and the wins pile up under them.

use std::f64::consts::TAU;

use yew::prelude::*;

use super::drawing::{Drawing, Stage, dots, text};
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::lessons::picture::clocks::{self, Clock, Race};
use crate::lessons::write_number;
use crate::wording::counted;

const RACES: usize = 300;
const MAX_COLUMN: f64 = 200.0;
/// The room for the two lines of text under a clock.
const LABELS: f64 = 40.0;

pub fn draw(stage: &Stage, states: &[usize]) -> Drawing {
    let clocks = clocks::of(stage.scene.scenario(), states);
    // Before the answer there is one race to a round, and the wins of the earlier rounds stay.
    let (seed, held) = match stage.is_revealed {
        true => (stage.round.into(), stage.added(RACES)),
        false => (0, RACES.min(stage.round as usize + 1)),
    };
    let races = Vec::from_iter((0..held).map(|number| Race::draw(&clocks, seed, number)));
    let race = &races[held - 1];
    let has_rung = stage.is_revealed || stage.progress == 1.0;
    let elapsed = race.waits[race.winner] * if has_rung { 1.0 } else { stage.progress };
    let longest = race.waits.iter().copied().fold(0.0, f64::max);
    let finished = &races[..held - usize::from(!has_rung)];

    let column = (stage.size.x / clocks.len() as f64).min(MAX_COLUMN);
    let radius = (0.34 * column).min(0.17 * stage.size.y);
    let pile = at(0.8 * column, stage.size.y - 2.0 * radius - LABELS - 8.0);
    let cell = (pile.x * pile.y / RACES as f64).sqrt().min(14.0) * 0.92;
    let per_row = (pile.x / cell) as usize;
    let name = |clock: &Clock| {
        let own = stage.variable(clock.variable);
        let state = shorten(&own.states[clock.to], 10);
        // A bare number would read as a rate.
        if states.len() > 1 || state.starts_with(|sign: char| sign.is_ascii_digit()) {
            format!("{} → {state}", shorten(&own.name, 6))
        } else {
            state
        }
    };
    let one = |(index, clock): (usize, &Clock)| {
        let centre = at(stage.size.x / 2.0 + column * (index as f64 + 0.5 - clocks.len() as f64 / 2.0), radius + 4.0);
        let wins = finished.iter().filter(|race| race.winner == index).count();
        let corner = at(centre.x - cell * (per_row - 1) as f64 / 2.0, stage.size.y - pile.y + cell / 2.0);
        let places = (0..wins).map(|win| corner + at((win % per_row) as f64, (win / per_row) as f64) * cell);
        let colour = stage.colour(clock.variable, clock.to);
        let rate = if stage.is_revealed && column > 110.0 {
            format!("rate {}, ", write_number(clock.rate))
        } else {
            String::new()
        };
        html! {
            <g ~style={colour.clone()}>
                <circle
                    class={classes!("face", (has_rung && index == race.winner).then_some("ringing"))}
                    transform={format!("translate({centre})")}
                    r={format!("{radius:.1}")}
                />
                <path class="filled wedge" d={wedge(centre, radius - 3.0, (race.waits[index] - elapsed) / longest)} />
                { text("strong", centre + at(0.0, radius + 18.0), name(clock)) }
                { text("", centre + at(0.0, radius + 33.0), format!("{rate}{}", counted(wins, "win"))) }
                { dots(colour, 0.8 * cell, places) }
            </g>
        }
    };
    let caption = if stage.is_revealed {
        let mean = races.iter().map(|race| race.waits[race.winner]).sum::<f64>() / held as f64;
        format!("{}. The first clock rang after {} on average.", counted(held, "race"), write_number(mean))
    } else if has_rung {
        format!(
            "Race {held}: the clock for “{}” rang first, after {}.",
            name(&clocks[race.winner]),
            write_number(elapsed)
        )
    } else {
        format!("Race {held}: each clock is set at random, and they run down together.")
    };
    Drawing { shapes: clocks.iter().enumerate().map(one).collect(), caption, keyed: None }
}

/// A share of a clock's face, clockwise from the top.
fn wedge(centre: Point, radius: f64, share: f64) -> String {
    // An arc that ends where it starts is not drawn.
    let (sin, cos) = (TAU * share.min(0.995)).sin_cos();
    let end = centre + at(sin, -cos) * radius;
    format!("M{centre}v{:.1}A{radius:.1} {radius:.1} 0 {} 1 {end}z", -radius, u8::from(share > 0.5))
}
