//! The joint of two variables as a mosaic, beside a copy that turns into the product of its marginals.

use yew::prelude::*;

use super::drawing::{Drawing, Stage, block, text};
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::wording::rounded;

const HEADING: f64 = 20.0;
const FOOT: f64 = 18.0;
const GAP: f64 = 32.0;

/// In `joint`, the first variable changes fastest.
pub fn draw(stage: &Stage, joint: &[f64]) -> Drawing {
    let [first, second] = [0, 1].map(|index| stage.variable(index));
    let columns = first.states.len();
    let rows = second.states.len();
    if joint.len() != columns * rows {
        return Drawing::of_words("This picture needs a time at which neither variable is observed.".into());
    }
    let cell = |column: usize, row: usize| joint[column + columns * row];
    let width = |column: usize| (0..rows).map(|row| cell(column, row)).sum::<f64>();
    let height = |row: usize| (0..columns).map(|column| cell(column, row)).sum::<f64>();
    let size = at(((stage.size.x - GAP) / 2.0).min(320.0), stage.size.y - HEADING - FOOT);
    // `projected` runs from 0 for the joint to 1 for the product.
    let mosaic = |left: f64, title: &str, projected: f64, has_numbers: bool| {
        let mut shapes = vec![text("strong", at(left + size.x / 2.0, 12.0), title)];
        let mut corner = at(left, HEADING);
        for column in (0..columns).filter(|&column| width(column) > 0.0) {
            corner.y = HEADING;
            for row in 0..rows {
                let chance = cell(column, row) + projected * (width(column) * height(row) - cell(column, row));
                let tile = at(size.x * width(column), size.y * chance / width(column));
                shapes.push(html! { <path class="filled tile" ~style={stage.colour(1, row)} d={block(corner, corner + tile)} /> });
                if has_numbers && tile.x > 36.0 && tile.y > 14.0 {
                    shapes.push(text("ink", corner + tile * 0.5 + at(0.0, 4.0), rounded(chance, 2)));
                }
                corner.y += tile.y;
            }
            let room = size.x * width(column);
            shapes.push(text(
                "",
                corner + at(room / 2.0, 14.0),
                shorten(&first.states[column], (room / 7.0) as usize + 1),
            ));
            corner.x += room;
        }
        Html::from_iter(shapes)
    };
    let middle = stage.size.x / 2.0;
    Drawing {
        shapes: html! {
            <>
                { mosaic(middle - GAP / 2.0 - size.x, "the true joint", 0.0, true) }
                { mosaic(middle + GAP / 2.0, "factored", stage.eased(), stage.is_revealed) }
            </>
        },
        caption: format!(
            "Area is probability. Factoring keeps each column's width, and gives all of them the same split of {}.",
            second.name
        ),
        keyed: Some(1),
    }
}
