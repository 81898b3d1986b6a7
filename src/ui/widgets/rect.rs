use yew::prelude::*;

use crate::figures::geometry::Rect;

impl Rect {
    pub fn view(self, class: &'static str, radius: f64) -> Html {
        let [x, y, width, height] =
            [self.corner().x, self.corner().y, 2.0 * self.half.x, 2.0 * self.half.y].map(|value| format!("{value:.1}"));
        html! { <rect {class} {x} {y} {width} {height} rx={radius.to_string()} /> }
    }
}
