//! The program's second half, which is downloaded when it is first needed.
//!
//! `scripts/bundle.js` moves into it whatever can be reached only through a `later!`. To call such code from anywhere
//! else is no error: the code then moves to the first half, which `scripts/bench page` weighs.

use wasm_bindgen::prelude::*;

use super::call::{self, Calling};
use crate::inference::{self, Method};
use crate::model::Scenario;

pub const NOT_LOADED: &str = "this part of the playground could not be downloaded; check the connection, or reload";

/// Defines `$load()`, which downloads a table of functions, and `$loaded()`, which has it once that is done.
macro_rules! later {
    ($load:ident, $loaded:ident, $fetch:ident, $table:ident: $kind:ty = $value:expr) => {
        thread_local! {
            static $table: std::cell::Cell<Option<&'static $kind>> = const { std::cell::Cell::new(None) };
        }

        #[cfg(not(debug_assertions))]
        #[wasm_split_helpers::wasm_split(rest, fallible)]
        fn $fetch() -> Result<&'static $kind, wasm_split_helpers::SplitLoaderError> {
            Ok(const { &$value })
        }

        // Development builds are not split.
        #[cfg(debug_assertions)]
        async fn $fetch() -> Result<&'static $kind, wasm_split_helpers::SplitLoaderError> {
            Ok(const { &$value })
        }

        pub async fn $load() -> Result<&'static $kind, String> {
            let table = $fetch().await.map_err(|_| $crate::web::later::NOT_LOADED)?;
            $table.set(Some(table));
            Ok(table)
        }

        pub fn $loaded() -> Option<&'static $kind> {
            $table.get()
        }
    };
}
pub(crate) use later;

/// What workers and the JavaScript API need beyond the page's usual methods.
pub struct Engine {
    pub method_named: fn(&str) -> Option<&'static Method>,
    pub choose_clusters: fn(&Scenario, f64) -> Vec<Vec<usize>>,
    pub begin_call: fn(&str, &str, bool) -> Box<dyn Calling>,
}

later!(load_table, engine, fetch_engine, ENGINE: Engine = Engine {
    method_named: inference::whole_method_named,
    choose_clusters: inference::clustering::automatic,
    begin_call: call::begin,
});

pub async fn load() -> Result<(), String> {
    load_table().await.map(|engine| inference::fill_outlines(engine.method_named))
}

/// A development build is not split, so its workers are never posted a second half.
pub(super) fn load_if_whole() {
    #[cfg(debug_assertions)]
    {
        let context = &mut std::task::Context::from_waker(std::task::Waker::noop());
        assert!(std::pin::pin!(load()).poll(context).is_ready());
    }
}

/// Analyses are known by name only once the second half is there.
pub fn method_named(name: &str) -> Option<&'static Method> {
    engine().map_or_else(|| Method::named(name).ok(), |engine| (engine.method_named)(name))
}

/// Downloads the second half, unless that is done.
#[wasm_bindgen]
pub async fn load_engine() -> Result<(), JsError> {
    load().await.map_err(|cause| JsError::new(&cause))
}
