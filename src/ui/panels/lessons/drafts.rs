//! The lessons that are being written in this browser.

use std::cell::RefCell;

use js_sys::Date;

use crate::lessons::place::DRAFT;
use crate::web::storage::Draft;

thread_local! {
    /// The names and texts that storage has refused. They last as long as the tab.
    static UNSTORED: RefCell<Vec<(String, String)>> = const { RefCell::new(Vec::new()) };
}

fn unstored(name: &str) -> Option<String> {
    UNSTORED.with_borrow(|all| all.iter().find(|(other, _)| other == name).map(|(_, text)| text.clone()))
}

pub fn is_stored(name: &str) -> bool {
    UNSTORED.with_borrow(|all| all.iter().all(|(other, _)| other != name))
}

pub fn read(name: &str) -> Option<String> {
    unstored(name).or_else(|| Draft(name).read())
}

pub fn write(name: &str, text: &str) {
    UNSTORED.with_borrow_mut(|all| {
        all.retain(|(other, _)| other != name);
        if !Draft(name).write(text) {
            all.push((name.into(), text.into()));
        }
    });
}

pub fn remove(name: &str) {
    UNSTORED.with_borrow_mut(|all| all.retain(|(other, _)| other != name));
    Draft(name).remove();
}

/// Each draft's name and text, the newest first.
pub fn all() -> Vec<(String, String)> {
    let mut names = Draft::names();
    names.extend(UNSTORED.with_borrow(|all| Vec::from_iter(all.iter().map(|(name, _)| name.clone()))));
    names.sort();
    names.dedup();
    names.into_iter().rev().filter_map(|name| read(&name).map(|text| (name, text))).collect()
}

/// The name of a draft with this text, which is made if there is none.
pub fn start(text: &str) -> String {
    all().into_iter().find(|(_, other)| other == text).map(|(name, _)| name).unwrap_or_else(|| {
        let name = format!("{DRAFT}{}", Date::now() as u64);
        write(&name, text);
        name
    })
}
