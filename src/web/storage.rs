//! What the page keeps between visits. A browser may forbid or fill its storage, and the page must go on.

use web_sys::Storage;

#[derive(Clone, Copy)]
pub enum Slot {
    /// The document, as a file holds it.
    Autosave,
    /// An autosave that could not be read, kept aside so that new work does not overwrite it.
    DamagedAutosave,
    /// Documents that opening another replaced, newest first: a JSON list of their texts.
    EarlierWork,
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
            Self::EarlierWork => "ctbn-playground/earlier-work",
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

pub fn earlier_work() -> Vec<String> {
    Slot::EarlierWork.read().and_then(|list| serde_json::from_str(&list).ok()).unwrap_or_default()
}

/// Undo would bring a replaced document back too, but not after a reload.
pub fn keep_as_earlier_work(text: String) {
    const MOST_KEPT: usize = 6;
    let mut list = earlier_work();
    list.retain(|other| *other != text);
    list.insert(0, text);
    list.truncate(MOST_KEPT);
    Slot::EarlierWork.write(&serde_json::to_string(&list).expect("any strings can be written as JSON"));
}
