//! Long lists of numbers, which the browser can copy whole.

use serde::{Deserialize, Serialize};

/// In a browser, these cross to JavaScript and to workers as one `Float64Array`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Numbers(#[cfg_attr(all(feature = "web", target_arch = "wasm32"), serde(with = "typed_array"))] pub Vec<f64>);

#[cfg(all(feature = "web", target_arch = "wasm32"))]
mod typed_array {
    use js_sys::Float64Array;
    use serde::{Deserializer, Serializer};
    use serde_wasm_bindgen::preserve;

    pub fn serialize<S: Serializer>(numbers: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        preserve::serialize(&Float64Array::from(numbers), serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        preserve::deserialize(deserializer).map(|array: Float64Array| array.to_vec())
    }
}
