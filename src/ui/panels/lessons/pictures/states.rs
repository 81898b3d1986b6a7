//! The joint states as the cells of a grid, which each further variable cuts finer.

use yew::prelude::*;

use super::drawing::{Drawing, Stage, block};
use crate::figures::svg::at;
use crate::lessons::write_number;
use crate::wording::counted;

/// Before the answer, it stops after so many variables.
const FEW_VARIABLES: usize = 4;
/// In pixels. Finer lines would only blur.
const MIN_CELL: f64 = 5.0;

pub fn draw(stage: &Stage) -> Drawing {
    let variables = stage.scene.scenario().variables();
    let last = if stage.is_revealed { variables.len() } else { variables.len().min(FEW_VARIABLES) };
    let shown = ((stage.progress * last as f64).ceil() as usize).max(1);
    // The variables cut the columns and the rows in turn.
    let cuts = |first: usize| {
        variables[..shown].iter().skip(first).step_by(2).map(|own| own.states.len() as f64).product::<f64>()
    };
    let size = stage.size - at(2.0, 2.0);
    let fitting = |parts: f64, length: f64| parts.min((length / MIN_CELL).log2().floor().exp2());
    let across = fitting(cuts(0), size.x);
    let down = fitting(cuts(1), size.y);
    let lines = |parts: f64, length: f64| (1..parts as u32).map(move |index| 1.0 + length * f64::from(index) / parts);
    let columns = lines(across, size.x).map(|x| format!("M{x:.1} 1v{:.1}", size.y));
    let rows = lines(down, size.y).map(|y| format!("M1 {y:.1}h{:.1}", size.x));
    let total = cuts(0) * cuts(1);
    let cells = match total / (across * down) {
        ..=1.0 => "Each cell is one of them.".into(),
        each => format!("Each cell now holds {} of them.", write_number(each)),
    };
    Drawing {
        shapes: html! { <path class="cells" d={block(at(1.0, 1.0), size + at(1.0, 1.0)) + &String::from_iter(columns.chain(rows))} /> },
        caption: format!("{} joint states, for {}. {cells}", write_number(total), counted(shown, "variable")),
        keyed: None,
    }
}
