//! Two rows of a uniformized matrix as bars, which slide together to show what they share.

use yew::prelude::*;

use super::drawing::{Drawing, Plot, Stage, block, text};
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::lessons::write_number;

pub fn draw(stage: &Stage, variable: usize) -> Drawing {
    let own = stage.variable(variable);
    let states = own.states.len();
    let alpha = own.fastest_exit(None);
    let chance = |from: usize, to: usize| f64::from(from == to) + own.rates.rows[0].rate(from, to) / alpha;
    let size = at((stage.size.x - 50.0).min(200.0 * states as f64), stage.size.y - 32.0);
    let plot =
        Plot { origin: at((stage.size.x - size.x + 34.0) / 2.0, size.y + 10.0), size, end: at(states as f64, 1.0) };
    let grown = if stage.is_revealed { 1.0 } else { stage.eased() };
    let apart = if stage.is_revealed { 1.0 - stage.eased() } else { 1.0 };
    let bar = |to: usize, shift: f64, height: f64| {
        let middle = to as f64 + 0.5 + 0.18 * shift;
        block(plot.place(middle - 0.16, 0.0), plot.place(middle + 0.16, height))
    };
    let shared = |to: usize| chance(0, to).min(chance(1, to));
    let outcome = match stage.is_revealed {
        true => format!(" What both rows share, outlined, adds up to {}.", write_number((0..states).map(shared).sum())),
        false => String::new(),
    };
    Drawing {
        shapes: html! {
            <>
                { plot.y_axis() }
                for to in 0..states {
                    for (from, side) in [(0, -1.0), (1, 1.0)] {
                        <path class="filled water" ~style={stage.colour(variable, from)} d={bar(to, side * apart, grown * chance(from, to))} />
                    }
                    if apart == 0.0 { <path class="exact" d={bar(to, 0.0, shared(to))} /> }
                    { text("strong", plot.place(to as f64 + 0.5, 0.0) + at(0.0, 16.0), format!("to {}", shorten(&own.states[to], 8))) }
                }
            </>
        },
        caption: format!(
            "Where one tick takes {} from {}, and from {}.{outcome}",
            own.name, own.states[0], own.states[1]
        ),
        keyed: Some(variable),
    }
}
