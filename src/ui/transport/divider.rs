use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::ui::drag::{self, Phase};
use crate::ui::store::use_store;

/// The bar's upper edge, which trades the model's height for the results'. The stylesheet sets the limits.
#[component]
pub fn Divider() -> Html {
    let onpointerdown = use_store().on(|store, press: PointerEvent| {
        let Some((model, page)) = store.find(".model").zip(store.find(".playground")) else { return };
        let (height, start) = (f64::from(model.client_height()), drag::position(&press).y);
        let scale = model.get_bounding_client_rect().height() / height;
        press.prevent_default();
        drag::follow(&press, move |phase, at| {
            if phase == Phase::Moved {
                let chosen = height + (at.y - start) / scale;
                page.unchecked_ref::<HtmlElement>().style().set_css_text(&format!("--chosen-height:{chosen}px"));
            }
        });
    });
    html! { <div class="resize" title="Drag to resize" {onpointerdown} /> }
}
