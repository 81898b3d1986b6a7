//! Marks where the published page is split into modules that are downloaded apart.
//!
//! `split::ask(|| …)` just calls its closure. `scripts/bundle.js` then moves out of the first module whatever can be
//! reached only through such calls. To call that code from anywhere else is no error: it then stays in the first module,
//! which `tests/browser/loading.test.js` weighs.

macro_rules! modules {
    ($($(#[$description:meta])* $module:ident: $name:ident,)*) => {
        /// A part of the program that is downloaded when it is first needed.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Module {
            $($(#[$description])* $module,)*
        }

        impl Module {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$module => stringify!($name),)*
                }
            }
        }

        /// `scripts/lib/split-points.js` finds these functions by their path.
        mod entry {
            $(
                /// The module must have been loaded.
                #[cfg_attr(split, inline(never))]
                pub fn $name<T>(work: impl FnOnce() -> T) -> T {
                    // Otherwise the compiler may merge two modules' entries, or move a constant result to the caller.
                    let tagged = (super::Module::$module, work());
                    if cfg!(split) { std::hint::black_box(tagged).1 } else { tagged.1 }
                }
            )*
        }
    };
}

modules! {
    /// See [`deferred`]. Every other module comes with it.
    Deferred: deferred,
    /// The menus and the small views of the Curves tab.
    Views: views,
    Ask: ask,
    Data: data,
    Methods: methods,
    Lessons: lessons,
    Import: import,
    Export: export,
    /// Every method but the two filters that the page opens with.
    Inference: inference,
    Queries: queries,
    Fitting: fitting,
    /// `filter` and `smooth` in `ctbn.js`.
    Calls: calls,
    /// Its other functions, and its reading of evidence tables.
    Reports: reports,
}

pub use entry::{ask, calls, data, export, fitting, import, inference, lessons, methods, queries, reports, views};

/// Runs code that the opening example does not need until a gesture: editing, reading and writing, and the rarer views.
///
/// It may be called at any time. If the module has not come yet, the page waits for it here.
#[inline(always)]
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(split, feature = "web"))]
    require_deferred();
    entry::deferred(work)
}

#[cfg(all(split, feature = "web"))]
#[wasm_bindgen::prelude::wasm_bindgen(raw_module = "ctbn:lazy")]
extern "C" {
    #[wasm_bindgen(js_name = requireDeferred)]
    fn require_deferred();
}
