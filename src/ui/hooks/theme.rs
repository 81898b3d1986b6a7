use gloo_events::EventListener;
use web_sys::Element;
use yew::prelude::*;

use crate::editor::embedding::Theme;
use crate::web::dom::window;

/// Gives `root` a theme, and returns whether that is dark.
#[hook]
pub fn use_theme(root: &Element, theme: Theme) -> bool {
    let system = use_memo((), |()| window().match_media("(prefers-color-scheme: dark)").ok().flatten());
    let redraw = use_force_update();
    use_memo((), |()| {
        Option::as_ref(&system).map(|query| EventListener::new(query, "change", move |_| redraw.force_update()))
    });
    let is_dark = match theme {
        Theme::Auto => Option::as_ref(&system).is_some_and(|query| query.matches()),
        chosen => chosen == Theme::Dark,
    };
    use_effect_with((root.clone(), is_dark), |(root, is_dark)| {
        _ = root.set_attribute("data-theme", if *is_dark { "dark" } else { "light" });
    });
    is_dark
}
