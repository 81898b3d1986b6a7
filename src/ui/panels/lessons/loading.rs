//! From a lesson's name in a link to the lesson.

use std::error::Error;
use std::rc::Rc;

use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use yew::prelude::*;

use super::drafts;
use crate::app::shared::Shared;
use crate::formats::Warnings;
use crate::formats::text::decode;
use crate::lessons::place::{self, Source};
use crate::lessons::{Lesson, images};
use crate::model::InputError;
use crate::ui::hooks::store::Store;
use crate::web::dom::absolute;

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
    #[error("a draft is kept only in the browser that wrote it; Share gives a link that works anywhere")]
    NoDraft,
}

#[derive(Clone)]
pub enum Loaded {
    /// No lesson was asked for.
    Nothing,
    Waiting,
    Refused(String),
    Lesson(Rc<Lesson>),
}

impl Loaded {
    pub fn lesson(&self) -> Option<Shared<Lesson>> {
        if let Self::Lesson(lesson) = self { Some(Shared(lesson.clone())) } else { None }
    }

    fn read(file: Result<String, Box<dyn Error>>, seed: u32) -> Self {
        match file.and_then(|file| Ok(Lesson::read(&file, seed)?)) {
            Ok(lesson) => Self::Lesson(lesson.into()),
            Err(cause) => Self::Refused(format!("the lesson was not opened: {cause}")),
        }
    }
}

#[hook]
pub fn use_lesson(name: &str, seed: u32) -> Loaded {
    let redraw = use_force_update();
    let slot = use_memo(name.to_owned(), |name| {
        let slot = Rc::new(std::cell::RefCell::new(Loaded::Waiting));
        let fill = |file| _ = slot.replace(Loaded::read(file, seed));
        match place::source(name) {
            _ if name.is_empty() => _ = slot.replace(Loaded::Nothing),
            _ if place::is_draft(name) => fill(drafts::read(name).ok_or(FetchError::NoDraft.into())),
            Ok(Source::Text(file)) => fill(Ok(file)),
            Err(cause) => fill(Err(cause.into())),
            Ok(Source::Address(address)) => {
                let slot = slot.clone();
                let address = address.to_owned();
                spawn_local(async move {
                    let file = download(&address).await;
                    slot.replace(Loaded::read(file, seed));
                    redraw.force_update();
                });
            }
        }
        slot
    });
    slot.borrow().clone()
}

/// Plays a lesson's file, or opens it in the editor if it has mistakes.
pub fn open_file(store: &Store, text: &str) {
    let place = if Lesson::read(text, 0).is_ok() { place::packed(text) } else { drafts::start(text) };
    store.update(|state| state.lesson = Some(place.into()));
}

async fn download(address: &str) -> Result<String, Box<dyn Error>> {
    let failed = |_| FetchError::Blocked(address.into());
    let response: Response = JsFuture::from(fetch(address)).await.map_err(failed)?.unchecked_into();
    if response.status() != 200 {
        return Err(FetchError::Status(address.into(), response.status()).into());
    }
    let bytes = Uint8Array::new(&JsFuture::from(response.array_buffer()).await.map_err(failed)?);
    Lesson::check_size(bytes.length() as usize)?;
    let beside_it =
        |image: &str| images::is_relative(image).then(|| absolute(image, Some(&absolute(address, None)?)))?;
    Ok(images::resolved(&text_of(&bytes.to_vec())?, beside_it))
}

/// A file with line feeds alone, as the editor has them.
pub fn text_of(bytes: &[u8]) -> Result<String, InputError> {
    decode(bytes, &mut Warnings::default()).map(|text| text.replace("\r\n", "\n").replace('\r', "\n"))
}
