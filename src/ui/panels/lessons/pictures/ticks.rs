//! One run under the steady clock of uniformization, whose ticks either make a variable jump or pass.

use yew::prelude::*;

use super::drawing::{Drawing, Stage, text};
use super::runs::{strip, time_plot};
use crate::figures::content::with_unit;
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::inference::methods::sampling::Trajectory;
use crate::lessons::picture::clocks::passing_ticks;
use crate::wording::counted;

/// The height of the row of ticks.
const CLOCK: f64 = 26.0;
const MAX_PITCH: f64 = 56.0;

pub fn draw(stage: &Stage, run: &Trajectory) -> Drawing {
    let scenario = stage.scene.scenario();
    let variables = scenario.variables();
    let mut plot = time_plot(stage, CLOCK);
    let pitch = (plot.size.y / variables.len() as f64).min(MAX_PITCH);
    plot.origin.y = CLOCK + pitch * variables.len() as f64;
    let now = stage.progress * scenario.horizon();
    let tick = |class: &'static str, time: f64| {
        html! { <circle {class} transform={format!("translate({})", at(plot.place(time, 0.0).x, 9.0))} r="4.5" /> }
    };
    let mut passing = passing_ticks(scenario, run, stage.round.into());
    passing.retain(|&time| time <= now);
    let jumps = |variable: usize| run.path(variable)[1..].iter().map(|stay| stay.from).filter(move |&time| time <= now);
    let lane = |variable: usize| {
        let top = CLOCK + pitch * variable as f64;
        let drops: String =
            jumps(variable).map(|time| format!("M{}V{top:.1}", at(plot.place(time, 0.0).x, 9.0))).collect();
        html! {
            <>
                { text("strong end", at(plot.origin.x - 6.0, top + 0.35 * pitch + 4.0), shorten(&variables[variable].name, 4)) }
                { strip(stage, plot, run.path(variable), [0.0, now], [top, top + 0.7 * pitch]) }
                <path class="drop" d={drops} />
                for time in jumps(variable) { { tick("jump", time) } }
            </>
        }
    };
    let taken = (0..variables.len()).flat_map(jumps).count();
    Drawing {
        shapes: html! {
            <>
                { text("end", at(plot.origin.x - 8.0, 13.0), "ticks") }
                for &time in &passing { { tick("pass", time) } }
                { for (0..variables.len()).map(lane) }
                { plot.x_axis(&with_unit(scenario, "time")) }
            </>
        },
        caption: format!(
            "One run, with {}: {taken} made a variable jump (●), and {} passed (○).",
            counted(taken + passing.len(), "tick"),
            passing.len()
        ),
        keyed: None,
    }
}
