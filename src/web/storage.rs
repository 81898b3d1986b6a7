//! What the page keeps between visits. A browser may forbid or fill its storage, and the page must go on.
//!
//! Each piece of work has a key of its own. A note beside it says when it was saved and whether a tab holds it, and
//! only the tab that holds a key writes to it.

use std::sync::atomic::{AtomicBool, Ordering};

use js_sys::{Date, Math};
use web_sys::Storage;

use crate::split::deferred;
use crate::wording::decimal;

const WORK: &str = "ctbn-playground/work/";
const NOTE: &str = "ctbn-playground/note/";
const DRAFTS: &str = "ctbn-playground/lesson/";
const STASH: &str = "ctbn-playground/stash/";
const HELD: &str = " held";
/// The first release had one autosave, one that could not be read, and a JSON list of the texts of earlier work.
const SINGLE_AUTOSAVE: &str = "ctbn-playground/autosave";
const DAMAGED_AUTOSAVE: &str = "ctbn-playground/damaged-autosave";
const EARLIER_WORK: &str = "ctbn-playground/earlier-work";

static IS_ON: AtomicBool = AtomicBool::new(true);

/// For an embed: from now on no work is read or stored, and nothing is said about it.
pub fn turn_off() {
    IS_ON.store(false, Ordering::Relaxed);
}

pub fn is_on() -> bool {
    IS_ON.load(Ordering::Relaxed)
}

fn storage(is_for_this_tab: bool) -> Option<Storage> {
    storage_of_any_page(is_for_this_tab).filter(|_| is_on())
}

fn storage_of_any_page(is_for_this_tab: bool) -> Option<Storage> {
    let window = web_sys::window()?;
    if is_for_this_tab { window.session_storage() } else { window.local_storage() }.ok()?
}

fn get(key: &str) -> Option<String> {
    storage(false)?.get_item(key).ok()?
}

fn set(key: &str, text: &str) -> bool {
    storage(false).is_some_and(|storage| storage.set_item(key, text).is_ok())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Theme,
    /// The lessons' `Record`. Embeds keep it too.
    Solved,
    /// What a reload of this tab opens: the key of a work, or the text of a document that needs no keeping.
    Tab,
    /// The name of this tab's data set, so that a reload can say that it is gone. The data are never stored.
    DataName,
    /// For the entries of this tab's history, a line each: the entry's label, `=` and the key of its work.
    History,
}

impl Slot {
    fn key(self) -> &'static str {
        match self {
            Self::Theme => "ctbn-playground/theme",
            Self::Solved => "ctbn-playground/solved",
            Self::Tab => "ctbn-playground/tab",
            Self::DataName => "ctbn-playground/data-name",
            Self::History => "ctbn-playground/history",
        }
    }

    fn storage(self) -> Option<Storage> {
        match self {
            Self::Solved => storage_of_any_page(false),
            Self::Theme => storage(false),
            Self::Tab | Self::DataName | Self::History => storage(true),
        }
    }

    pub fn read(self) -> Option<String> {
        self.storage()?.get_item(self.key()).ok()?
    }

    /// A text that does not fit leaves the slot empty rather than out of date.
    pub fn write(self, text: &str) {
        if let Some(storage) = self.storage() {
            let _ = storage.set_item(self.key(), text).or_else(|_| storage.remove_item(self.key()));
        }
    }
}

/// Keeps an embed's work through one reload, and returns whether it could. `embed` tells it from the tab's others.
pub fn stash(embed: &str, text: &str) -> bool {
    storage_of_any_page(true).is_some_and(|storage| storage.set_item(&format!("{STASH}{embed}"), text).is_ok())
}

pub fn has_stash() -> bool {
    storage_of_any_page(true).is_some_and(|storage| keys_of(&storage).iter().any(|key| key.starts_with(STASH)))
}

pub fn take_stash(embed: &str) -> Option<String> {
    let (storage, key) = (storage_of_any_page(true)?, format!("{STASH}{embed}"));
    storage.get_item(&key).ok()?.inspect(|_| _ = storage.remove_item(&key))
}

/// A lesson that is being written, by the name that its place has.
pub struct Draft<'a>(pub &'a str);

impl Draft<'_> {
    pub fn names() -> Vec<String> {
        keys().iter().filter_map(|key| key.strip_prefix(DRAFTS)).map(String::from).collect()
    }

    pub fn key(&self) -> String {
        format!("{DRAFTS}{}", self.0)
    }

    pub fn read(&self) -> Option<String> {
        get(&self.key())
    }

    /// Returns whether the text was stored.
    pub fn write(&self, text: &str) -> bool {
        set(&self.key(), text)
    }

    pub fn remove(&self) {
        storage(false).map(|storage| storage.remove_item(&self.key()));
    }
}

fn keys() -> Vec<String> {
    storage(false).as_ref().map(keys_of).unwrap_or_default()
}

fn keys_of(storage: &Storage) -> Vec<String> {
    (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?).collect()
}

/// A stored document.
#[derive(Clone, PartialEq)]
pub struct Entry {
    key: String,
    /// The document's place in the first release's list of earlier work.
    listed: Option<usize>,
}

impl Entry {
    pub fn fresh() -> Self {
        Self::named(&format!("{WORK}{}", (Math::random() * 1e15) as u64))
    }

    pub fn named(key: &str) -> Self {
        Self { key: key.into(), listed: None }
    }

    /// Every stored document, newest first.
    pub fn all() -> Vec<Self> {
        let keys = keys().into_iter();
        let mut entries: Vec<Self> = Vec::new();
        for entry in keys.filter(|key| key.starts_with(WORK) || key == SINGLE_AUTOSAVE).map(|key| Self::named(&key)) {
            entries.insert(entries.partition_point(|other| other.saved_at() > entry.saved_at()), entry);
        }
        let listed = |index| Self { key: EARLIER_WORK.into(), listed: Some(index) };
        match earlier_work() {
            Some(list) => entries.extend((0..list.len()).map(listed)),
            None => entries.extend(get(EARLIER_WORK).map(|_| Self::named(EARLIER_WORK))),
        }
        entries.extend(get(DAMAGED_AUTOSAVE).map(|_| Self::named(DAMAGED_AUTOSAVE)));
        entries
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    /// Whether it is an autosave, and not something that the first release had put aside.
    pub fn is_autosave(&self) -> bool {
        self.key.starts_with(WORK) || self.key == SINGLE_AUTOSAVE
    }

    fn note_key(&self) -> String {
        format!("{NOTE}{}", self.key.rsplit('/').next().unwrap_or_default())
    }

    /// When the document was saved, in milliseconds since 1970.
    pub fn saved_at(&self) -> Option<f64> {
        decimal::parse(get(&self.note_key())?.trim_end_matches(HELD)).filter(|&time| time > 0.0)
    }

    fn write_note(&self, saved_at: Option<f64>, held: &str) -> bool {
        set(&self.note_key(), &format!("{}{held}", saved_at.unwrap_or(0.0)))
    }

    /// Returns whether this tab may now write to it. After a crash it stays held, and work goes on in a copy.
    pub fn hold(&self) -> bool {
        let is_held = get(&self.note_key()).is_some_and(|note| note.ends_with(HELD));
        self.is_autosave() && !is_held && self.write_note(self.saved_at(), HELD)
    }

    pub fn release(&self) {
        if get(&self.note_key()).is_some() {
            self.write_note(self.saved_at(), "");
        }
    }

    pub fn read(&self) -> Option<String> {
        match self.listed {
            Some(index) => earlier_work()?.into_iter().nth(index),
            None => get(&self.key),
        }
    }

    /// Returns whether the text was stored. If it was not, the earlier one still is.
    pub fn write(&self, text: &str) -> bool {
        set(&self.key, text) && self.write_note(Some(Date::now()), HELD)
    }

    pub fn remove(&self) {
        if let Some((index, mut list)) = self.listed.zip(earlier_work()).filter(|(index, list)| *index < list.len()) {
            list.remove(index);
            set(EARLIER_WORK, &deferred(|| serde_json::to_string(&list).expect("any strings can be written as JSON")));
        } else if let Some(storage) = storage(false) {
            let _ = storage.remove_item(&self.key).and(storage.remove_item(&self.note_key()));
        }
    }
}

fn earlier_work() -> Option<Vec<String>> {
    get(EARLIER_WORK).and_then(|list| deferred(|| serde_json::from_str(&list).ok()))
}
