//! The bound on the error as a leaky bucket, beside its level tick by tick.

use yew::prelude::*;

use super::drawing::{Drawing, Plot, Stage, block, text};
use crate::figures::svg::at;
use crate::inference::queries::bounds::Mixing;
use crate::lessons::write_number;

/// Before the answer, it stops after so many ticks.
const FEW_TICKS: f64 = 3.0;
const BUCKET_WIDTH: f64 = 76.0;
/// The room for the tap above the bucket, and for the stream that leaves under it.
const TOP: f64 = 26.0;
const BOTTOM: f64 = 34.0;
/// The width of the stream from the tap.
const STREAM: f64 = 9.0;

/// `added` is ε.
pub fn draw(stage: &Stage, added: f64) -> Drawing {
    let gamma = Mixing::of(stage.scene.scenario().network()).gamma;
    let ceiling = added / gamma;
    let level_after = |ticks: f64| ceiling * (1.0 - (1.0 - gamma).powf(ticks));
    let span = (5.0 / gamma).ceil().min(1000.0);
    let ticks = (stage.progress * if stage.is_revealed { span } else { FEW_TICKS }).floor();
    let level = level_after(ticks);
    let left = BUCKET_WIDTH + 76.0;
    let size = stage.size - at(left + 16.0, TOP + BOTTOM);
    let plot = Plot { origin: at(left, TOP + size.y), size, end: at(span, 1.25 * ceiling) };
    let foot = at(14.0, plot.origin.y);
    let surface = plot.place(0.0, level).y;
    let tap = foot.x + 18.0;
    let hole = foot.x + 12.0;
    let offset = format!("{:.1}", -200.0 * stage.progress);
    let caption = format!(
        "After tick {ticks}, the level is {}. The next lets out {}, and lets in {}.",
        write_number(level),
        write_number(gamma * level),
        write_number(added)
    );
    Drawing {
        shapes: html! {
            <g ~style="--state:var(--accent)">
                <path class="filled water" d={block(foot, at(foot.x + BUCKET_WIDTH, surface))} />
                <path class="flow" d={format!("M{tap} 8V{surface:.1}")} stroke-width={STREAM.to_string()} stroke-dashoffset={offset.clone()} />
                <path class="flow" d={format!("M{hole} {:.1}v{BOTTOM}", foot.y)} stroke-width={format!("{:.1}", STREAM * level / ceiling)} stroke-dashoffset={offset} />
                <path class="exact" d={format!("M0 4H{tap}v6M{} {TOP}V{:.1}h6m12 0H{}V{TOP}", foot.x, foot.y, foot.x + BUCKET_WIDTH)} />
                { text("start", at(tap + 10.0, 16.0), "in: ε") }
                { text("start", at(hole + 10.0, foot.y + 20.0), "out: γD") }
                if stage.is_revealed {
                    { plot.y_axis() }
                    { plot.line("bound", [(0.0, ceiling), (span, ceiling)].into_iter()) }
                    { text("end", plot.place(span, ceiling) + at(0.0, -6.0), "ε / γ") }
                }
                { plot.line("stroked", (0..=ticks as u32).map(f64::from).map(|tick| (tick, level_after(tick)))) }
                { plot.x_axis("ticks") }
            </g>
        },
        caption,
        keyed: None,
    }
}
