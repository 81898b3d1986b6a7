//! Telling screen readers of a change that happens away from the focus.

use yew::prelude::*;

use super::store::Store;

/// A live region must be there before its text is.
pub fn region() -> Html {
    html! { <p class="announcer unseen" aria-live="polite" /> }
}

impl Store {
    pub fn announce(&self, text: &str) {
        if let Some(region) = self.find(".announcer") {
            // The same text twice would be read once.
            let is_repeated = region.text_content().as_deref() == Some(text);
            region.set_text_content(Some(&format!("{text}{}", if is_repeated { "\u{a0}" } else { "" })));
        }
    }
}
