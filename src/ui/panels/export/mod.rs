//! The Export menu: figures, tables and code made from what the page shows.

pub mod browser;
mod items;
mod menu;

pub use menu::Menu;
use yew::prelude::*;

use crate::ui::widgets::{Icon, Popover, icon, lazy};

/// The header's button, and the menu that it opens.
pub fn button() -> Html {
    let content = |_| lazy::show::<Menu>(());
    html! {
        <Popover
            class="export"
            label="Export"
            button={html! { <>{ icon(Icon::Export) }<span class="wide-only">{ "Export" }</span></> }}
            {content}
        />
    }
}
