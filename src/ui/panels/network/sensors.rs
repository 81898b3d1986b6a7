//! Each sensor as a small node, tied to its variable by a dotted line.

use yew::prelude::*;

use super::plan::Plan;
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::figures::cards::MAX_NAME_LENGTH;
use crate::figures::geometry::{Arrow, Rect};
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::ui::hooks::store::use_store;

#[derive(PartialEq, Properties)]
pub(super) struct SensorsProps {
    pub plan: Shared<Plan>,
    /// The variables whose cards are drawn, in order.
    pub drawn: Vec<usize>,
    pub selected: Option<usize>,
}

#[component]
pub(super) fn Sensors(SensorsProps { plan, drawn, selected }: &SensorsProps) -> Html {
    let store = use_store();
    let node = |index: usize| {
        let sensor = &plan.sensors[index];
        let card = plan.sensor_cards[index];
        let select = store.on(move |store, ()| store.select(Selection::Sensor(index)));
        let Arrow { line, head } = Arrow::between(plan.cards[sensor.variable], card, 0.0, 7.0);
        html! {
            <>
                <g class="sensor-link"><path class="line" d={line} /><path d={head} /></g>
                <g
                    class="sensor"
                    transform={format!("translate({})", card.centre)}
                    tabindex="0"
                    role="button"
                    aria-label={format!("Sensor {}", sensor.name)}
                    aria-pressed={(*selected == Some(index)).to_string()}
                    onpointerdown={select.reform(drop)}
                    onfocus={select.reform(drop)}
                >
                    { Rect { centre: Point::default(), ..card }.view("card", 13.0) }
                    <text y="4">{ shorten(&sensor.name, MAX_NAME_LENGTH) }</text>
                </g>
            </>
        }
    };
    (0..plan.sensors.len())
        .filter(|&index| drawn.binary_search(&plan.sensors[index].variable).is_ok())
        .map(node)
        .collect()
}
