//! Probability as water: a tank for each state, and a pipe for each jump that is as wide as its flow.

use yew::prelude::*;

use super::drawing::{Drawing, Stage, block, text};
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::wording::rounded;

const MAX_PITCH: f64 = 280.0;
const MAX_PIPE_WIDTH: f64 = 14.0;
/// How far the water in a pipe is seen to move while the picture plays, in pixels.
const TRAVEL: f64 = 160.0;

pub fn draw(stage: &Stage, variable: usize) -> Drawing {
    let scene = stage.scene;
    let own = stage.variable(variable);
    let time = if stage.is_revealed { scene.playhead * stage.eased() } else { 0.0 };
    let found = scene.results.iter().find_map(|result| result.marginal(scene.scenario(), variable, time));
    let Some((belief, _)) = found else { return Drawing::default() };
    let matrix = &own.rates.rows[0];
    let states = belief.len();
    let pitch = (stage.size.x / states as f64).min(MAX_PITCH);
    let half = at((0.3 * pitch).min(52.0), (0.21 * stage.size.y).min(80.0));
    let centre =
        |state: usize| at(stage.size.x / 2.0 + pitch * (state as f64 + 0.5 - states as f64 / 2.0), stage.size.y / 2.0);
    let headroom = (stage.size.y / 2.0 - half.y - 24.0).min(70.0);

    let tank = |state: usize| {
        let foot = centre(state) + at(-half.x, half.y);
        html! {
            <g ~style={stage.colour(variable, state)}>
                <path class="filled water" d={block(foot, foot + at(2.0 * half.x, -2.0 * half.y * belief[state]))} />
                <path class="stroked" d={format!("M{}V{:.1}h{:.1}V{:.1}", centre(state) - half, foot.y, 2.0 * half.x, centre(state).y - half.y)} />
                { text("strong", centre(state) + at(0.0, -2.0), shorten(&own.states[state], (half.x / 3.5) as usize + 1)) }
                { text("ink", centre(state) + at(0.0, 14.0), format!("{:.2}", belief[state])) }
            </g>
        }
    };
    let fastest = own.fastest_exit(None);
    // Pipes to the right run over the tanks, and those to the left under them.
    let pipe = |(from, to): (usize, usize)| {
        let side = if to > from { -1.0 } else { 1.0 };
        let start = centre(from) + at(-side * half.x / 2.0, side * (half.y + 2.0));
        let end = centre(to) + at(side * half.x / 2.0, side * (half.y + 9.0));
        let reach = side * headroom * if from.abs_diff(to) == 1 { 0.75 } else { 1.25 };
        let path = format!("M{start}C{} {} {end}", start + at(0.0, reach), end + at(0.0, reach));
        let rate = matrix.rate(from, to);
        let flow = belief[from] * rate;
        let label = match (stage.is_revealed, pitch > 170.0) {
            (false, _) => format!("rate {}", rounded(rate, 3)),
            (true, true) => format!("{:.2} × {} = {flow:.2}", belief[from], rounded(rate, 3)),
            (true, false) => format!("{flow:.2}"),
        };
        let width = 1.0 + MAX_PIPE_WIDTH * flow / fastest;
        let offset = -TRAVEL * (stage.progress + 4.0 * time / scene.scenario().horizon());
        html! {
            <g ~style={stage.colour(variable, from)}>
                <path class="pipe" d={path.clone()} stroke-width={format!("{:.1}", width + 3.0)} />
                <path class="flow" d={path} stroke-width={format!("{width:.1}")} stroke-dashoffset={format!("{offset:.1}")} />
                <path class="filled" d={format!("M{}h14l-7 {:.0}z", end + at(-7.0, side), -9.0 * side)} />
                { text("", start.towards(end, 0.5) + at(0.0, 0.75 * reach + side * 15.0 + 4.0), label) }
            </g>
        }
    };
    let jumps = (0..states * states).map(|place| (place / states, place % states));
    let jumps = jumps.filter(|&(from, to)| matrix.rate(from, to) > 0.0);
    Drawing {
        shapes: html! { <>{ for jumps.map(pipe) }{ for (0..states).map(tank) }</> },
        caption: format!(
            "The probabilities at t = {}. A pipe carries its rate times the level of the tank that it drains.",
            rounded(time, 2)
        ),
        keyed: None,
    }
}
