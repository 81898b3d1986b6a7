//! The evidence at which curves end, marked where it lies and with its reason.

use yew::prelude::*;

use super::TimeAxis;
use crate::app::scene::Scene;
use crate::app::state::Selection;
use crate::figures::text::sentence;
use crate::inference::{Failure, FailureKind, Method};
use crate::model::Scenario;
use crate::ui::hooks::store::Store;
use crate::ui::widgets::{Icon, icon};

const MIN_WIDTH_FOR_A_REASON: f64 = 700.0;

pub struct Stop<'a> {
    scenario: &'a Scenario,
    method: &'static Method,
    failure: &'a Failure,
    time: f64,
}

impl<'a> Stop<'a> {
    /// Impossible evidence comes before any that one method merely misses.
    pub fn of(scene: &'a Scene) -> Option<Self> {
        let scenario = scene.scenario();
        let stops = scene.in_task().filter_map(|result| {
            let failure = result.failure()?;
            Some(Self { scenario, method: result.method(), failure, time: failure.time?.min(scenario.horizon()) })
        });
        stops.min_by(|a, b| b.is_impossible().cmp(&a.is_impossible()).then(a.time.total_cmp(&b.time)))
    }

    fn is_impossible(&self) -> bool {
        self.failure.kind == FailureKind::ImpossibleEvidence
    }

    pub fn observations(&self) -> &[usize] {
        &self.failure.observations
    }

    fn variables(&self) -> impl Iterator<Item = usize> {
        self.observations().iter().filter_map(|&index| Some(self.scenario.evidence().get(index)?.variable))
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    fn reason(&self) -> Html {
        html! {
            <>
                if !self.is_impossible() { <strong>{ format!("The {} curves end here. ", self.method.label) }</strong> }
                { sentence(&self.failure.to_string()) }
            </>
        }
    }

    /// The reason, where the plots are too short to hold it.
    pub fn view_under_lanes(&self, axis: TimeAxis) -> Html {
        html! { if axis.width < MIN_WIDTH_FOR_A_REASON { <p class="reason" role="alert">{ self.reason() }</p> } }
    }

    pub fn view_in_lane(&self, variable: usize, axis: TimeAxis) -> Html {
        let has_room = axis.width >= MIN_WIDTH_FOR_A_REASON;
        let is_at_fault = self.variables().any(|other| other == variable);
        let percent = 100.0 * axis.share(self.time).clamp(0.0, 1.0);
        // If there is room, the reason goes where all curves have ended, or else before any that go on.
        let is_late = percent > if self.is_impossible() { 60.0 } else { 40.0 };
        let side = if is_late { format!("right:{}%", 100.0 - percent) } else { format!("left:{percent}%") };
        html! {
            <>
                if self.is_impossible() || is_at_fault {
                    <div
                        class={classes!("dead-end", self.is_impossible().then_some("for-all"))}
                        ~style={axis.place(self.time)}
                    />
                }
                if is_at_fault && has_room {
                    <p class={classes!("reason", is_late.then_some("before"))} role="alert" ~style={side}>{ self.reason() }</p>
                }
            </>
        }
    }

    /// A way to the lane at fault, which may be out of view.
    pub fn view_in_ruler(&self, store: &Store, axis: TimeAxis) -> Html {
        let Some(variable) = self.variables().next() else { return Html::default() };
        let name = &self.scenario.variables()[variable].name;
        let label = AttrValue::from(format!("Show why the curves end, in the lane of {name}"));
        html! {
            <button
                class="flag"
                ~style={axis.place(self.time)}
                aria-label={&label}
                title={&label}
                onclick={store.on(move |store, _| store.select(Selection::Variables(vec![variable])))}
            >
                { icon(Icon::Warning) }
            </button>
        }
    }
}
