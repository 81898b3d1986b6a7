//! Opening and saving files.

use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, HtmlAnchorElement, Url};

use crate::model::limits;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    TooLarge(#[from] limits::TooMany),
    #[error("the browser could not read it")]
    Unreadable,
}

pub async fn read(file: &File) -> Result<Vec<u8>, ReadError> {
    limits::check_data_file(file.size() as usize)?;
    let buffer = JsFuture::from(file.array_buffer()).await.map_err(|_| ReadError::Unreadable)?;
    Ok(Uint8Array::new(&buffer).to_vec())
}

/// Offers `text` as a download, named after `title`.
pub fn save(title: &str, text: &str) -> Result<(), JsValue> {
    download(title, "json", "application/json", text.as_bytes())
}

pub fn download(title: &str, extension: &str, mime: &str, bytes: &[u8]) -> Result<(), JsValue> {
    let words: Vec<&str> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
    let name = if words.is_empty() { "scenario".into() } else { words.join("-").to_ascii_lowercase() };
    let options = web_sys::BlobPropertyBag::new();
    options.set_type(mime);
    let blob = Blob::new_with_u8_array_sequence_and_options(&Array::of1(&Uint8Array::from(bytes)), &options)?;
    let url = Url::create_object_url_with_blob(&blob)?;
    let document = web_sys::window().and_then(|window| window.document()).ok_or(JsValue::NULL)?;
    let link: HtmlAnchorElement = document.create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(&format!("{name}.{extension}"));
    link.click();
    // Some browsers read the blob only once the user has chosen a folder.
    Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
    Ok(())
}
