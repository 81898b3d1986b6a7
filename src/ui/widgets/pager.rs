use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use yew::prelude::*;

use super::{Icon, icon_button};
use crate::split::deferred;
use crate::wording::count;

/// The items to show, and the control that turns the page, which is empty if they all fit.
///
/// The page of an item that is `lit` shows for as long as it is.
#[hook]
pub fn use_pager(things: &'static str, total: usize, per_page: usize, lit: Option<usize>) -> (Range<usize>, Html) {
    let chosen = use_mut_ref(|| 0);
    let page = lit.map_or(*chosen.borrow(), |item| item / per_page);
    pager(things, total, per_page, page, use_turning(chosen))
}

/// The same for a list that is added to at its end. It turns to an item that has just been added.
#[hook]
pub fn use_growing_pager(things: &'static str, total: usize, per_page: usize) -> (Range<usize>, Html) {
    let chosen = use_mut_ref(|| 0);
    if use_mut_ref(|| total).replace(total) + 1 == total {
        chosen.replace((total - 1) / per_page);
    }
    let page = *chosen.borrow();
    pager(things, total, per_page, page, use_turning(chosen))
}

#[hook]
fn use_turning(chosen: Rc<RefCell<usize>>) -> Callback<usize> {
    let redraw = use_force_update();
    Callback::from(move |page| {
        chosen.replace(page);
        redraw.force_update();
    })
}

fn pager(things: &str, total: usize, per_page: usize, page: usize, turn: Callback<usize>) -> (Range<usize>, Html) {
    let last = total.saturating_sub(1) / per_page;
    let page = page.min(last);
    let shown = page * per_page..total.min((page + 1) * per_page);
    let turn_to = |page: Option<usize>| page.filter(|&page| page <= last).map(|page| turn.reform(move |_| page));
    let control = || {
        html! {
            <span class="pager">
                { icon_button(Icon::Back, format!("Earlier {things}"), turn_to(page.checked_sub(1))) }
                { format!("{things} {}–{} of {}", shown.start + 1, shown.end, count(total as f64)) }
                { icon_button(Icon::Forward, format!("Later {things}"), turn_to(Some(page + 1))) }
            </span>
        }
    };
    let control = html! { if last > 0 { { deferred(control) } } };
    (shown, control)
}
