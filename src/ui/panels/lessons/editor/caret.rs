//! The caret of a text area, which the browser counts in UTF-16.

use web_sys::HtmlTextAreaElement;

/// A letter of the editor's font is about this many pixels wide.
const LETTER_WIDTH: i32 = 7;

/// The byte of the area's text that the caret stands before.
pub fn offset(area: &HtmlTextAreaElement) -> usize {
    let mut units = area.selection_start().ok().flatten().unwrap_or(0) as usize;
    let is_before = |letter: &char| units.checked_sub(letter.len_utf16()).inspect(|&left| units = left).is_some();
    area.value().chars().take_while(is_before).map(char::len_utf8).sum()
}

/// Counted from 1.
pub fn line(area: &HtmlTextAreaElement) -> usize {
    1 + area.value()[..offset(area)].matches('\n').count()
}

/// Puts the caret at the end of a line, and scrolls to about there.
pub fn move_to(area: &HtmlTextAreaElement, line: usize) {
    let text = area.value();
    let units =
        text.split('\n').take(line).map(|line| line.encode_utf16().count() + 1).sum::<usize>().saturating_sub(1);
    _ = area.set_selection_range(units as u32, units as u32);
    let columns = (area.client_width() / LETTER_WIDTH).max(1) as usize;
    let rows = |lines: usize| text.split('\n').take(lines).map(|line| 1 + line.len() / columns).sum::<usize>() as f64;
    let top = f64::from(area.scroll_height()) * rows(line) / rows(usize::MAX);
    area.set_scroll_top(top as i32 - area.client_height() / 3);
}
