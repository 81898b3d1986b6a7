//! The inference code that a first visit does not need, and which is therefore loaded lazily.

use super::call::{self, Calling};
use super::lazy::lazy_table;
use crate::inference::{self, Method};
use crate::model::Scenario;
use wasm_bindgen::prelude::*;

/// What workers and the JavaScript API need beyond the page's usual methods.
pub struct LazyInference {
    pub method_named: fn(&str) -> Option<&'static Method>,
    pub choose_clusters: fn(&Scenario, f64) -> Vec<Vec<usize>>,
    pub begin_call: fn(&str, &str, bool) -> Box<dyn Calling>,
}

lazy_table!(load_table, loaded, fetch_inference, INFERENCE: LazyInference = LazyInference {
    method_named: inference::whole_method_named,
    choose_clusters: inference::clustering::automatic,
    begin_call: call::begin,
});

pub async fn load() -> Result<(), String> {
    load_table().await.map(|table| inference::fill_outlines(table.method_named))
}

/// A development build is not split, so its workers are never posted a lazy module.
pub(super) fn load_if_unsplit() {
    #[cfg(debug_assertions)]
    {
        let context = &mut std::task::Context::from_waker(std::task::Waker::noop());
        assert!(std::pin::pin!(load()).poll(context).is_ready());
    }
}

/// Analyses are known by name only once the lazy module is there.
pub fn method_named(name: &str) -> Option<&'static Method> {
    loaded().map_or_else(|| Method::named(name).ok(), |table| (table.method_named)(name))
}

/// Downloads the lazy module, unless that is done.
#[wasm_bindgen]
pub async fn load_engine() -> Result<(), JsError> {
    load().await.map_err(|cause| JsError::new(&cause))
}
