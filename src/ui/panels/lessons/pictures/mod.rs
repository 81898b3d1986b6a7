//! A step's picture. It plays again with each answer, follows each edit, and gives nothing away until the step is solved.

mod bucket;
mod clocks;
mod drawing;
mod overlap;
mod projection;
mod readings;
mod runs;
mod states;
mod tanks;
mod ticks;

use drawing::{Drawing, Stage};
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::app::state::ShownPicture;
use crate::figures::palette::state_style;
use crate::figures::text::sentence;
use crate::formats::Point;
use crate::hood::{Engine, Halt};
use crate::inference::{Layout, Moment, REFERENCE, Task};
use crate::lessons::picture::{self, Picture};
use crate::ui::hooks::animation::use_animation;
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::size::use_size;
use crate::ui::widgets::{Icon, icon};

const PLAYING_MS: f64 = 2800.0;
/// In a smaller area, such as before the first layout, nothing is drawn.
const MIN_SIZE: Point = Point { x: 200.0, y: 100.0 };
const MAX_STATES_IN_THE_KEY: usize = 8;

#[derive(Clone, PartialEq, Properties)]
pub struct PictureProps {
    pub scene: Scene,
    pub shown: ShownPicture,
}

#[component]
pub fn PictureView(PictureProps { scene, shown }: &PictureProps) -> Html {
    let &ShownPicture { ref picture, is_revealed, answers } = shown;
    let scenario = scene.scenario();
    let area = use_node_ref();
    let size = use_size(&area);
    let size = Point { x: size.width, y: size.height };
    let replays = use_state(|| 0);
    let round = answers + *replays;
    let progress = use_animation((shown.clone(), round), PLAYING_MS);
    let fits = picture.check(scenario);
    let count = if fits.is_ok() { runs::needed(picture) } else { 0 };
    let simulated = use_memo((scenario.clone(), round, count), |_| picture::runs::draw(scenario, round, count));
    let engine = use_engine();
    let belief = use_latest(if fits.is_ok() { belief_for(picture, scene, &engine) } else { Ok(Vec::new()) });

    let stage = Stage { scene, size, progress, round, is_revealed };
    let drawing = match (fits, &*simulated, belief) {
        (Err(cause), ..) => Drawing::of_words(sentence(&cause.to_string())),
        (_, Err(failure), _) => Drawing::of_words(sentence(&failure.to_string())),
        (.., Err(Halt::Failed(failure) | Halt::Refused(failure))) => Drawing::of_words(sentence(&failure.to_string())),
        (_, Ok(runs), Ok(belief)) if size.x >= MIN_SIZE.x && size.y >= MIN_SIZE.y => match *picture {
            Picture::Runs { variable, state } => runs::piling_up(&stage, runs, variable, state),
            Picture::Estimate { variable, from, to } => runs::estimating(&stage, runs, variable, from, to),
            Picture::Clocks(ref states) => clocks::draw(&stage, states),
            Picture::Tanks(variable) => tanks::draw(&stage, variable),
            Picture::Readings(sensor) => readings::draw(&stage, sensor, &belief),
            Picture::Ticks => ticks::draw(&stage, &runs[0].trajectory),
            Picture::States => states::draw(&stage),
            Picture::Projection => projection::draw(&stage, &belief),
            Picture::Overlap(variable) => overlap::draw(&stage, variable),
            Picture::Bucket(added) => bucket::draw(&stage, added),
        },
        _ => Drawing::default(),
    };
    let keyed = drawing.keyed.map_or(&[][..], |variable| &scenario.variables()[variable].states);
    html! {
        <figure class="picture" aria-label="Picture" aria-busy={engine.is_waiting().to_string()}>
            <figcaption>
                <p>{ &drawing.caption }</p>
                <button class="outlined" onclick={move |_| replays.set(*replays + 1)}>{ icon(Icon::Reset) }{ "Again" }</button>
            </figcaption>
            <div class="picture-area" ref={area}><svg aria-hidden="true">{ drawing.shapes }</svg></div>
            <p class="picture-key">
                for (state, name) in keyed.iter().enumerate().filter(|_| keyed.len() <= MAX_STATES_IN_THE_KEY) {
                    <span class="state" ~style={state_style(state, keyed.len())}>{ name }</span>
                }
            </p>
        </figure>
    }
}

/// The probabilities that a picture needs and the curves do not hold.
fn belief_for(picture: &Picture, scene: &Scene, engine: &dyn Engine) -> Result<Vec<f64>, Halt> {
    match *picture {
        Picture::Projection => Ok(engine.joint(&scene.document, scene.playhead)?.probabilities.clone()),
        Picture::Readings(sensor) => {
            let before = Moment { time: scene.playhead, just_before: true };
            let estimate = engine.estimate(&scene.document, REFERENCE, Task::Filter, before)?;
            let variable = scene.scenario().sensors()[sensor].variable;
            Ok(estimate.marginals[Layout::of(scene.scenario().network()).range(variable)].to_vec())
        }
        _ => Ok(Vec::new()),
    }
}
