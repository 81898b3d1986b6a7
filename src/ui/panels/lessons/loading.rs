//! From a lesson's name in a link to the lesson.

use std::error::Error;
use std::rc::Rc;

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

use crate::formats::Warnings;
use crate::formats::text::decode;
use crate::lessons::Lesson;
use crate::lessons::place::{self, Source};
use crate::model::InputError;

#[wasm_bindgen]
extern "C" {
    type Response;

    fn fetch(address: &str) -> Promise;

    #[wasm_bindgen(method, getter)]
    fn status(this: &Response) -> u16;

    #[wasm_bindgen(method, js_name = arrayBuffer)]
    fn array_buffer(this: &Response) -> Promise;
}

#[derive(Debug, thiserror::Error)]
enum FetchError {
    #[error("{0} could not be fetched; if it is on another site, that site must allow it")]
    Blocked(String),
    #[error("{0} could not be fetched: status {1}")]
    Status(String, u16),
}

#[derive(Clone)]
pub enum Loaded {
    /// No lesson was asked for.
    Nothing,
    Waiting,
    Refused(String),
    Lesson(Rc<Lesson>),
}

impl From<Result<String, Box<dyn Error>>> for Loaded {
    fn from(file: Result<String, Box<dyn Error>>) -> Self {
        match file.and_then(|file| Ok(Lesson::read(&file)?)) {
            Ok(lesson) => Self::Lesson(lesson.into()),
            Err(cause) => Self::Refused(format!("the lesson was not opened: {cause}")),
        }
    }
}

#[hook]
pub fn use_lesson(name: &str) -> Loaded {
    let redraw = use_force_update();
    let slot = use_memo(name.to_owned(), |name| {
        let slot = Rc::new(std::cell::RefCell::new(Loaded::Waiting));
        match place::source(name) {
            _ if name.is_empty() => _ = slot.replace(Loaded::Nothing),
            Ok(Source::Text(file)) => _ = slot.replace(Ok(file).into()),
            Err(cause) => _ = slot.replace(Err(cause.into()).into()),
            Ok(Source::Address(address)) => {
                let slot = slot.clone();
                let address = address.to_owned();
                spawn_local(async move {
                    let file = download(&address).await;
                    slot.replace(file.into());
                    redraw.force_update();
                });
            }
        }
        slot
    });
    slot.borrow().clone()
}

async fn download(address: &str) -> Result<String, Box<dyn Error>> {
    let failed = |_| FetchError::Blocked(address.into());
    let response: Response = JsFuture::from(fetch(address)).await.map_err(failed)?.unchecked_into();
    if response.status() != 200 {
        return Err(FetchError::Status(address.into(), response.status()).into());
    }
    let bytes = Uint8Array::new(&JsFuture::from(response.array_buffer()).await.map_err(failed)?);
    Lesson::check_size(bytes.length() as usize)?;
    Ok(text_of(&bytes.to_vec())?)
}

pub fn text_of(bytes: &[u8]) -> Result<String, InputError> {
    decode(bytes, &mut Warnings::default()).map(String::from)
}
