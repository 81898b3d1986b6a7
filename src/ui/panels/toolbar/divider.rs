use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::store::{Store, use_store};

const KEY_STEP: f64 = 24.0;

/// The bar's upper edge, which trades the model's height for the results'. The stylesheet sets the limits.
#[component]
pub fn Divider() -> Html {
    let store = use_store();
    let percent = use_state_eq(|| 39);
    let tell = percent.setter();
    let resize = store.on(move |store, height: f64| {
        let Some(page) = store.find(".playground") else { return };
        page.unchecked_ref::<HtmlElement>().style().set_css_text(&format!("--chosen-height:{height}px"));
        tell.set((100.0 * model_height(store).0) as i32 / page.client_height().max(1));
    });
    let by_pointer = resize.clone();
    let onpointerdown = store.on(move |store, press: PointerEvent| {
        let (height, scale) = model_height(store);
        let start = drag::position(&press).y;
        let resize = by_pointer.clone();
        press.prevent_default();
        drag::follow(&press, move |phase, at| {
            if phase == Phase::Moved {
                resize.emit(height + (at.y - start) / scale);
            }
        });
    });
    let onkeydown = store.on(move |store, event: KeyboardEvent| {
        let step = match &*event.key() {
            "ArrowUp" => -KEY_STEP,
            "ArrowDown" => KEY_STEP,
            _ => return,
        };
        event.prevent_default();
        resize.emit(model_height(store).0 + step);
    });
    html! {
        <div
            class="resize"
            title="Drag to resize"
            role="separator"
            tabindex="0"
            aria-label="Height of the model"
            aria-valuenow={percent.to_string()}
            {onpointerdown}
            {onkeydown}
        />
    }
}

/// In its own pixels, and how many of the window's each of those is.
fn model_height(store: &Store) -> (f64, f64) {
    store.find(".model").map_or((0.0, 1.0), |model| {
        let height = f64::from(model.client_height());
        (height, model.get_bounding_client_rect().height() / height)
    })
}
