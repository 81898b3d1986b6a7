//! A joint matrix as a picture, with a strip of state colours for each variable along its edges.

use yew::prelude::*;

use super::matrix::ShownMatrix;
use super::parts::{label, rect};
use crate::app::shared::Shared;
use crate::figures::geometry::Size;
use crate::figures::palette::state_style;
use crate::figures::text::{brief, shorten};
use crate::ui::hooks::drag::{position, share_of};
use crate::ui::hooks::size::use_size;

const LETTER_WIDTH: f64 = 6.6;

#[derive(PartialEq, Properties)]
pub struct HeatMapProps {
    pub matrix: Shared<ShownMatrix>,
    /// The row and column of the entry that is pointed at.
    pub cursor: Option<(usize, usize)>,
    /// The rows and columns of the entries to highlight.
    pub lit: Vec<(usize, usize)>,
    pub point: Callback<Option<(usize, usize)>>,
}

/// Where the parts of the picture lie, in pixels.
#[derive(Clone, Copy)]
struct Grid {
    rows: usize,
    /// The top left corner of the first entry.
    left: f64,
    top: f64,
    /// The size of one entry.
    width: f64,
    height: f64,
    /// The width of each strip to the left of the entries.
    strip_width: f64,
    /// The height of each strip above the entries.
    strip_height: f64,
}

impl Grid {
    fn new(rows: usize, strips: usize, size: Size) -> Self {
        let count = rows as f64;
        let strips = strips.max(1) as f64;
        let strip_height = (0.25 * size.height / strips).clamp(10.0, 22.0);
        let top = strips * strip_height + 4.0;
        let height = ((size.height - top - 2.0) / count).clamp(1.0, 64.0);
        let strip_width = (0.28 * size.width / strips)
            .clamp(8.0, if height >= 13.0 { 56.0 } else { (150.0 / strips).clamp(8.0, 50.0) });
        let margin = (strips * strip_width).max(64.0) + 4.0;
        let width = ((size.width - margin - 2.0) / count).clamp(1.0, (2.4 * height).clamp(8.0, 84.0));
        let left = margin + ((size.width - margin - count * width) / 2.0).max(0.0);
        Self { rows, left, top, width, height, strip_width, strip_height }
    }

    fn area(self, (row, column): (usize, usize)) -> [f64; 4] {
        [self.left + column as f64 * self.width, self.top + row as f64 * self.height, self.width, self.height]
    }

    fn entry_at(self, x: f64, y: f64) -> Option<(usize, usize)> {
        let index = |along: f64| (0.0..self.rows as f64).contains(&along).then_some(along as usize);
        index((y - self.top) / self.height).zip(index((x - self.left) / self.width))
    }
}

#[component]
pub fn HeatMap(HeatMapProps { matrix, cursor, lit, point }: &HeatMapProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let rows = matrix.block.space.rows();
    let cursor = *cursor;
    let grid = Grid::new(rows, matrix.block.space.variables.len(), size);
    let picture =
        use_memo((matrix.clone(), size), |_| html! { <>{ strips(matrix, grid) }{ entries(matrix, grid) }</> });

    let area = element.clone();
    let on_point = point.reform(move |event: PointerEvent| {
        let share = share_of(&area, position(&event));
        grid.entry_at(share.x * size.width, share.y * size.height)
    });
    // A finger leaves as soon as it is lifted, and what it pointed at should stay.
    let on_leave = point.filter_reform(|event: PointerEvent| (event.pointer_type() != "touch").then_some(None));
    let on_key = point.filter_reform(move |event: KeyboardEvent| {
        let steps = [("ArrowUp", -1, 0), ("ArrowDown", 1, 0), ("ArrowLeft", 0, -1), ("ArrowRight", 0, 1)];
        let (_, down, across) = steps.into_iter().find(|(key, ..)| *key == event.key())?;
        let moved = |index: usize, step| index.saturating_add_signed(step).min(rows - 1);
        event.prevent_default();
        event.stop_propagation();
        Some(Some(cursor.map_or((0, 0), |(row, column)| (moved(row, down), moved(column, across)))))
    });
    let summary = format!(
        "Heat map of {}: {rows} rows and columns, with {} entries that are not zero. The arrow keys read its entries.",
        if matrix.is_m { "M" } else { "Q" },
        matrix.entries().filter(|entry| entry.value != 0.0).count()
    );
    html! {
        <div
            ref={element}
            class="hood-canvas hood-map"
            role="application"
            aria-label={summary}
            tabindex="0"
            onpointermove={on_point.clone()}
            onpointerdown={on_point}
            onpointerleave={move |event| _ = on_leave.emit(event)}
            onkeydown={move |event| _ = on_key.emit(event)}
            onblur={point.reform(|_| None)}
        >
            <svg aria-hidden="true">
                <g>{ (*picture).clone() }</g>
                if let Some(entry) = cursor { { crosshair(grid, entry) } }
                <g>for &entry in lit { { rect("lit-entry", grid.area(entry), None) } }</g>
            </svg>
        </div>
    }
}

fn crosshair(grid: Grid, entry: (usize, usize)) -> Html {
    let [x, y, width, height] = grid.area(entry);
    html! {
        <g>
            { rect("beam", [grid.left, y, x - grid.left, height], None) }
            { rect("beam", [x, grid.top, width, y - grid.top], None) }
            { rect("pointed-entry", [x, y, width, height], None) }
        </g>
    }
}

fn entries(matrix: &ShownMatrix, grid: Grid) -> Html {
    let rows = grid.rows;
    let gap = if grid.height >= 8.0 { 1.0 } else { 0.0 };
    let mut values = vec![0.0; rows * rows];
    let mut largest = 0.0_f64;
    let mut fastest_exit = 0.0_f64;
    for entry in matrix.entries() {
        values[entry.row * rows + entry.column] = entry.value;
        largest = largest.max(entry.value);
        fastest_exit = fastest_exit.max(-entry.value);
    }
    let fits = |value: &f64| LETTER_WIDTH * brief(*value).chars().count() as f64 + 2.0 <= grid.width;
    let has_room_for_numbers = grid.width >= 32.0 && grid.height >= 13.0 && values.iter().all(fits);
    let draw = |(index, &value): (usize, &f64)| {
        let [x, y, width, height] = grid.area((index / rows, index % rows));
        let (class, share) = if value < 0.0 { ("exit", -value / fastest_exit) } else { ("entry", value / largest) };
        // An entry that shows its number is paler, so that the number stays legible.
        let style = format!("opacity:{:.2}", 0.12 + share * if has_room_for_numbers { 0.4 } else { 0.88 });
        let ink = if value == 0.0 { "middle" } else { "middle inked" };
        html! {
            <>
                if value != 0.0 { { rect(class, [x, y, width - gap, height - gap], Some(style)) } }
                if has_room_for_numbers { { label(ink, x + width / 2.0, y + height / 2.0, brief(value)) } }
            </>
        }
    };
    let outer = [grid.left, grid.top, rows as f64 * grid.width - gap, rows as f64 * grid.height - gap];
    html! {
        <>
            { rect("backdrop", outer, None) }
            { for values.iter().enumerate().filter(|(_, value)| has_room_for_numbers || **value != 0.0).map(draw) }
        </>
    }
}

/// The first variable's strips come first, so that a row's states read in the order of its name.
fn strips(matrix: &ShownMatrix, grid: Grid) -> Html {
    let count = matrix.block.space.variables.len() as f64;
    let mut parts = Vec::new();
    // How many rows in a run have the same state of the variable.
    let mut span = 1;
    for (axis, &variable) in matrix.block.space.variables.iter().enumerate() {
        let own = &matrix.scenario.variables()[variable];
        let strips_out = count - axis as f64;
        let x = grid.left - 4.0 - strips_out * grid.strip_width;
        let y = grid.top - 4.0 - strips_out * grid.strip_height;
        let room = ((grid.left - 8.0) / LETTER_WIDTH) as usize;
        parts.push(label(
            "end inked",
            grid.left - 6.0,
            y + grid.strip_height / 2.0,
            shorten(&own.name, room.clamp(2, 24)),
        ));
        for first in (0..grid.rows).step_by(span) {
            let state = first / span % own.states.len();
            let [column_x, row_y, ..] = grid.area((first, first));
            let beside = [x, row_y, grid.strip_width - 1.0, span as f64 * grid.height - 1.0];
            let above = [column_x, y, span as f64 * grid.width - 1.0, grid.strip_height - 1.0];
            for area @ [x, y, width, height] in [beside, above] {
                parts.push(rect("edge", area, Some(state_style(state, own.states.len()))));
                let name = &own.states[state];
                let room = ((width - 2.0) / LETTER_WIDTH) as usize;
                // An ellipsis is as wide as two letters.
                let room = room - usize::from(room > 0 && room < name.chars().count());
                if height >= 11.0 && room >= name.chars().count().min(4) {
                    parts.push(label("middle inked", x + width / 2.0, y + height / 2.0, shorten(name, room)));
                }
            }
        }
        span *= own.states.len();
    }
    parts.into_iter().collect()
}
