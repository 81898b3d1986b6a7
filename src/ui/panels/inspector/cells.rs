//! What the tables' cells share with a spreadsheet's: arrow keys and pasting.

use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, HtmlInputElement};
use yew::prelude::*;

use crate::formats::number;
use crate::formula::Formula;

pub fn move_by_arrows(event: KeyboardEvent) {
    if let Some(next) = event.target_dyn_into().and_then(|cell| neighbour(&cell, &event)) {
        event.prevent_default();
        let _ = next.focus();
        next.select();
    }
}

fn neighbour(cell: &HtmlInputElement, event: &KeyboardEvent) -> Option<HtmlInputElement> {
    if event.shift_key() || !event.key().starts_with("Arrow") {
        return None;
    }
    let list = cell.closest(".tables").ok()??.query_selector_all("td input").ok()?;
    let cells: Vec<HtmlInputElement> =
        (0..list.length()).filter_map(|index| list.get(index)?.dyn_into().ok()).collect();
    let index = cells.iter().position(|other| other == cell)?;
    let here = cell.get_bounding_client_rect();
    // The diagonal has no cells, so up and down go by position rather than by column.
    let nearest = |direction: f64| {
        let offsets = cells.iter().map(|other| (other, other.get_bounding_client_rect()));
        let ahead = offsets
            .map(|(other, there)| (other, direction * (there.top() - here.top()), (there.left() - here.left()).abs()));
        let ahead = ahead.filter(|&(_, down, _)| down > 1.0);
        ahead.min_by_key(|&(_, down, across)| (down as u32, across as u32)).map(|(other, ..)| other)
    };
    // Sideways, the caret moves within the text until it reaches an end.
    let next = match &*event.key() {
        "ArrowLeft" if cell.selection_start().ok()? == Some(0) => cells.get(index.checked_sub(1)?),
        "ArrowRight" if cell.selection_end().ok()? == Some(cell.value().encode_utf16().count() as u32) => {
            cells.get(index + 1)
        }
        "ArrowUp" => nearest(-1.0),
        "ArrowDown" => nearest(1.0),
        _ => None,
    };
    next.cloned()
}

/// Takes over a paste of more than one cell, and leaves that of a single value to the field.
pub fn pasted_block(event: &Event) -> Option<String> {
    let text = event.dyn_ref::<ClipboardEvent>()?.clipboard_data()?.get_data("text/plain").ok()?;
    let is_formula = text.contains(char::is_alphabetic)
        && !text.trim().contains(['\t', '\n'])
        && Formula::parse(&text).is_ok_and(|formula| !formula.has_unknown_call());
    let is_block = number::parse(&text).is_err()
        && !is_formula
        && (text.trim().contains([' ', '\t', '\n', '\r', ';', '[', '(', '&']) || text.matches(',').count() > 1);
    is_block.then(|| event.prevent_default()).map(|()| text)
}
