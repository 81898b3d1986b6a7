//! Bayes' rule by counting: a crowd in the colours of its true states, sorted by what a sensor reads.

use yew::prelude::*;

use super::drawing::{Drawing, Stage, dots, text};
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::wording::{count, listed, rounded};

const CROWD: f64 = 1000.0;
const HEADING: f64 = 20.0;
/// Each reading's group leaves room for its heading, and this much before the next.
const MIN_GROUP_WIDTH: f64 = 64.0;
const GAP: f64 = 20.0;

/// `belief` is about the sensor's variable, just before it is read.
pub fn draw(stage: &Stage, sensor: usize, belief: &[f64]) -> Drawing {
    let sensor = &stage.scene.scenario().sensors()[sensor];
    let own = stage.variable(sensor.variable);
    if belief.len() != own.states.len() {
        return Drawing::default();
    }
    let readings = sensor.states.len();
    let expected =
        |state: usize, reading: usize| (CROWD * belief[state] * sensor.rows[state][reading].value).round() as usize;
    let room = at(stage.size.x - (MIN_GROUP_WIDTH + GAP) * (readings - 1) as f64, stage.size.y - HEADING);
    let rows = (room.y / (room.x.max(MIN_GROUP_WIDTH) * room.y / (1.12 * CROWD)).sqrt()).ceil().max(1.0);
    let cell = room.y / rows;
    let place = |left: f64, rank: usize| {
        at(left + cell * ((rank as f64 / rows).floor() + 0.5), HEADING + cell * (rank as f64 % rows + 0.5))
    };
    let in_group = |reading: usize| (0..belief.len()).map(|state| expected(state, reading)).sum::<usize>();
    let width = |reading: usize| (cell * (in_group(reading) as f64 / rows).ceil()).max(MIN_GROUP_WIDTH) + GAP;
    let left_of = |reading: usize| (0..reading).map(width).sum::<f64>();

    let sorted = if stage.is_revealed { stage.eased() } else { 0.0 };
    let present = if stage.is_revealed { usize::MAX } else { (stage.progress * 1.05 * CROWD) as usize };
    let mut in_crowd = 0;
    let mut ranks = vec![0; readings];
    let mut shapes = Vec::new();
    for state in 0..belief.len() {
        let mut places = Vec::new();
        for (reading, rank) in ranks.iter_mut().enumerate() {
            let left = left_of(reading);
            for _ in 0..expected(state, reading) {
                places.extend((in_crowd < present).then(|| place(0.0, in_crowd).towards(place(left, *rank), sorted)));
                in_crowd += 1;
                *rank += 1;
            }
        }
        shapes.push(dots(stage.colour(sensor.variable, state), 0.75 * cell, places.into_iter()));
    }
    let counts = |each: &dyn Fn(usize) -> f64| {
        listed(&Vec::from_iter(
            own.states.iter().enumerate().map(|(state, name)| format!("{} {name}", count(each(state)))),
        ))
    };
    let caption = if stage.is_revealed {
        for (reading, name) in sensor.states.iter().enumerate() {
            shapes.push(text("strong start", at(left_of(reading), 12.0), shorten(name, 10)));
        }
        let group = |(reading, name): (usize, &String)| {
            format!("{name} for {}", counts(&|state| expected(state, reading) as f64))
        };
        format!(
            "In round numbers, {} reads {}.",
            sensor.name,
            Vec::from_iter(sensor.states.iter().enumerate().map(group)).join("; ")
        )
    } else {
        let before = counts(&|state| (CROWD * belief[state]).round());
        format!("A thousand cases at t = {}, before the reading: {before}.", rounded(stage.scene.playhead, 3))
    };
    Drawing { shapes: Html::from_iter(shapes), caption, keyed: Some(sensor.variable) }
}
