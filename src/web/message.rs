//! Turns the messages of `app::messages` into JavaScript values and back.

use js_sys::Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

pub fn to_js(message: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(message).unwrap_throw()
}

/// The page and its workers run one build, so a message always has the type that is expected.
pub fn from_js<T: DeserializeOwned>(message: JsValue) -> T {
    serde_wasm_bindgen::from_value(message).unwrap_throw()
}

/// Pairs a message with the number of the channel that it is from or for.
pub fn address(channel: u32, message: &JsValue) -> JsValue {
    Array::of2(&channel.into(), message).into()
}

/// The reverse of [`address`].
pub fn open(addressed: JsValue) -> (u32, JsValue) {
    let parts: Array = addressed.unchecked_into();
    (parts.get(0).as_f64().unwrap_throw() as u32, parts.get(1))
}
