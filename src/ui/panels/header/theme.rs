use yew::prelude::*;

use crate::editor::embedding::{THEMES, Theme, name_of};
use crate::ui::hooks::store::use_store;
use crate::ui::hooks::theme::use_theme;
use crate::ui::widgets::{Icon, icon_button};
use crate::web::storage::Slot;

/// Follows the system's theme until it is pressed.
#[component]
pub fn ThemeButton() -> Html {
    let stored = |name: String| if name == "dark" { Theme::Dark } else { Theme::Light };
    let store = use_store();
    let chosen = use_state(|| Slot::Theme.read().map_or(Theme::Auto, stored));
    let is_dark = use_theme(&store.host().root, *chosen);
    let other = if is_dark { Theme::Light } else { Theme::Dark };
    let toggle = Callback::from(move |_| {
        Slot::Theme.write(name_of(&THEMES, other));
        chosen.set(other);
    });
    icon_button(Icon::Theme, format!("Switch to the {} theme", name_of(&THEMES, other)), toggle)
}
