//! Opening and saving files.

use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, HtmlAnchorElement, Url};

use crate::formats::{Loaded, read_document};
use crate::model::limits;

pub async fn open(file: &File) -> Result<Loaded, String> {
    limits::check_file(file.size() as usize)?;
    let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| "the browser could not read it")?;
    read_document(&Uint8Array::new(&buffer).to_vec()).map_err(|error| error.to_string())
}

/// Offers `text` as a download, named after `title`.
pub fn save(title: &str, text: &str) -> Result<(), JsValue> {
    let words: Vec<&str> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
    let name = if words.is_empty() { "scenario".into() } else { words.join("-").to_lowercase() };
    let url = Url::create_object_url_with_blob(&Blob::new_with_str_sequence(&Array::of1(&text.into()))?)?;
    let document = web_sys::window().and_then(|window| window.document()).ok_or(JsValue::NULL)?;
    let link: HtmlAnchorElement = document.create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(&format!("{name}.json"));
    link.click();
    // Some browsers read the blob only once the user has chosen a folder.
    Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
    Ok(())
}
