//! What the page keeps between visits. A browser may forbid or fill its storage, and the page must go on.

use web_sys::Storage;

#[derive(Clone, Copy)]
pub enum Slot {
    /// The document, as a file holds it.
    Autosave,
    /// An autosave that could not be read, kept aside so that new work does not overwrite it.
    DamagedAutosave,
    Theme,
}

fn storage() -> Option<Storage> {
    web_sys::window()?.local_storage().ok()?
}

impl Slot {
    fn key(self) -> &'static str {
        match self {
            Self::Autosave => "ctbn-playground/autosave",
            Self::DamagedAutosave => "ctbn-playground/damaged-autosave",
            Self::Theme => "ctbn-playground/theme",
        }
    }

    pub fn read(self) -> Option<String> {
        storage()?.get_item(self.key()).ok()?
    }

    /// Returns whether the text was stored.
    pub fn write(self, text: &str) -> bool {
        storage().is_some_and(|storage| storage.set_item(self.key(), text).is_ok())
    }
}
