use gloo_events::EventListener;
use yew::prelude::*;

use crate::ui::widgets::{Icon, icon_button};
use crate::ui::window;
use crate::web::storage::Slot;

/// Follows the system's theme until it is pressed.
#[component]
pub fn ThemeButton() -> Html {
    let chosen = use_state(|| Slot::Theme.read().map(|theme| theme == "dark"));
    let system = use_memo((), |()| window().match_media("(prefers-color-scheme: dark)").ok().flatten());
    let redraw = use_force_update();
    use_memo((), |()| {
        Option::as_ref(&system).map(|query| EventListener::new(query, "change", move |_| redraw.force_update()))
    });

    let is_dark = chosen.unwrap_or_else(|| Option::as_ref(&system).is_some_and(|query| query.matches()));
    let name = |is_dark: bool| if is_dark { "dark" } else { "light" };
    use_effect_with(is_dark, move |&is_dark| {
        let root = window().document().and_then(|document| document.document_element());
        root.map(|root| root.set_attribute("data-theme", name(is_dark)));
    });
    let toggle = Callback::from(move |_| {
        Slot::Theme.write(name(!is_dark));
        chosen.set(Some(!is_dark));
    });
    icon_button(Icon::Theme, format!("Switch to the {} theme", name(!is_dark)), toggle)
}
