use yew::prelude::*;

use crate::ui::drag::{self, Phase};
use crate::ui::find;

/// The bar's upper edge, which trades the model's height for the results'. The stylesheet sets the limits.
#[component]
pub fn Divider() -> Html {
    let onpointerdown = |press: PointerEvent| {
        let Some((model, page)) = find(".model").zip(find(".playground")) else { return };
        let grip = f64::from(model.client_height()) - drag::position(&press).y;
        press.prevent_default();
        drag::follow(&press, move |phase, at| {
            if phase == Phase::Moved {
                let _ = page.set_attribute("style", &format!("--chosen-height:{}px", grip + at.y));
            }
        });
    };
    html! { <div class="resize" title="Drag to resize" {onpointerdown} /> }
}
