use std::ops::Range;

use yew::prelude::*;

use super::{Icon, icon_button};
use crate::wording::count;

/// The items to show, and the control that turns the page, which is empty if they all fit.
///
/// The page of an item that is `lit` shows for as long as it is.
#[hook]
pub fn use_pager(things: &'static str, total: usize, per_page: usize, lit: Option<usize>) -> (Range<usize>, Html) {
    let chosen = use_state(|| 0);
    let last = total.saturating_sub(1) / per_page;
    let page = last.min(lit.map_or(*chosen, |item| item / per_page));
    let shown = page * per_page..total.min((page + 1) * per_page);
    let turn_to = |page: Option<usize>| {
        let chosen = chosen.setter();
        page.filter(|&page| page <= last).map(|page| Callback::from(move |_| chosen.set(page)))
    };
    let control = html! {
        if last > 0 {
            <span class="pager">
                { icon_button(Icon::Back, format!("Earlier {things}"), turn_to(page.checked_sub(1))) }
                { format!("{things} {}–{} of {}", shown.start + 1, shown.end, count(total as f64)) }
                { icon_button(Icon::Forward, format!("Later {things}"), turn_to(Some(page + 1))) }
            </span>
        }
    };
    (shown, control)
}
