//! Lazy loading. The program is split into a main module, and a lazy one that is downloaded when it is first needed.
//!
//! `scripts/bundle.js` moves into the lazy module whatever can be reached only through a `lazy_table!`. To call such
//! code from anywhere else is no error: the code then moves to the main module, which `scripts/bench page` weighs.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("this part of the playground could not be downloaded")]
pub struct NotLoaded;

/// Is told whether the lazy module has come, or has failed to come for something that needs it.
pub type Watcher = dyn Fn(Result<(), NotLoaded>);

thread_local! {
    static WATCHERS: RefCell<Vec<Weak<Watcher>>> = const { RefCell::new(Vec::new()) };
}

/// It is called for as long as the result is kept. This way all that lacked the module recover together.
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

/// Defines `$load()`, which downloads a table of functions, and `$loaded()`, which has it once that is done.
macro_rules! lazy_table {
    ($load:ident, $loaded:ident, $fetch:ident, $table:ident: $kind:ty = $value:expr) => {
        thread_local! {
            static $table: std::cell::Cell<Option<&'static $kind>> = const { std::cell::Cell::new(None) };
        }

        #[cfg(split)]
        #[wasm_split_helpers::wasm_split(rest, fallible)]
        fn $fetch() -> Result<&'static $kind, wasm_split_helpers::SplitLoaderError> {
            Ok(const { &$value })
        }

        // Development builds are not split.
        #[cfg(not(split))]
        async fn $fetch() -> Result<&'static $kind, wasm_split_helpers::SplitLoaderError> {
            Ok(const { &$value })
        }

        pub async fn $load() -> Result<&'static $kind, $crate::web::lazy::NotLoaded> {
            let table = $fetch().await.map_err(|_| $crate::web::lazy::NotLoaded)?;
            $table.set(Some(table));
            Ok(table)
        }

        pub fn $loaded() -> Option<&'static $kind> {
            $table.get()
        }
    };
}
pub(crate) use lazy_table;
