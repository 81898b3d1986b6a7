//! The network's shape and layout. Rates and evidence are no part of it, so dragging those redraws no node or arc.

use std::sync::Arc;

use yew::prelude::*;

use crate::app::shared::Shared;
use crate::editor::have_same_shape;
use crate::figures::cards::{cards, sensor_cards};
use crate::figures::geometry::Rect;
use crate::formats::{Document, Point};
use crate::model::{Sensor, Variable};

pub struct Plan {
    /// For their names, states and parents. Their rates may be out of date.
    pub variables: Vec<Arc<Variable>>,
    pub cards: Shared<Vec<Rect>>,
    pub sensors: Vec<Arc<Sensor>>,
    pub sensor_cards: Vec<Rect>,
    positions: Vec<Option<Point>>,
}

impl Plan {
    fn of(document: &Document) -> Self {
        let variables = document.scenario.variables().to_vec();
        let positions = document.view.positions.clone();
        let cards = cards(document);
        let sensor_cards = sensor_cards(document, &cards);
        Self {
            variables,
            positions,
            cards: Shared(cards.into()),
            sensors: document.scenario.sensors().to_vec(),
            sensor_cards,
        }
    }

    fn fits(&self, document: &Document) -> bool {
        self.positions == document.view.positions
            && self.sensors == document.scenario.sensors()
            && have_same_shape(&self.variables, document.scenario.variables())
    }

    pub fn names(&self, variables: &[usize]) -> String {
        Vec::from_iter(variables.iter().map(|&variable| &*self.variables[variable].name)).join(", ")
    }

    /// What a node's card and its arcs show, in words.
    pub fn describe(&self, index: usize) -> String {
        let variable = &self.variables[index];
        let parents =
            if variable.rates.parents.is_empty() { "none".into() } else { self.names(&variable.rates.parents) };
        format!("States: {}. Parents: {parents}.", variable.states.join(", "))
    }
}

/// The very same plan, for as long as it fits the document.
#[hook]
pub fn use_plan(document: &Shared<Document>) -> Shared<Plan> {
    let latest = use_mut_ref(|| None::<Shared<Plan>>);
    let plan = use_memo(document.clone(), |document| {
        let mut latest = latest.borrow_mut();
        latest.take_if(|plan| !plan.fits(document));
        latest.get_or_insert_with(|| Shared(Plan::of(document).into())).clone()
    });
    Shared::clone(&plan)
}
