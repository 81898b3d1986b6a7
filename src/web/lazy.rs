//! Downloads the program's lazy modules, which [`crate::split`] lists.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use wasm_bindgen::prelude::*;

use crate::split::Module;

#[wasm_bindgen(raw_module = "ctbn:lazy")]
extern "C" {
    #[wasm_bindgen(js_name = isLoaded)]
    fn is_loaded_by_name(module: &str) -> bool;

    #[wasm_bindgen(catch, js_name = load)]
    async fn load_by_name(module: &str) -> Result<JsValue, JsValue>;
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("this part of the playground could not be downloaded")]
pub struct NotLoaded;

/// Is told whether a module has come, or has failed to come for something that needs it.
pub type Watcher = dyn Fn(Result<(), NotLoaded>);

thread_local! {
    static WATCHERS: RefCell<Vec<Weak<Watcher>>> = const { RefCell::new(Vec::new()) };
}

/// It is called for as long as the result is kept. This way all that lacked a module recover together.
pub fn watch(watcher: impl Fn(Result<(), NotLoaded>) + 'static) -> Rc<Watcher> {
    let watcher: Rc<Watcher> = Rc::new(watcher);
    WATCHERS.with_borrow_mut(|all| {
        all.retain(|other| other.strong_count() > 0);
        all.push(Rc::downgrade(&watcher));
    });
    watcher
}

pub fn announce(outcome: Result<(), NotLoaded>) {
    for watcher in WATCHERS.with_borrow(Vec::clone).iter().filter_map(Weak::upgrade) {
        watcher(outcome);
    }
}

/// A development build is not split, and has every module from the start.
pub fn is_loaded(module: Module) -> bool {
    is_loaded_by_name(module.name())
}

pub async fn load(module: Module) -> Result<(), NotLoaded> {
    load_by_name(module.name()).await.map(drop).map_err(|_| NotLoaded)
}

/// Starts a download, whose outcome is announced to all that watch.
pub fn download(module: Module) {
    wasm_bindgen_futures::spawn_local(async move { announce(load(module).await) });
}
